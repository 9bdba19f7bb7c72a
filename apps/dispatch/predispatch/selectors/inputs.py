"""Reads everything that a run depends on. Standing data is read again only for a period in which it may change."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from django.db.models import F, Q, Sum

from apps.bidding.period_bids import DayBid, day_bids
from apps.bidding.rules.bids import PeriodBid, PeriodRange, range_holding
from apps.core import market_settings, market_time
from apps.core.dated import Dated
from apps.core.market_time import INTERVAL
from apps.core.models import Setting
from apps.dispatch.intervention import selectors as intervention
from apps.dispatch.models import ConstraintSetVersion, ConstraintVersion, Invocation, RunStatus, UnitDispatch
from apps.dispatch.rules.intervention.what_if import pricing_run_of, readings_left_by
from apps.dispatch.rules.predispatch.carrying import readings_after, with_readings
from apps.dispatch.rules.predispatch.inputs import Holds, Period, RunInput, Series, Standing
from apps.dispatch.rules.predispatch.periods import HOUR
from apps.dispatch.selectors import conformance, constraints, residues, runs
from apps.dispatch.selectors.market_state import directed_mw
from apps.forecasting import outlook
from apps.forecasting import selectors as forecasting
from apps.forecasting.models import ForecastKind
from apps.forecasting.rules.telemetry import Reading, Telemetry
from apps.network import selectors as network
from apps.network.models import InterconnectorRating, LossFactor, NodeMembers, Outage
from apps.registration import selectors as registration
from apps.registration.models import Suspension, UnitRegistration

STANDING_DATA = (Setting, InterconnectorRating, LossFactor, NodeMembers, UnitRegistration, Suspension)
CONSTRAINT_DATA = (ConstraintVersion, ConstraintSetVersion, Invocation)


def run_input(minutes: int, start: datetime, ends: Sequence[datetime], *, at: datetime) -> RunInput:
    """`start` is the end of the last interval dispatched."""
    periods = tuple(_periods(start, ends, at))
    telemetry = _expected_at(start)
    return RunInput(
        minutes=minutes,
        start=start,
        regions=network.region_ids(),
        measured_at=telemetry.at,
        readings=tuple(telemetry.readings.values()),
        used_mwh=_used_mwh(list(periods[0].daily_limits_mwh or ()), start),
        holds=Holds(
            clamps=tuple(residues.clamps_at(start)),
            non_conforming=frozenset(conformance.non_conforming_at(start)),
            directed_mw=tuple((duid, service, mw) for (duid, service), mw in directed_mw(start).items()),
        ),
        periods=periods,
        pricing_readings=_pricing_readings(start) if periods[0].measures else (),
    )


def _pricing_readings(start: datetime) -> tuple[Reading, ...]:
    run = runs.last_solved_before(start + INTERVAL)
    priced = pricing_run_of(runs.input_of(run), runs.result_of(run)) if run else None
    return readings_left_by(priced) if priced else ()


def _expected_at(start: datetime) -> Telemetry:
    """The latest readings, moved on to the targets of the interval under way if its dispatch solved."""
    telemetry = forecasting.telemetry_at(start - INTERVAL)
    run = runs.runs().filter(interval_end_at=start, status=RunStatus.SOLVED).first()
    if run and (case := runs.input_of(run)) and (result := runs.result_of(run)):
        return with_readings(telemetry, readings_after(case, result, telemetry.at, ramping=True))
    return telemetry


def _used_mwh(duids: list[str], start: datetime) -> dict[str, float]:
    """Each unit's energy so far in the trading day, taking it to have ramped straight to every target."""
    first, _ = market_time.first_and_last_interval(market_time.trading_date_of(start))
    today = UnitDispatch.objects.filter(unit__in=duids, interval_end_at__range=(first, start))
    totals = today.values_list("unit").annotate(mw=Sum(F("initial_mw") + F("target_mw")))
    return {duid: max(mw / 2 * (INTERVAL / HOUR), 0.0) for duid, mw in totals}


