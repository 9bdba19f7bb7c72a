"""Validation of a bid's periods: their cover of the day, and the MW in each."""

import math
from collections.abc import Iterator

from apps.bidding.rules.bids import BidDraft, PeriodRange
from apps.bidding.rules.ranges import between, name_of
from apps.core.errors import Problem
from apps.core.market_time import PERIODS_PER_DAY
from apps.core.products import BANDS, Direction, Service, UnitKind
from apps.registration.rules.units import RegisteredUnit

RAMP_FIELDS = ("ramp_up_mw_per_min", "ramp_down_mw_per_min")
TRAPEZIUM_FIELDS = ("enablement_min_mw", "low_break_mw", "high_break_mw", "enablement_max_mw")
ENERGY_ONLY_FIELDS = (*RAMP_FIELDS, "fixed_load_mw", "pasa_avail_mw", "recall_hours", "energy_limit_mwh")
MAX_RECALL_HOURS = 24_000


def problems_with(
    bid: BidDraft, unit: RegisteredUnit, clause: str, dispatched: tuple[PeriodRange, ...] = ()
) -> Iterator[Problem]:
    """A range that only repeats periods already `dispatched` is not judged again."""
    yield from _cover(bid.ranges, clause)
    for index, periods in enumerate(bid.ranges):
        if not (dispatched and between(dispatched, periods.first, periods.last) == (periods,)):
            for problem in _range(periods, bid, unit, clause):
                yield placed(problem, index, periods)


def warnings_about(bid: BidDraft, unit: RegisteredUnit) -> Iterator[Problem]:
    """Each kind of doubt is raised once, at the first range that has it."""
    raised = set()
    doubts = _energy_doubts if bid.service == Service.ENERGY else _fcas_doubts
    for index, periods in enumerate(bid.ranges):
        for doubt in doubts(periods, bid, unit):
            if doubt.source not in raised:
                raised.add(doubt.source)
                yield placed(doubt, index, periods)


def fcas_capacity_mw(unit: RegisteredUnit, service: Service, direction: Direction) -> int:
    """One side of a bi-directional unit can regulate no more than that side's capacity."""
    registered_mw = unit.capability.fcas_mw[service]
    if unit.kind == UnitKind.BIDIRECTIONAL and direction != Direction.BIDIRECTIONAL:
        return min(registered_mw, unit.capability.capacity_mw(direction))
    return registered_mw


def placed(problem: Problem, index: int, periods: PeriodRange) -> Problem:
    detail = f"{name_of(periods.first, periods.last)}: {problem.detail}"
    return Problem(f"ranges.{index}.{problem.source}", detail, problem.clause)


def _fcas_doubts(periods: PeriodRange, bid: BidDraft, unit: RegisteredUnit) -> Iterator[Problem]:
    lowest_mw, highest_mw = unit.operating_range_mw(bid.direction)
    if (periods.enablement_min_mw or 0) < lowest_mw:
        yield Problem("enablement_min_mw", f"the unit cannot go below {lowest_mw:g} MW.", "3.8.7A(l)")
    if (periods.enablement_max_mw or 0) > highest_mw:
        yield Problem("enablement_max_mw", f"the unit cannot go above {highest_mw:g} MW.", "3.8.7A(l)")


def _energy_doubts(periods: PeriodRange, bid: BidDraft, unit: RegisteredUnit) -> Iterator[Problem]:
    total_mw, capacity_mw = sum(periods.band_mw), unit.capability.capacity_mw(bid.direction)
    if unit.kind == UnitKind.LOAD and total_mw > capacity_mw:
        detail = f"the bands add up to {total_mw:g} MW, more than the load's {capacity_mw} MW."
        yield Problem("band_mw", detail, "3.8.7(l)")
    elif max(periods.band_mw, default=0) > capacity_mw:
        yield Problem("band_mw", f"a band is larger than the registered {capacity_mw} MW.", "3.8.8(d)")
    if periods.fixed_load_mw is not None and periods.fixed_load_mw > periods.max_avail_mw:
        yield Problem("fixed_load_mw", "fixed loading is above the availability.", "3.8.19(a)")


def _cover(ranges: tuple[PeriodRange, ...], clause: str) -> Iterator[Problem]:
    expected = 1
    for index, periods in enumerate(ranges):
        if periods.first > expected:
            detail = f"{name_of(expected, periods.first - 1)}: missing from the bid."
            yield Problem(f"ranges.{index}.first", detail, clause)
        elif periods.first < expected:
            detail = f"Period {periods.first}: given twice, or out of order."
            yield Problem(f"ranges.{index}.first", detail, clause)
        if periods.last < periods.first:
            yield Problem(f"ranges.{index}.last", f"Period {periods.last}: it is before the range starts.", clause)
        expected = periods.last + 1
    if expected <= PERIODS_PER_DAY:
        yield Problem("ranges", f"{name_of(expected, PERIODS_PER_DAY)}: missing from the bid.", clause)
    elif expected > PERIODS_PER_DAY + 1:
        yield Problem("ranges", f"Period {expected - 1}: a day has only {PERIODS_PER_DAY}.", clause)


