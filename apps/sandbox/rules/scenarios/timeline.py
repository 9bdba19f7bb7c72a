"""When a scenario opens, and when each of its steps falls."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta

from apps.core.billing_time import DAY, WEEK, day_at, day_start
from apps.core.market_time import INTERVAL
from apps.sandbox.rules.scenarios.scripts import Heading
from apps.sandbox.rules.scenarios.steps import Jump, Step


def on(day: date, time_of_day: str) -> datetime:
    hours, minutes = map(int, time_of_day.split(":"))
    return day_start(day) + timedelta(hours=hours, minutes=minutes)


def next_showing(time_of_day: str, earliest: datetime) -> datetime:
    """The first instant, from `earliest` on, at which the clock shows this."""
    today = on(day_at(earliest), time_of_day)
    return today if today >= earliest else today + DAY


def opening(heading: Heading, earliest: datetime) -> datetime:
    opens_at = next_showing(heading.opens, earliest)
    while heading.weekday and f"{opens_at:%A}".lower() != heading.weekday:
        opens_at += DAY
    return opens_at


def opening_of_new_demo(heading: Heading, present: datetime) -> datetime:
    """On its own date, or else on the last day that suits it."""
    if heading.first_date:
        return on(heading.first_date, heading.opens)
    return opening(heading, present - (WEEK if heading.weekday else DAY))


def leg(steps: Sequence[Step], start_at: datetime) -> Iterator[tuple[datetime, datetime | None]]:
    """The start and end of each step up to the next jump, after which no time is known until it lands."""
    due_at = start_at
    for step in steps:
        due_at = next_showing(step.at, due_at) if step.at else due_at
        until = getattr(step, "until", "")
        yield due_at, next_showing(until, due_at + INTERVAL) if until else None
        if isinstance(step, Jump):
            return
