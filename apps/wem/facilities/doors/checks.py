"""Checks common to all submissions."""

from collections.abc import Iterator, Sequence

from django.core.exceptions import PermissionDenied

from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.registration import selectors as registration
from apps.wem.facilities.selectors.market import required_opening
from apps.wem.rules import wem_time
from apps.wem.rules.submissions import Range, Submission


def check_trader(by: User | None, participant: str) -> None:
    """With no user, the market itself is submitting."""
    if by is not None and participant not in registration.trading_participant_ids(by):
        raise PermissionDenied(f"You are not a trader for {participant[:40]}.")


def visible_participant(user: User, named: str | None) -> str:
    """The participant that a user names, or their only one. An operator may name any."""
    visible = registration.visible_participant_ids(user)
    if named and named not in visible:
        raise PermissionDenied(f"You cannot see the data of {named[:40]}.")
    if not named and len(visible) != 1:
        raise Invalid([Problem("participant", "Name the participant.")])
    return named or visible[0]


def submission_problems(record: Submission, ranges: Sequence[Range], clause: str = "") -> list[Problem]:
    """One of a trading date and a standing date, and ranges that lie within the day and apart."""
    faults = [*_day_faults(record), *_range_faults(ranges)]
    return [Problem(source, detail, clause) for source, detail in faults]


def _day_faults(record: Submission) -> Iterator[tuple[str, str]]:
    first_day = required_opening().first_day
    if (record.trading_date is None) == (record.standing_from is None):
        yield "trading_date", "Give either a trading_date or, for a standing submission, standing_from."
    elif record.trading_date and record.trading_date < first_day:
        yield "trading_date", f"The WEM's first trading day is {first_day}."
    if record.weekday is not None and (record.standing_from is None or record.weekday not in range(7)):
        yield "weekday", "Only a standing submission has a weekday, from 0 for Monday to 6 for Sunday."


def _range_faults(ranges: Sequence[Range]) -> Iterator[tuple[str, str]]:
    if not ranges:
        yield "ranges", "Give at least one range of intervals."
    taken: set[int] = set()
    for index, span in enumerate(ranges):
        if not 1 <= span.first <= span.last <= wem_time.INTERVALS_PER_DAY:
            yield f"ranges.{index}", f"{span.first} to {span.last} is not a range within intervals 1 to 48."
            continue
        numbers = set(range(span.first, span.last + 1))
        if repeated := numbers & taken:
            yield f"ranges.{index}", f"Interval {min(repeated)} is already in an earlier range."
        taken |= numbers