def _range(periods: PeriodRange, bid: BidDraft, unit: RegisteredUnit, clause: str) -> Iterator[Problem]:
    if bid.service == Service.ENERGY:
        capacity_mw = unit.capability.capacity_mw(bid.direction)
        yield from _ramp_rates(periods, unit.capability.max_ramp_mw_per_min)
        yield from _low_ramp_rates(periods, bid, unit)
        yield from _fixed_load(periods, bid, capacity_mw)
        yield from _reserves(periods, capacity_mw)
        yield from _energy_limit(periods, unit)
        yield from _absent(periods, TRAPEZIUM_FIELDS, "an energy bid has no trapezium.", clause)
    else:
        capacity_mw = fcas_capacity_mw(unit, bid.service, bid.direction)
        yield from _trapezium(periods, bid.direction, unit)
        yield from _absent(periods, ENERGY_ONLY_FIELDS, "only an energy bid has this.", clause)
    yield from _bands(periods, capacity_mw, clause)
    if not _whole(periods.max_avail_mw) or periods.max_avail_mw > capacity_mw:
        yield Problem("max_avail_mw", f"availability must be whole MW from 0 to {capacity_mw}.", "3.8.8(d)")


def _whole(mw: float) -> bool:
    return mw >= 0 and mw == int(mw)


def _bands(periods: PeriodRange, capacity_mw: int, clause: str) -> Iterator[Problem]:
    if len(periods.band_mw) != BANDS:
        yield Problem("band_mw", f"give {BANDS} bands, not {len(periods.band_mw)}.", clause)
        return
    for band, mw in enumerate(periods.band_mw):
        if not _whole(mw):
            yield Problem(f"band_mw.{band}", f"band {band + 1} must be whole MW, and not negative.", clause)
    total_mw = sum(periods.band_mw)
    if total_mw < capacity_mw:
        detail = f"the bands add up to {total_mw:g} MW, and must reach the registered {capacity_mw} MW."
        yield Problem("band_mw", detail, "3.8.8(d)")


def _ramp_rates(periods: PeriodRange, most_mw_per_min: int) -> Iterator[Problem]:
    for field in RAMP_FIELDS:
        rate = getattr(periods, field)
        if rate is None or not 0 <= rate <= most_mw_per_min:
            yield Problem(field, f"give a ramp rate from 0 to {most_mw_per_min} MW a minute.", "3.8.3A(b)")


def _low_ramp_rates(periods: PeriodRange, bid: BidDraft, unit: RegisteredUnit) -> Iterator[Problem]:
    if bid.explanation and bid.explanation.reason.strip():
        return
    least = unit.min_ramp_mw_per_min(bid.direction)
    for field in RAMP_FIELDS:
        rate = getattr(periods, field)
        if rate is not None and 0 <= rate < least:
            yield Problem(field, f"a ramp rate below {least} MW a minute needs a reason.", "3.8.3A(e)")


def _fixed_load(periods: PeriodRange, bid: BidDraft, capacity_mw: int) -> Iterator[Problem]:
    if periods.fixed_load_mw is None:
        return
    if bid.is_default:
        yield Problem("fixed_load_mw", "a default bid cannot have fixed loading.", "3.8.19(a2)")
    elif not 0 < periods.fixed_load_mw <= capacity_mw:
        detail = f"fixed loading must be above 0 and at most {capacity_mw} MW. Leave it out for none."
        yield Problem("fixed_load_mw", detail, "3.8.19(a)")


def _reserves(periods: PeriodRange, capacity_mw: int) -> Iterator[Problem]:
    if periods.pasa_avail_mw is not None and not 0 <= periods.pasa_avail_mw <= capacity_mw:
        yield Problem("pasa_avail_mw", f"PASA availability must be 0 to {capacity_mw} MW.", "3.7.3(e)")
    if periods.recall_hours is not None and not 0 <= periods.recall_hours <= MAX_RECALL_HOURS:
        yield Problem("recall_hours", f"the recall period must be 0 to {MAX_RECALL_HOURS:,} hours.", "3.7.3(e)")


def _energy_limit(periods: PeriodRange, unit: RegisteredUnit) -> Iterator[Problem]:
    limit_mwh, storage_mwh = periods.energy_limit_mwh, unit.capability.storage_mwh
    if limit_mwh is None:
        return
    if unit.kind != UnitKind.BIDIRECTIONAL:
        yield Problem("energy_limit_mwh", "only a bi-directional unit has an energy limit by period.", "3.8.4(c)")
    elif limit_mwh < 0:
        yield Problem("energy_limit_mwh", "the energy limit cannot be negative.", "3.8.4(c)")
    elif storage_mwh is not None and limit_mwh > storage_mwh:
        yield Problem("energy_limit_mwh", f"the energy limit is above the {storage_mwh:g} MWh it stores.", "3.8.8(d)")


def _trapezium(periods: PeriodRange, direction: Direction, unit: RegisteredUnit) -> Iterator[Problem]:
    """Real trapeziums reach past their unit's capacity, so only the points' order and sign are held to."""
    is_battery = unit.kind == UnitKind.BIDIRECTIONAL
    below_mw = -math.inf if is_battery and direction != Direction.GEN else 0.0
    for field in TRAPEZIUM_FIELDS:
        point_mw = getattr(periods, field)
        if point_mw is None:
            yield Problem(field, "give all four points of the trapezium.", "3.8.7A(j)")
        elif point_mw < below_mw:
            detail = f"the trapezium's points go in order, so this one must be at least {below_mw:g} MW."
            yield Problem(field, detail, "3.8.7A(j)")
        elif point_mw > 0 and is_battery and direction == Direction.LOAD:
            yield Problem(field, "the trapezium of a load side cannot be above 0 MW.", "3.8.7A(j)")
        else:
            below_mw = point_mw


def _absent(periods: PeriodRange, fields: tuple[str, ...], detail: str, clause: str) -> Iterator[Problem]:
    for field in fields:
        if getattr(periods, field) is not None:
            yield Problem(field, detail, clause)