def _periods(start: datetime, ends: Sequence[datetime], at: datetime) -> Iterator[Period]:
    """A period has the bids, forecasts and constraints of its last five minutes."""
    demand, intermittent = outlook.demand(ends, at=at), outlook.intermittent(ends, at=at)
    moments = [end - INTERVAL for end in ends]
    span = moments[0], moments[-1]
    new_standing = _first_after_each(_changes_of(STANDING_DATA, span), moments)
    new_constraints = _first_after_each(_changes_of(CONSTRAINT_DATA, span) | _outage_changes(span), moments)
    bids, measures = _BidChanges(), list(intervention.measures_between(*span))
    for index, (end, moment) in enumerate(zip(ends, moments, strict=True)):
        demand_mw = {region: round(float(each.poe50_mw[index]), 2) for region, each in demand.items()}
        intermittent_mw = {duid: round(float(values[index]), 2) for duid, values in intermittent.items()}
        if moment == start:  # what the next dispatch will be given
            demand_mw |= forecasting.forecasts_mw(ForecastKind.DEMAND, end)
            intermittent_mw |= forecasting.forecasts_mw(ForecastKind.INTERMITTENT, end)
        is_new_day = index > 0 and market_time.trading_date_of(end) != market_time.trading_date_of(ends[index - 1])
        daily_limits_mwh = bids.read(end) if is_new_day or moment in new_standing else None
        changed, lapsed = bids.move_to(end)
        yield Period(
            end=end,
            demand_mw=demand_mw,
            non_scheduled_mw={region: float(each.non_scheduled_mw[index]) for region, each in demand.items()},
            intermittent_mw=intermittent_mw,
            bids=changed,
            lapsed=lapsed,
            daily_limits_mwh=daily_limits_mwh,
            standing=_standing_at(moment) if moment in new_standing else None,
            constraints=tuple(constraints.invoked_at(moment)) if moment in new_constraints else None,
            measures=intervention.in_force(measures, moment),
        )


def _standing_at(at: datetime) -> Standing:
    return Standing(market_settings.price_limits(at), network.interconnectors_at(at), registration.units_at(at))


def _changes_of(models: Sequence[type[Dated]], span: tuple[datetime, datetime]) -> set[datetime | None]:
    """When versions start or end, for those that do either within a span."""
    within = Q(valid_from_at__range=span) | Q(valid_to_at__range=span)
    versions = (model._default_manager.filter(within).values_list("valid_from_at", "valid_to_at") for model in models)
    return {at for rows in versions for row in rows for at in row}


def _outage_changes(span: tuple[datetime, datetime]) -> set[datetime | None]:
    outages = Outage.objects.filter(Q(start_at__range=span) | Q(end_at__range=span))
    return {at for row in outages.values_list("start_at", "end_at") for at in row}


def _first_after_each(changes: set[datetime | None], moments: list[datetime]) -> set[datetime]:
    """The first moment, and the first to feel each change."""
    return {moments[0]} | {next((at for at in moments if at >= change), moments[0]) for change in changes if change}


class _BidChanges:
    """Walks through the bids in force, giving only what differs from the period before."""

    def __init__(self) -> None:
        self.day: dict[Series, DayBid] = {}
        self.held: dict[Series, PeriodRange] = {}
        self.is_fresh = True

    def read(self, end: datetime) -> dict[str, float]:
        """Takes up a trading day's bids, and gives their daily energy limits."""
        bids = day_bids(market_time.trading_date_of(end), at=end - INTERVAL)
        self.day, self.is_fresh = {(bid.duid, bid.service, bid.direction): bid for bid in bids}, True
        return {bid.duid: bid.daily_energy_mwh for bid in bids if bid.daily_energy_mwh is not None}

    def move_to(self, end: datetime) -> tuple[tuple[PeriodBid, ...], tuple[Series, ...]]:
        """The bids that change, without their inflexibility profiles (NER 3.8.20(d)), and the series that lapse."""
        period, changed, held = market_time.period_of(end), [], {}
        for series, bid in self.day.items():
            periods = self.held.get(series)
            if self.is_fresh or periods is None or periods.last < period:
                periods = range_holding(bid.ranges, period)
                if periods is None:
                    continue
                changed.append(PeriodBid(*series, bid.price_cents, periods))
            held[series] = periods
        lapsed = tuple(series for series in self.held if series not in held)
        self.held, self.is_fresh = held, False
        return tuple(changed), lapsed
