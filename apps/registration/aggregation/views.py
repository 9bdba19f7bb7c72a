"""Pages for applying to aggregate, deciding, and the public register."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import clock, market_time
from apps.core.access import allow, anyone, user_of
from apps.core.business_days import business_days_after
from apps.core.pages import page_of, refusal_on
from apps.registration import selectors as registration
from apps.registration.aggregation import forms, selectors, services
from apps.registration.aggregation.models import Aggregation, AggregationStatus
from apps.registration.policies import members, members_and_operators
from apps.registration.rules import aggregation as rules
from apps.registration.rules.aggregation import Member


@allow(anyone)
def register(request: HttpRequest) -> HttpResponse:
    filters = forms.RegisterFilters(request.GET, selectors.register(clock.now()))
    return render(request, "aggregation/register.html", {"filters": filters.form, "page": page_of(request, filters.qs)})


@allow(members_and_operators)
def application_list(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    filters = forms.AggregationFilters(request.GET, selectors.visible_to(user, clock.now()))
    context = {"filters": filters.form, "page": page_of(request, filters.qs)}
    return render(request, "aggregation/list.html", context | {"may_apply": registration.trading_participant_ids(user)})


@allow(members)
def apply(request: HttpRequest) -> HttpResponse:
    user, now = user_of(request), clock.now()
    held = registration.units_at(now, participants=registration.trading_participant_ids(user))
    units = {duid: unit for duid, unit in held.items() if unit.products()}
    suggested = business_days_after(market_time.first_open_trading_date(now), services.BUSINESS_DAYS_TO_DECIDE + 1)
    form = forms.ApplicationForm(request.POST or None, units=units.values(), initial={"start_date": suggested})
    context: dict[str, Any] = {"form": form, "units": units.values(), "ticked": request.POST.getlist("units")}
    if form.is_valid():
        given = form.cleaned_data
        participant = units[given["units"][0]].participant
        with refusal_on(form):
            if request.POST.get("action") == "apply":
                aggregation = services.apply(participant, **given, at=now, by=user)
                messages.success(request, f"It is lodged. The operator must decide by {aggregation.due_date}.")
                return redirect("aggregation", aggregation.pk)
            examined = services.examine(participant, given["duid"], given["units"], given["start_date"], at=now)
            context |= {**_aggregate(examined), "checks": rules.checks(examined)}
    return render(request, "aggregation/apply.html", context)


def _aggregate(examined: Sequence[Member]) -> dict[str, Any]:
    return {"members": examined, "lead": rules.largest(examined), "capability": rules.capability_of(examined)}


@allow(members_and_operators)
def application(request: HttpRequest, aggregation_id: int) -> HttpResponse:
    user, now, action = user_of(request), clock.now(), request.POST.get("action", "")
    aggregation = get_object_or_404(selectors.visible_to(user, now), pk=aggregation_id)
    offered = _forms(request, aggregation, now)
    if action and action not in offered:
        raise PermissionDenied
    if action and offered[action].is_valid():
        act: Any = {
            "approve": services.approve,
            "refuse": services.refuse,
            "withdraw": services.withdraw,
            "end": services.end,
        }
        with refusal_on(offered[action]):
            act[action](aggregation_id, **offered[action].cleaned_data, at=now, by=user)
            return redirect("aggregation", aggregation_id)
    context = {
        **_aggregate(selectors.members_of(aggregation)),
        "aggregation": aggregation,
        "checks": selectors.checks_of(aggregation),
        "history": selectors.history(aggregation),
        "forms": offered,
    }
    return render(request, "aggregation/application.html", context)


def _forms(request: HttpRequest, aggregation: Aggregation, at: datetime) -> dict[str, Form]:
    """What this user may do with it now."""

    def bound(action: str) -> dict[str, Any]:
        return {"data": request.POST if request.POST.get("action") == action else None, "auto_id": f"{action}_%s"}

    user, earliest = user_of(request), market_time.first_open_trading_date(at)
    is_pending, offered = aggregation.status == AggregationStatus.PENDING, dict[str, Form]()
    if is_pending and user.is_operator:
        offered["approve"] = forms.ApprovalForm(
            **bound("approve"),
            checks=selectors.checks_of(aggregation),
            may_waive=not rules.are_ancillary_loads(selectors.members_of(aggregation)),
            initial={"start_date": max(aggregation.start_date, earliest)},
        )
        offered["refuse"] = forms.RefusalForm(**bound("refuse"))
    if is_pending and selectors.acts_for(user, aggregation):
        offered["withdraw"] = Form(**bound("withdraw"))
    is_open_ended = aggregation.status == AggregationStatus.APPROVED and not aggregation.end_date
    if is_open_ended and (user.is_operator or selectors.acts_for(user, aggregation)):
        offered["end"] = forms.EndForm(**bound("end"), initial={"end_date": earliest})
    return offered
