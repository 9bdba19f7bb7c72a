"""Validation of a bid's periods: their cover of the day, and the MW in each."""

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
    if bid.service != Service.ENERGY:
        return
    raised = set()
    for index, periods in enumerate(bid.ranges):
        for doubt in _doubts(periods, bid, unit):
            if doubt.source not in raised:
                raised.add(doubt.source)
                yield placed(doubt, index, periods)


def placed(problem: Problem, index: int, periods: PeriodRange) -> Problem:
    detail = f"{name_of(periods.first, periods.last)}: {problem.detail}"
    return Problem(f"ranges.{index}.{problem.source}", detail, problem.clause)


def _doubts(periods: PeriodRange, bid: BidDraft, unit: RegisteredUnit) -> Iterator[Problem]:
    total_mw, capacity_mw = sum(periods.band_mw), unit.capability.capacity_mw(bid.direction)
    if unit.kind == UnitKind.LOAD and total_mw > capacity_mw:
        detail = f"the bands add up to {total_mw:g} MW, more than the load's {capacity_mw} MW."
        yield Problem("band_mw", detail, "3.8.7(l)")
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
        capacity_mw = unit.capability.fcas_mw[bid.service]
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
        if not _whole(mw) or mw > capacity_mw:
            yield Problem(f"band_mw.{band}", f"band {band + 1} must be whole MW from 0 to {capacity_mw}.", clause)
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
    lowest_mw, highest_mw = unit.operating_range_mw(direction)
    below_mw = lowest_mw
    for field in TRAPEZIUM_FIELDS:
        point_mw = getattr(periods, field)
        if point_mw is None or not below_mw <= point_mw <= highest_mw:
            detail = f"the trapezium's points go in order, so this one must be {below_mw:g} to {highest_mw:g} MW."
            yield Problem(field, detail, "3.8.7A(j)")
        else:
            below_mw = point_mw


def _absent(periods: PeriodRange, fields: tuple[str, ...], detail: str, clause: str) -> Iterator[Problem]:
    for field in fields:
        if getattr(periods, field) is not None:
            yield Problem(field, detail, clause)
