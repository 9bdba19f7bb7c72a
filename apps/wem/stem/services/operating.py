"""The operator's extension of the timetable (6.4.6 to 6.4.6B) and suspension of the auction (6.10)."""

from datetime import date, datetime, timedelta

from django.urls import reverse

from apps.core import audit
from apps.core.approvals import gate
from apps.core.errors import Invalid, Problem
from apps.core.models import Notice, NoticeKind, User
from apps.core.notices import services as notices
from apps.core.transactions import one_at_a_time
from apps.registration.acting import check_operator, checked_line
from apps.registration.messages import tell_participant
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time
from apps.wem.rules.stem import windows
from apps.wem.rules.wem_time import INTERVALS_PER_DAY, show
from apps.wem.stem.models import Extension, Suspension
from apps.wem.stem.selectors import facilities_by_participant, times

LONGEST_REASON = 500


@one_at_a_time()
def extend(
    trading_date: date, opening_minutes: int, closing_minutes: int, reason: str, *, at: datetime, by: User | None
) -> Notice:
    """The minutes count from the usual times, not from an earlier extension."""
    check_operator(by)
    delay = windows.Delay(opening_minutes, closing_minutes)
    problems = _day_problems(trading_date, at, "WEM 6.4.6A")
    if problems := problems + windows.delay_problems(delay, times.delay_for(trading_date)):
        raise Invalid(problems)
    new = windows.timetable(trading_date, delay)
    if new.results_due_at <= at:
        detail = f"Results would be due at {show(new.results_due_at)} WEM time, which has passed."
        raise Invalid([Problem("closing_minutes", detail, "WEM 6.4.6")])
    reason = checked_line("reason", reason, LONGEST_REASON)
    minutes = {"opening_minutes": opening_minutes, "closing_minutes": closing_minutes}
    Extension.objects.create(trading_date=trading_date, **minutes, reason=reason, made_at=at)
    audit.record("stem.extended", trading_date, at=at, by=by, **minutes, reason=reason)
    lines = [
        f"Bilateral submissions close at {show(new.bilateral_closes_at)} WEM time.",
        f"STEM submissions open at {show(new.opens_at)} and close at {show(new.closes_at)}.",
        f"Results are due by {show(new.results_due_at)} (WEM 6.4.6B).",
        f"Reason: {reason}",
    ]
    return _announce(trading_date, f"STEM timetable extended for {trading_date}", lines, at, by)


@gate.act("stem.suspend", title="Suspend the STEM for {trading_date}", lasts=timedelta(hours=2))
def suspend(
    trading_date: date, reason: str, first: int = 1, last: int = INTERVALS_PER_DAY, *, at: datetime, by: User | None
) -> Notice:
    check_operator(by)
    problems = _day_problems(trading_date, at, "WEM 6.10.2")
    if not 1 <= first <= last <= INTERVALS_PER_DAY:
        problems.append(
            Problem("last", f"Give intervals from 1 to {INTERVALS_PER_DAY}, the first no later than the last.")
        )
    elif times.suspended_numbers(trading_date).issuperset(range(first, last + 1)):
        problems.append(Problem("first", "These intervals are suspended already."))
    if problems:
        raise Invalid(problems)
    reason = checked_line("reason", reason, LONGEST_REASON)
    gate.require(gate.Kind.SUSPENSION)
    return record_suspension(trading_date, first, last, reason, at=at, by=by)


def record_suspension(day: date, first: int, last: int, reason: str, *, at: datetime, by: User | None) -> Notice:
    Suspension.objects.create(trading_date=day, first=first, last=last, reason=reason, made_at=at)
    audit.record("stem.suspended", day, at=at, by=by, first=first, last=last, reason=reason)
    start, end = wem_time.interval_start(day, first), wem_time.interval_start(day, last + 1)
    lines = [
        f"No auction is held for intervals {first} to {last}, {show(start)} to {show(end)} WEM time (WEM 6.10.1).",
        "Each Net Contract Position in them is the Net Bilateral Position, and no Net STEM Shortfall arises.",
        f"Reason: {reason}",
    ]
    return _announce(day, f"STEM suspended for {day}", lines, at, by)


def _day_problems(day: date, at: datetime, clause: str) -> list[Problem]:
    opening, first_at = facilities.opening_date(), windows.timetable(day).bilateral_opens_at
    if opening is None or day < opening:
        return [Problem("trading_date", "The WEM does not trade on that day.")]
    if day <= (times.latest_day() or date.min):
        return [Problem("trading_date", "That day's results have been published.", clause)]
    if at < first_at:
        return [Problem("trading_date", f"That day's timetable starts at {show(first_at)} WEM time.")]
    return []


def _announce(day: date, title: str, lines: list[str], at: datetime, by: User | None) -> Notice:
    link = f"{reverse('wem-stem')}?trading_date={day}"
    notice = notices.issue(NoticeKind.GENERAL, title, "\n".join(lines), at=at, by=by, link=link)
    for participant in facilities_by_participant(day):
        tell_participant(participant, title, notice.body, link, f"stem-notice:{notice.number}", at)
    return notice
