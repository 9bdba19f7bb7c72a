"""Which prices call for a report, and by when (NER 3.13.7)."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from apps.core.business_days import business_days_after
from apps.core.frozen import Frozen
from apps.core.market_time import INTERVAL, MARKET_TZ, in_market_time

HIGH_PRICE = Decimal(5000)
INTERVALS_PER_HALF_HOUR = 6
REPORT_BUSINESS_DAYS = 40
QUARTERLY_REPORT_WITHIN = timedelta(weeks=4)
SATURDAY = 5


def intervals_of(half_hour_end: datetime) -> list[datetime]:
    return [half_hour_end - back * INTERVAL for back in reversed(range(INTERVALS_PER_HALF_HOUR))]


def half_hour_price(prices: Sequence[Decimal]) -> Decimal:
    """The mean of the six, unrounded."""
    return sum(prices, Decimal(0)) / INTERVALS_PER_HALF_HOUR


def calls_for_report(price: Decimal) -> bool:
    return price > HIGH_PRICE


def report_due_date(half_hour_end: datetime) -> date:
    """40 business days after the week, which like the billing week ends with Saturday (NER 3.13.7(d))."""
    day = in_market_time(half_hour_end - INTERVAL).date()
    week_end = day + timedelta(days=(SATURDAY - day.weekday()) % 7)
    return business_days_after(week_end, REPORT_BUSINESS_DAYS)


class Criteria(Frozen, frozen=True):
    """A variation is significant if it reaches both the dollars and the share of the forecast (NER 3.13.7(a))."""

    dollars: Decimal
    percent: Decimal

    def is_significant(self, actual: Decimal, forecast: Decimal | None) -> bool:
        if forecast is None:
            return False
        return abs(actual - forecast) >= max(self.dollars, abs(forecast) * self.percent / 100)


class Quarter(Frozen, frozen=True):
    """Three months from 1 January, April, July or October (NER 3.13.7(b))."""

    first_date: date

    @classmethod
    def holding(cls, day: date) -> "Quarter":
        return cls(date(day.year, day.month - (day.month - 1) % 3, 1))

    @property
    def name(self) -> str:
        return f"{self.first_date.year} Q{self.first_date.month // 3 + 1}"

    @property
    def following(self) -> "Quarter":
        return Quarter.holding(self.first_date + timedelta(days=100))

    @property
    def start(self) -> datetime:
        return datetime.combine(self.first_date, time(), MARKET_TZ)

    @property
    def end(self) -> datetime:
        return self.following.start

    @property
    def due_date(self) -> date:
        return self.following.first_date - timedelta(days=1) + QUARTERLY_REPORT_WITHIN
