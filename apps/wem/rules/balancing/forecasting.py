"""The Balancing Forecast (7A.3.1)."""

from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from apps.core.frozen import Frozen
from apps.wem.rules import wem_time
from apps.wem.rules.balancing.order import Placed, as_offered, marginal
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


@lru_cache(maxsize=4)
def outputs_by_interval(forecasts: tuple[tuple[str, Series], ...]) -> tuple[Outputs, ...]:
    return tuple(
        tuple((code, mw) for code, series in forecasts if (mw := series[index]) is not None)
        for index in range(wem_time.INTERVALS_PER_DAY)
    )


@lru_cache(maxsize=256)
def foresee(
    offers: tuple[Placed, ...], outputs: Outputs, load_mw: Decimal | None, portfolio: tuple[str, ...]
) -> tuple[Decimal | None, Decimal]:
    """An interval's price and its non-scheduled MW, those of the portfolio's members included."""
    output_mw = {each.facility: each.rungs[0][1].mw for each in offers if each.ramp_mw_per_minute is None}
    output_mw |= {code: max(mw, ZERO) for code, mw in outputs if code in output_mw or code in portfolio}
    rung = None if load_mw is None else marginal(as_offered(offers).rungs, load_mw, output_mw)
    return (rung.price if rung else None), sum(output_mw.values(), ZERO)
