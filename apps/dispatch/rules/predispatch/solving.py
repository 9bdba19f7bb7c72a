"""Solves a run's periods in turn, each from where the one before ended (NER 3.8.20(c))."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from apps.bidding.rules.bids import PeriodBid
from apps.core import market_time
from apps.core.errors import Refused
from apps.core.market_time import INTERVAL
from apps.core.products import Service
from apps.dispatch.engine.errors import DispatchFailed
from apps.dispatch.engine.horizon import Horizon
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.engine.solve import dispatch
from apps.dispatch.rules.assembly import MarketState, OfferBook, assemble
from apps.dispatch.rules.constraints import Definition
from apps.dispatch.rules.intervention.what_if import Start, pricing_run_of, readings_left_by
from apps.dispatch.rules.predispatch.carrying import readings_after, with_readings
from apps.dispatch.rules.predispatch.inputs import Holds, Period, RunInput, Series, Standing, series_of
from apps.dispatch.rules.predispatch.periods import HOUR
from apps.forecasting.rules.telemetry import Telemetry

MINUTE = timedelta(minutes=1)


class Solved(NamedTuple):
    period: Period
    state: MarketState
    case: DispatchInput
    result: DispatchResult
    warnings: list[str]


def solve_periods(given: RunInput, horizon: Horizon) -> Iterator[Solved]:
    """A five-minute run's first period is the next dispatch, so it is solved as that will be.

    That means with no shortcut, and with no daily energy limit, which dispatch leaves to the bidder.
    """
    market, book = _Market(given), OfferBook()
    for period in given.periods:
        is_next_dispatch = given.minutes * MINUTE == INTERVAL and period is given.periods[0]
        state = market.enter(period, limit_energy=not is_next_dispatch)
        case, warnings = assemble(state, book)
        try:
            result = dispatch(case) if is_next_dispatch else horizon.solve(case)
        except DispatchFailed as failure:
            raise Refused(f"The period ending {market_time.show(period.end)} has no solution: {failure}") from None
        yield Solved(period, state, case, result, warnings)
        market.leave(case, result)


class _Market:
    """The market as it stands between two periods."""

    standing: Standing

    def __init__(self, given: RunInput) -> None:
        self.given = given
        self.at = given.start
        self.telemetry = with_readings(Telemetry(given.measured_at, {}), given.readings)
        self.used_mwh = defaultdict(float, given.used_mwh)
        self.daily_limits_mwh: dict[str, float] = {}
        self.bids: dict[Series, PeriodBid] = {}
        self.constraints: tuple[Definition, ...] = ()
        self.pricing_start = Start(given.pricing_readings) if given.pricing_readings else None

    def enter(self, period: Period, *, limit_energy: bool) -> MarketState:
        self._take_changes(period)
        holds = self.given.holds if period.end - self.given.start <= HOUR else Holds()
        left_mwh = {duid: max(mwh - self.used_mwh[duid], 0.0) for duid, mwh in self.daily_limits_mwh.items()}
        return MarketState(
            interval_end=period.end,
            limits=self.standing.limits,
            regions=self.given.regions,
            interconnectors=self.standing.interconnectors,
            units=self.standing.units,
            bids=list(self.bids.values()),
            telemetry=self.telemetry,
            demand_forecasts_mw=period.demand_mw,
            intermittent_forecasts_mw=period.intermittent_mw,
            constraints=(*self.constraints, *holds.clamps),
            previous=None,
            non_conforming=holds.non_conforming,
            directed_mw={(duid, service): mw for duid, service, mw in holds.directed_mw},
            minutes=(period.end - self.at) / MINUTE,
            energy_left_mwh=left_mwh if limit_energy else {},
            measures=period.measures,
            pricing_start=self.pricing_start,
        )

    def leave(self, case: DispatchInput, result: DispatchResult) -> None:
        self.at = case.interval_end
        priced = pricing_run_of(case, result)
        self.pricing_start = Start(readings_left_by(priced, ramping=False)) if priced else None
        self.telemetry = with_readings(self.telemetry, readings_after(case, result, self.telemetry.at))
        for duid in self.daily_limits_mwh.keys() & result.units.keys():
            self.used_mwh[duid] += result.units[duid].targets_mw[Service.ENERGY] * case.interval_minutes / 60

    def _take_changes(self, period: Period) -> None:
        if market_time.trading_date_of(period.end) != market_time.trading_date_of(self.at):
            self.used_mwh.clear()
        for series in period.lapsed:
            del self.bids[series]
        self.bids.update((series_of(bid), bid) for bid in period.bids)
        if period.daily_limits_mwh is not None:
            self.daily_limits_mwh = period.daily_limits_mwh
        if period.standing is not None:
            self.standing = period.standing
        if period.constraints is not None:
            self.constraints = period.constraints
