"""Validation of a bid's periods: their cover of the day, and the MW in each."""

from collections.abc import Iterator

from apps.bidding.rules.bids import BidDraft, PeriodRange
from apps.core.errors import Problem
from apps.core.market_time import PERIODS_PER_DAY
from apps.core.products import BANDS, Direction, Service
from apps.registration.rules.units import RegisteredUnit

RAMP_FIELDS = ("ramp_up_mw_per_min", "ramp_down_mw_per_min")
TRAPEZIUM_FIELDS = ("enablement_min_mw", "low_break_mw", "high_break_mw", "enablement_max_mw")


def problems_with(bid: BidDraft, unit: RegisteredUnit, clause: str) -> Iterator[Problem]:
    yield from _cover(bid.ranges, clause)
    for index, periods in enumerate(bid.ranges):
        for problem in _range(periods, bid, unit, clause):
            yield Problem(f"ranges.{index}.{problem.source}", f"{_name(periods)}: {problem.detail}", problem.clause)


def _name(periods: PeriodRange) -> str:
    if periods.first == periods.last:
        return f"Period {periods.first}"
    return f"Periods {periods.first} to {periods.last}"


def _cover(ranges: tuple[PeriodRange, ...], clause: str) -> Iterator[Problem]:
    expected = 1
    for index, periods in enumerate(ranges):
        if periods.first != expected:
            detail = f"This range must start at period {expected}, not {periods.first}."
            yield Problem(f"ranges.{index}.first", detail, clause)
        if periods.last < periods.first:
            yield Problem(f"ranges.{index}.last", "A range cannot end before it starts.", clause)
        expected = periods.last + 1
    if expected != PERIODS_PER_DAY + 1:
        yield Problem("ranges", f"The ranges must end at period {PERIODS_PER_DAY}, not {expected - 1}.", clause)


def _range(periods: PeriodRange, bid: BidDraft, unit: RegisteredUnit, clause: str) -> Iterator[Problem]:
    if bid.service == Service.ENERGY:
        capacity_mw = unit.capability.capacity_mw(bid.direction)
        yield from _ramp_rates(periods, unit.capability.max_ramp_mw_per_min)
        yield from _fixed_load(periods, capacity_mw)
        yield from _absent(periods, TRAPEZIUM_FIELDS, "an energy bid has no trapezium.", clause)
    else:
        capacity_mw = unit.capability.fcas_mw[bid.service]
        yield from _trapezium(periods, bid.direction, unit)
        yield from _absent(periods, (*RAMP_FIELDS, "fixed_load_mw"), "only an energy bid has this.", clause)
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


def _fixed_load(periods: PeriodRange, capacity_mw: int) -> Iterator[Problem]:
    if periods.fixed_load_mw is not None and not 0 <= periods.fixed_load_mw <= capacity_mw:
        yield Problem("fixed_load_mw", f"fixed loading must be 0 to {capacity_mw} MW.", "3.8.19(a)")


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
