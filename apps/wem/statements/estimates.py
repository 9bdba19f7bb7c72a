"""What a month that has no statement yet comes to so far."""

from datetime import date, datetime
from typing import NamedTuple

from django.core.cache import cache

from apps.core import locks
from apps.core.transactions import snapshot
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time
from apps.wem.rules.statements import periods
from apps.wem.rules.statements.lines import Line
from apps.wem.rules.statements.periods import Cycle, Period
from apps.wem.statements import drafting, gathering
from apps.wem.statements.models import Run

KEPT_SECONDS = 300


class Estimate(NamedTuple):
    period: Period
    days: list[date]
    days_left_out: list[date]
    lines: dict[str, list[Line]]


def unissued(at: datetime) -> list[Period]:
    """The weeks and months that have begun and have no statements, in the order that they fall due."""
    opening = facilities.opening_date()
    begun = [period for cycle in Cycle for period in periods.begun(cycle, opening, at)] if opening else []
    issued = set(Run.objects.values_list("cycle", "first_day"))
    return sorted((each for each in begun if (each.cycle, each.first_day) not in issued), key=lambda each: each.due_at)


def unissued_months(at: datetime) -> list[Period]:
    return [period for period in unissued(at) if period.cycle == Cycle.NON_STEM]


def estimate(month: Period, at: datetime) -> Estimate:
    """Finished trading days at their latest prices. It is worked out for everyone at most every five minutes."""
    finished = [day for day in gathering.trading_days(month) if wem_time.day_end(day) <= at]
    key = f"wem-estimate:{month.first_day}:{len(finished)}"
    if found := cache.get(key):
        return found
    with locks.hold("wem-estimate"):  # those who ask meanwhile wait for this one
        if (found := cache.get(key)) is None:
            found = _work_out(month, finished)
            cache.set(key, found, KEPT_SECONDS if found.days else 0)
    return found


@snapshot()
def _work_out(month: Period, finished: list[date]) -> Estimate:
    left_out = [day for day, lacks in gathering.missing(month.cycle, finished, needs_final=False).items() if lacks]
    days = [day for day in finished if day not in left_out]
    lines = drafting.lines_from(drafting.work_out(month, days), days[-1]) if days else {}
    return Estimate(month, days, left_out, lines)
