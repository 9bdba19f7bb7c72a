"""The stretch of time that a page shows, and the periods into which it is cut."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta

from apps.core.frozen import Frozen
from apps.core.market_time import INTERVAL, trading_day_start

HALF_HOUR = timedelta(minutes=30)
DAY = timedelta(days=1)
WEEK = timedelta(days=7)
STEP_NAMES = {INTERVAL: "interval", HALF_HOUR: "half hour", DAY: "trading day", WEEK: "week"}
A_WEEKS_START = trading_day_start(date(1998, 1, 4))  # a Sunday


class Span(Frozen, frozen=True):
    label: str
    length: timedelta
    step: timedelta


SPANS = {
    "6h": Span("6 h", timedelta(hours=6), INTERVAL),
    "1d": Span("Day", DAY, INTERVAL),
    "3d": Span("3 days", 3 * DAY, HALF_HOUR),
    "7d": Span("Week", WEEK, HALF_HOUR),
    "30d": Span("Month", 30 * DAY, DAY),
    "90d": Span("Quarter", 90 * DAY, DAY),
    "1y": Span("Year", 365 * DAY, DAY),
    "5y": Span("5 years", 261 * WEEK, WEEK),
}


class Window(Frozen, frozen=True):
    """The intervals that end after `start` and by `end`, in periods of `step`. The last period may be unfinished."""

    start: datetime
    end: datetime
    step: timedelta

    @property
    def step_name(self) -> str:
        return STEP_NAMES[self.step]


def period_end(interval_end: datetime, step: timedelta) -> datetime:
    """The end of the half hour, trading day or week that holds an interval, in market time."""
    return A_WEEKS_START - (A_WEEKS_START - interval_end) // step * step


def last_finished(interval_end: datetime, step: timedelta) -> datetime:
    """The end of the last period that has all its intervals, once this one is dispatched."""
    return period_end(interval_end + INTERVAL, step) - step


def ending(interval_end: datetime, span: Span) -> Window:
    return Window(period_end(interval_end, span.step) - span.length, interval_end, span.step)


def of_days(first: date, days: int, step: timedelta) -> Window:
    start = trading_day_start(first)
    return Window(start, start + days * DAY, step)


def week_start(day: date) -> date:
    """A week runs from Sunday to Saturday, as a billing period does."""
    return day - timedelta(days=day.isoweekday() % 7)


def gaps(window: Window, covered: Iterable[tuple[datetime, datetime]]) -> list[tuple[datetime, datetime]]:
    """What is left of a window outside some stretches that lie within it."""
    found, reached = [], window.start
    for start, end in sorted(covered):
        if start > reached:
            found.append((reached, start))
        reached = max(reached, end)
    return [*found, (reached, window.end)] if reached < window.end else found
