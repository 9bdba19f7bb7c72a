"""Which submission counts for an interval, and when one may be made (7B.2.1 to 7B.2.4)."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache

from msgspec.structs import replace

from apps.core.frozen import Frozen
from apps.wem.rules import wem_time
from apps.wem.rules.submissions import LfasRange, LfasSubmission

PORTFOLIO_WINDOW = timedelta(hours=1)
Offers = list[LfasRange | None]


class Lodged(Frozen, frozen=True):
    record: LfasSubmission
    submitted_at: datetime
    withdrawn_at: datetime | None = None


@lru_cache(maxsize=64)
def gates_of(day: date) -> tuple[datetime, ...]:
    return tuple(wem_time.lfas_gate_closure(wem_time.interval_start(day, number)) for number in wem_time.NUMBERS)


def closed_count(day: date, at: datetime) -> int:
    """How many of a day's intervals are past their gate."""
    return sum(gate <= at for gate in gates_of(day))


def last_horizon_day(at: datetime) -> date:
    return wem_time.trading_date_at(wem_time.horizon_end(at)) - wem_time.DAY


def applies_on(record: LfasSubmission, day: date) -> bool:
    if record.standing_from is None:
        return record.trading_date == day
    return record.standing_from <= day and record.weekday in (None, day.weekday())


def in_force(lodged: Iterable[Lodged], day: date) -> Offers:
    """From one facility's submissions, oldest first. One for the day outranks a standing one.

    Each counts only for the intervals whose gates closed while it stood.
    """
    offers: Offers = [None] * wem_time.INTERVALS_PER_DAY
    applying = [each for each in lodged if applies_on(each.record, day)]
    for each in sorted(applying, key=lambda each: each.record.standing_from is None):
        too_late_for = closed_count(day, each.submitted_at)
        stood_until = closed_count(day, each.withdrawn_at) if each.withdrawn_at else len(offers)
        for offer in each.record.ranges:
            for index in range(max(offer.first - 1, too_late_for), min(offer.last, stood_until)):
                offers[index] = offer
    return offers


def is_same(one: LfasRange | None, other: LfasRange | None) -> bool:
    """Whether they offer the same, whatever their intervals. No offer is the same as an empty one."""
    return _content(one) == _content(other)


def _content(offer: LfasRange | None) -> tuple[object, ...]:
    offer = offer or LfasRange(1, 1)
    up, down = (sorted((band.price, band.mw) for band in bands) for bands in (offer.up, offer.down))
    return up, down, offer.backup_up_price, offer.backup_down_price


def as_ranges(offers: Offers) -> tuple[LfasRange, ...]:
    ranges: list[LfasRange] = []
    for number, offer in enumerate(offers, start=1):
        if offer is None:
            continue
        if ranges and ranges[-1].last == number - 1 and is_same(ranges[-1], offer):
            ranges[-1] = replace(ranges[-1], last=number)
        else:
            ranges.append(replace(offer, first=number, last=number))
    return tuple(ranges)


def portfolio_may_update(at: datetime) -> bool:
    """In the hour before 13:00, and in the hour after each LFAS Gate Closure (7B.2.4, 7A.2.9(d))."""
    day = wem_time.trading_date_at(at)
    before_horizon_extends = wem_time.on(day, wem_time.HORIZON_EXTENDS) - PORTFOLIO_WINDOW
    openings = {before_horizon_extends, *gates_of(day), *gates_of(day + wem_time.DAY)}
    return any(opens <= at < opens + PORTFOLIO_WINDOW for opens in openings)


def describe(day: date, first: int, last: int) -> str:
    starts, ends = wem_time.interval_start(day, first), wem_time.interval_start(day, last + 1)
    return f"{wem_time.show(starts)} to {wem_time.local(ends):%H:%M} WEM time"
