from datetime import datetime
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.acts import count_act, rehearsal
from apps.core.billing_time import sydney_date
from apps.core.money import ZERO
from apps.core.pages import page_of, refusal_on
from apps.prudentials.defaults import services
from apps.prudentials.defaults.filters import CallFilters
from apps.prudentials.defaults.forms import CancellationForm
from apps.prudentials.defaults.models import CallNotice
from apps.prudentials.defaults.selectors import calls
from apps.prudentials.rules.defaults import deadlines
from apps.registration.models import Participant
from apps.registration.policies import members_and_operators


@allow(members_and_operators)
def call_list(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    filters = CallFilters(request.GET, calls.visible_to(user))
    context = {
        "filters": filters.form,
        "page": page_of(request, filters.qs),
        "over_limit": calls.over_limit(clock.now()) if user.is_operator else [],
    }
    return render(request, "defaults/calls.html", context)


@allow(operators)
def new_call(request: HttpRequest, participant_id: str) -> HttpResponse:
    """Shows the notice as it would be given, and then gives it."""
    participant, at, user = get_object_or_404(Participant, pk=participant_id), clock.now(), user_of(request)
    count_act(request)
    if request.method == "POST":
        call = services.issue_call_notice(participant.pk, at=at, by=user)
        messages.success(request, f"{call} is issued to {participant.pk}.")
        return redirect(call)
    with rehearsal():
        context = _facts(services.issue_call_notice(participant.pk, at=at, by=user), at)
    return render(request, "defaults/call.html", context | {"is_draft": True})


@allow(members_and_operators)
def call_detail(request: HttpRequest, call_id: int) -> HttpResponse:
    user, at = user_of(request), clock.now()
    call = get_object_or_404(calls.visible_to(user), pk=call_id)
    form = CancellationForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusal_on(form):
            services.cancel_call(call.pk, form.cleaned_data["reason"], at=at, by=user)
            return redirect(call)
    return render(request, "defaults/call.html", _facts(call, at) | {"form": form})


def _facts(call: CallNotice, at: datetime) -> dict[str, Any]:
    lines, provided = list(call.interim_lines.all()), calls.provided(call, at)
    given_date = deadlines.call_given_date(call.issued_at)
    return {
        "call": call,
        "lines": lines,
        "interim_total": sum((line.amount for line in lines), ZERO),
        "provided": provided,
        "short": provided.short_of(call.call_amount),
        "deemed_date": given_date if given_date != sydney_date(call.issued_at) else None,
        "event": call.default_events.first(),
    }
