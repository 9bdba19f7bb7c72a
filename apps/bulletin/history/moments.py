"""Reads from an address which part of history is wanted."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from apps.bulletin.rules.history import windows
from apps.bulletin.rules.history.windows import SPANS, Window
from apps.core import clock, market_time
from apps.core.errors import Invalid, Problem, Refused
from apps.core.market_time import INTERVAL
from apps.dispatch.selectors import runs

Query = Mapping[str, Any]


@dataclass(frozen=True)
class Moment:
    """The interval that a page ends at, and how far it looks back. A live one follows the market."""

    interval_end: datetime
    span: str
    latest: datetime
    now: datetime
    is_live: bool

    @property
    def window(self) -> Window:
        return windows.ending(self.interval_end, SPANS[self.span])

    @property
    def as_of(self) -> datetime:
        """What was known by then is shown."""
        return self.now if self.is_live else min(self.now, self.interval_end)


def moment_of(query: Query, usual_span: str = "1d", spans: Collection[str] = SPANS) -> Moment:
    """From `at` and `span`. A time that has not been dispatched yet gives the live page."""
    now = clock.now()
    latest = market_time.in_market_time(runs.last_interval_end() or market_time.interval_containing(now) - INTERVAL)
    span = query.get("span") or usual_span
    if span not in spans:
        raise Invalid([Problem("span", f"Choose from {', '.join(spans)}.")])
    at = instant(query, "at")
    if at is None or at > latest:
        return Moment(latest, span, latest, now, is_live=True)
    return Moment(market_time.interval_ending_by(at), span, latest, now, is_live=False)


def instant(query: Query, name: str) -> datetime | None:
    try:
        return market_time.parse(query[name]) if query.get(name) else None
    except Refused as refusal:
        raise Invalid([Problem(name, str(refusal))]) from None


def day_of(query: Query, usual: date | None = None) -> date:
    """From `day`. Without one it is `usual`, or the last trading day that has ended, or the first of all."""
    if named := instant(query, "day"):
        return named.date()
    if usual:
        return usual
    latest = runs.last_interval_end() or clock.now()
    finished = windows.last_finished(latest, windows.DAY)
    has_finished_a_day = runs.runs().filter(interval_end_at__lte=finished).exists()
    return market_time.trading_date_of(finished if has_finished_a_day else latest)


def year_of(query: Query, now: datetime) -> int:
    """From `year`: the calendar year in which a financial year starts."""
    today = market_time.trading_date_at(now)
    text = query.get("year") or str(today.year if today.month >= 7 else today.year - 1)
    first, last = market_time.EARLIEST_YEAR, market_time.LATEST_YEAR
    if text not in map(str, range(first, last + 1)):
        raise Invalid([Problem("year", f"Give the year in which the financial year starts, {first} to {last}.")])
    return int(text)


def in_address(at: datetime) -> str:
    return f"{market_time.in_market_time(at):%Y-%m-%dT%H:%M}"
