"""The Balancing Forecast (7A.3.1)."""

from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from apps.core.frozen import Frozen
from apps.wem.rules import wem_time
from apps.wem.rules.balancing.order import Placed, marginal, rank
from apps.wem.rules.results import BalancingForecast
from apps.wem.rules.standing import ZERO, Series

Outputs = tuple[tuple[str, Decimal], ...]


class Outlook(Frozen, frozen=True):
    """One forecast of the horizon. Each series has an item for every interval from `first_start`."""

    first_start: datetime
    prices: Series
    load_mw: Series
    non_scheduled_mw: tuple[Decimal, ...]

    def index_of(self, start: datetime) -> int | None:
        index = (start - self.first_start) // wem_time.INTERVAL
        return index if 0 <= index < len(self.prices) else None

    def forecast(self, index: int, made_at: datetime) -> BalancingForecast:
        start = self.first_start + index * wem_time.INTERVAL
        return BalancingForecast(start, made_at, self.prices[index], self.load_mw[index], self.non_scheduled_mw[index])


class OutlookInputs(Frozen, frozen=True):
    """With the submissions up to the last that it saw, these give an outlook's merit orders again."""

    last_submission: int
    outputs: tuple[Outputs, ...]


@lru_cache(maxsize=256)
def foresee(
    offers: tuple[Placed, ...], outputs: Outputs, load_mw: Decimal | None, portfolio: tuple[str, ...]
) -> tuple[Decimal | None, Decimal]:
    """An interval's price and its non-scheduled MW, those of the portfolio's members included."""
    order = rank(offers, dict(outputs))
    rung = None if load_mw is None else marginal(order.rungs, load_mw)
    offered = [each.mw for each in order.rungs if each.facility not in order.ramps]
    return (rung.price if rung else None), sum(offered + [mw for code, mw in outputs if code in portfolio], ZERO)
