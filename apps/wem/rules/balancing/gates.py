"""When a Balancing Submission may change an interval, and which one is in force."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from apps.core.frozen import Frozen
from apps.wem.rules import wem_time
from apps.wem.rules.standing import PORTFOLIO
from apps.wem.rules.submissions import BalancingRange, BalancingSubmission

PORTFOLIO_NOTICE = wem_time.GATE_CLOSURE + timedelta(hours=2)
PORTFOLIO_HOURS = (3, 9, 12, 15, 21)  # the hour before 13:00, and that after each LFAS Gate Closure


class Ending(Frozen, frozen=True):
    """A standing submission's withdrawal, or its replacement by another."""

    at: datetime
    from_day: date
    replaced_by: int = 0


class Lodged(Frozen, frozen=True):
    """A submission as it was accepted. A standing one ends when it is withdrawn or wholly replaced."""

    record: BalancingSubmission
    made_at: datetime
    endings: tuple[Ending, ...] = ()


def is_open(facility: str, start: datetime, at: datetime, *, has_offer: bool = True) -> bool:
    """Whether an interval may be changed with no cause given (7A.2.9(d), 7A.2.10A)."""
    if facility != PORTFOLIO:
        return at < wem_time.gate_closure(start)
    if not has_portfolio_notice(start, at):
        return False
    return not has_offer or wem_time.local(at).hour in PORTFOLIO_HOURS or start >= wem_time.horizon_end(at)


def has_portfolio_notice(start: datetime, at: datetime) -> bool:
    return start - at > PORTFOLIO_NOTICE


def by_interval(record: BalancingSubmission) -> dict[int, BalancingRange]:
    return {number: offer for offer in record.ranges for number in range(offer.first, offer.last + 1)}


def stands_on(record: BalancingSubmission, day: date) -> bool:
    return record.standing_from is not None and record.standing_from <= day and record.weekday in (None, day.weekday())


def replaces(newer: BalancingSubmission, older: BalancingSubmission) -> bool:
    """Whether one standing submission leaves nothing of another, once both have begun."""
    return newer.weekday in (None, older.weekday) and by_interval(older).keys() <= by_interval(newer).keys()


def in_force(lodged: Sequence[Lodged], day: date) -> list[BalancingRange | None]:
    """One facility's offer in each interval, from its submissions oldest first. A day's own outrank standing ones."""
    offers: list[BalancingRange | None] = [None] * wem_time.INTERVALS_PER_DAY
    for each in lodged:
        if stands_on(each.record, day):
            _lay_standing(each, day, offers)
    for each in lodged:
        if each.record.trading_date == day:
            for offer in each.record.ranges:
                offers[offer.first - 1 : offer.last] = [offer] * (offer.last - offer.first + 1)
    return offers


def _lay_standing(lodged: Lodged, day: date, offers: list[BalancingRange | None]) -> None:
    """Neither its making nor its ending touches an interval that was closed at the time."""
    facility, first_start = lodged.record.facility, wem_time.day_start(day)
    ended = [ending.at for ending in lodged.endings if ending.from_day <= day]
    for number, offer in by_interval(lodged.record).items():
        start = first_start + (number - 1) * wem_time.INTERVAL
        if ended and any(is_open(facility, start, at) for at in ended):
            continue
        if is_open(facility, start, lodged.made_at, has_offer=offers[number - 1] is not None):
            offers[number - 1] = offer
