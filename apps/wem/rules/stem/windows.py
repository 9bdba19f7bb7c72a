"""The Scheduling Day's timetable, and how far it may be extended."""

from datetime import date, datetime, time, timedelta

from apps.core.errors import Problem
from apps.core.frozen import Frozen
from apps.wem.rules import wem_time
from apps.wem.rules.wem_time import DAY, show

BILATERAL_DAYS_AHEAD = 7
BILATERAL_CLOSES = time(8, 50)
STEM_OPENS = time(9)
STEM_CLOSES = time(10, 50)
RESULTS_DUE = time(11, 30)
STANDING_OPENS = time(13)
STANDING_CLOSES = time(15, 50)
LONGEST_DELAY_MINUTES = 120


class Delay(Frozen, frozen=True):
    """Minutes after the usual times. Bilateral submissions close with the opening, and results follow the close."""

    opening_minutes: int = 0
    closing_minutes: int = 0


class Timetable(Frozen, frozen=True):
    """A window includes its opening and excludes its close."""

    trading_date: date
    bilateral_opens_at: datetime
    bilateral_closes_at: datetime
    opens_at: datetime
    closes_at: datetime
    results_due_at: datetime


ON_TIME = Delay()


def timetable(day: date, delay: Delay = ON_TIME) -> Timetable:
    eve = wem_time.scheduling_date(day)
    opening, closing = timedelta(minutes=delay.opening_minutes), timedelta(minutes=delay.closing_minutes)
    return Timetable(
        trading_date=day,
        bilateral_opens_at=wem_time.day_start(eve - BILATERAL_DAYS_AHEAD * DAY),
        bilateral_closes_at=wem_time.on(eve, BILATERAL_CLOSES) + opening,
        opens_at=wem_time.on(eve, STEM_OPENS) + opening,
        closes_at=wem_time.on(eve, STEM_CLOSES) + closing,
        results_due_at=wem_time.on(eve, RESULTS_DUE) + closing,
    )


def window_problems(opens_at: datetime, closes_at: datetime, at: datetime, clause: str) -> list[Problem]:
    if at < opens_at:
        return [Problem("trading_date", f"Submissions for this day open at {show(opens_at)} WEM time.", clause)]
    if at >= closes_at:
        return [Problem("trading_date", f"Submissions for this day closed at {show(closes_at)} WEM time.", clause)]
    return []


def standing_problems(first_day: date, at: datetime, clause: str) -> list[Problem]:
    """A standing submission is made in the afternoon, and applies from the next Scheduling Day at the earliest."""
    now = wem_time.local(at)
    earliest = now.date() + 2 * DAY
    problems = []
    if not STANDING_OPENS <= now.time() < STANDING_CLOSES:
        hours = f"{STANDING_OPENS:%H:%M} to {STANDING_CLOSES:%H:%M}"
        problems.append(Problem("standing_from", f"Standing submissions are taken from {hours} WEM time.", clause))
    if first_day < earliest:
        problems.append(Problem("standing_from", f"One made today can start on {earliest} at the earliest.", clause))
    return problems


def delay_problems(delay: Delay, present: Delay) -> list[Problem]:
    problems = []
    for name in ("opening_minutes", "closing_minutes"):
        minutes, least = getattr(delay, name), getattr(present, name)
        if minutes > LONGEST_DELAY_MINUTES:
            problems.append(Problem(name, "No time may be delayed by more than two hours in all.", "WEM 6.4.6(a)"))
        elif minutes < least:
            problems.append(Problem(name, f"Give {least} or more: a time cannot be brought forward.", "WEM 6.4.6"))
    if delay.closing_minutes < delay.opening_minutes:
        detail = "Delay the close at least as much as the opening, to keep a window of 110 minutes."
        problems.append(Problem("closing_minutes", detail, "WEM 6.4.6(b)"))
    if delay == present:
        problems.append(Problem("closing_minutes", "This would change no time."))
    return problems
