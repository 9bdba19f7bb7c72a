"""Takes rows of readings or forecasts for several days, and says where in them each fault lies."""

from datetime import date, datetime
from typing import NamedTuple

from apps.core.errors import Invalid, Problem, Refused
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.wem.facilities.services import system
from apps.wem.facilities.services.market import refuse_any
from apps.wem.rules.facilities import feeds, series

Places = dict[tuple[date, str], str]


class Delivered(NamedTuple):
    """Counts of values. `stored` includes those that corrected an earlier one."""

    stored: int
    corrected: int
    unchanged: int


def deliver(feed: feeds.Feed, lines: list[feeds.Line], *, at: datetime, by: User) -> Delivered:
    by_day, places = _gathered(lines)
    record = system.record_readings if feed is feeds.READINGS else system.record_forecast
    changes, problems = [], []
    with one_at_a_time():
        for day, values in sorted(by_day.items()):
            try:
                changes.append(record(day, values, at=at, by=by))
            except Invalid as invalid:
                problems += [Problem(places[day, one.source], one.detail, one.clause) for one in invalid.problems]
        refuse_any(problems[: system.MOST_PROBLEMS])
    stored = sum(1 for change in changes for _ in series.cells(change.values))
    corrected = sum(1 for change in changes for _ in series.cells(change.replaced))
    return Delivered(stored, corrected, len(places) - stored)


def _gathered(lines: list[feeds.Line]) -> tuple[dict[date, series.Values], Places]:
    by_day: dict[date, series.Values] = {}
    places: Places = {}
    for line in lines:
        for field, value in line.values.items():
            held = by_day.setdefault(line.day, {}).setdefault(line.subject, {}).setdefault(field, {})
            first_place = places.setdefault((line.day, f"{line.subject}.{field}.{line.number}"), line.place + field)
            if held.setdefault(line.number, value) != value:
                raise Invalid([Problem(line.place + field, f"It differs from the same value at {first_place}.")])
    if not places:
        raise Refused("No value is given.")
    if len(by_day) > feeds.MOST_DAYS:
        raise Refused(f"Send at most {feeds.MOST_DAYS} trading days at once, not {len(by_day)}.")
    return by_day, places
