"""A product is the residue of one directional interconnector for one quarter (NER 3.18.1(c))."""

from datetime import date
from decimal import Decimal

from dateutil.relativedelta import relativedelta

from apps.core.frozen import Frozen

QUARTERS_AHEAD = 12
MOST_LOTS = 120
HIGHEST_FEE_PERCENT = Decimal(10)


class LotTerms(Frozen, frozen=True):
    """`units` is the number of new units on sale, of the `total_units` that share the whole residue."""

    exporter: str
    importer: str
    quarter: str
    total_units: int
    units: int
    reserve_price: Decimal = Decimal(0)

    @property
    def code(self) -> str:
        return f"{self.exporter}-{self.importer}-{self.quarter}"


def quarter_of(day: date) -> str:
    """Such as "2025Q1"."""
    return f"{day.year}Q{(day.month + 2) // 3}"


def days_of(quarter: str) -> tuple[date, date]:
    """Its first and last."""
    year, number = map(int, quarter.split("Q"))
    first = date(year, 3 * number - 2, 1)
    return first, first + relativedelta(months=3, days=-1)


def quarters_on_sale(closing_day: date, *, sandbox: bool) -> list[str]:
    """Those that start after the close. A sandbox also sells what is left of the quarter under way."""
    ahead = [quarter_of(closing_day + relativedelta(months=3 * step)) for step in range(1, QUARTERS_AHEAD + 1)]
    under_way = quarter_of(closing_day)
    return [under_way, *ahead] if sandbox and closing_day < days_of(under_way)[1] else ahead
