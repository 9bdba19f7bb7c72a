"""From a line of a statement to its day, its intervals, and the working of each."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from rest_framework.request import Request

from apps.core import rates
from apps.core.access import allow, user_of
from apps.core.market_time import INTERVAL
from apps.core.pages import page_of
from apps.registration import selectors as registration
from apps.registration.policies import members_and_operators
from apps.settlements.amounts import selectors
from apps.settlements.amounts.models import SettledDay
from apps.settlements.amounts.views import charts
from apps.settlements.rules.amounts.rounding import total
from apps.settlements.rules.amounts.series import Key
from apps.settlements.rules.amounts.tracing import Choice, Working

TRACES_PER_MINUTE = 120
STEPS_SHOWN = 300
MOST_WORKINGS_OPEN = 20


@allow(members_and_operators)
def day_list(request: HttpRequest) -> HttpResponse:
    participants = registration.visible_participant_ids(user_of(request))
    participant = participant_asked_for(request)
    page = page_of(request, selectors.current_days())
    rows = [(settled, selectors.summary_of(settled, participant)) for settled in page]
    context = {"participants": participants, "participant": participant, "page": page, "rows": rows}
    return render(request, "amounts/days.html", context)


@allow(members_and_operators)
def trace_day(request: HttpRequest, day_id: int, participant: str) -> HttpResponse:
    settled, choice = traced(request, day_id, participant)
    lines = selectors.own_lines(settled, participant)
    chosen = [line for line in lines if choice.matches(Key.of(line))]
    rows = selectors.interval_amounts(settled, choice)
    context = _heading(settled, choice) | {
        "lines": [(line, line in chosen) for line in lines],
        "total": total(lines),
        "chosen_total": total(chosen),
        "notes": selectors.notes_for(settled, participant),
        "versions": selectors.versions_of(settled.day),
        "page": page_of(request, rows),
        "chart": charts.by_interval((row.kind.label, row.interval_end, row.amount) for row in rows),
    }
    return render(request, "amounts/day.html", context)


@allow(members_and_operators)
def trace_interval(request: HttpRequest, day_id: int, participant: str, interval_end: datetime) -> HttpResponse:
    settled, choice = traced(request, day_id, participant)
    workings = workings_or_404(settled, choice, interval_end)
    settled_ends = selectors.intervals_of(settled)
    context = _heading(settled, choice) | {
        "interval_end": interval_end,
        "earlier": interval_end - INTERVAL if interval_end - INTERVAL in settled_ends else None,
        "later": interval_end + INTERVAL if interval_end + INTERVAL in settled_ends else None,
        "workings": [(each.row, each.steps[:STEPS_SHOWN], len(each.steps) > STEPS_SHOWN) for each in workings],
        "is_folded": len(workings) > MOST_WORKINGS_OPEN and not choice.kind,
        "total": sum((each.row.amount for each in workings), Decimal(0)),
    }
    return render(request, "amounts/interval.html", context)


def participant_asked_for(request: HttpRequest | Request) -> str:
    """The one named in the address, or else the user's first."""
    visible = registration.visible_participant_ids(user_of(request))
    if (named := request.GET.get("participant")) and named not in visible:
        raise Http404
    return named or next(iter(visible), "")


def traced(request: HttpRequest | Request, day_id: int, participant: str) -> tuple[SettledDay, Choice]:
    """A rival's day is not found."""
    if participant not in registration.visible_participant_ids(user_of(request)):
        raise Http404
    settled = get_object_or_404(SettledDay, pk=day_id)
    rates.count(request, "traces", TRACES_PER_MINUTE)
    return settled, Choice(participant, *(request.GET.get(name, "") for name in ("kind", "region", "detail")))


def workings_or_404(settled: SettledDay, choice: Choice, interval_end: datetime) -> list[Working]:
    workings = selectors.workings(settled, choice, interval_end)
    if workings is None:
        raise Http404
    return workings


def _heading(settled: SettledDay, choice: Choice) -> dict[str, Any]:
    current = selectors.current_days().get(day=settled.day)
    is_narrowed = bool(choice.kind or choice.region or choice.detail)
    return {"settled": settled, "current": current, "participant": choice.participant, "is_narrowed": is_narrowed}
