"""What pages and the API find from a request. Another participant's statement is simply not found."""

from datetime import date, datetime
from typing import NamedTuple

from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404
from rest_framework.request import Request

from apps.core import clock, rates
from apps.core.access import user_of
from apps.wem.facilities.doors.times import day_asked
from apps.wem.rules.statements.periods import Cycle, Period
from apps.wem.statements import estimates, gathering, selectors
from apps.wem.statements.models import Statement

DRAFTS_PER_MINUTE, READS_PER_MINUTE = 12, 30
PERIODS_INSPECTED = 8


class Due(NamedTuple):
    """A period with no statements. `obstacles` is None where they were not looked for."""

    period: Period
    has_ended: bool
    is_late: bool
    obstacles: list[str] | None


def statement_of(request: HttpRequest | Request, statement_id: int) -> Statement:
    return get_object_or_404(selectors.visible_to(user_of(request)), pk=statement_id)


def period_of(request: HttpRequest | Request, cycle: str, day: date) -> Period:
    """Each such request works the period out afresh, so they are counted."""
    if cycle not in tuple(Cycle):
        raise Http404
    rates.count(request, "drafts", DRAFTS_PER_MINUTE)
    return Period.containing(cycle, day)


def estimate_of(request: HttpRequest | Request) -> tuple[estimates.Estimate | None, list[Period]]:
    """For the month that holds `?month=`, or else the latest; and the months that may be asked for."""
    rates.count(request, "estimates", READS_PER_MINUTE)
    at = clock.now()
    months = estimates.unissued_months(at)
    if not months:
        return None, []
    month = Period.containing(Cycle.NON_STEM, day_asked(request, months[-1].first_day, "month"))
    return (estimates.estimate(month, at) if month in months else None), months


def due(at: datetime) -> list[Due]:
    """Obstacles are looked for in the first few that have ended."""
    found = []
    for place, period in enumerate(estimates.unissued(at)):
        has_ended = at >= period.ends_at
        obstacles = gathering.obstacles(period) if has_ended and place < PERIODS_INSPECTED else None
        found.append(Due(period, has_ended, at > period.due_at, obstacles))
    return found
