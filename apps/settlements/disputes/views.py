"""Pages for raising and following disputes."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import clock, rates
from apps.core.access import allow, user_of
from apps.core.billing_time import day_at
from apps.core.pages import page_of, refusal_on
from apps.registration.policies import members_and_operators
from apps.registration.selectors import trading_participant_ids
from apps.settlements.disputes import forms, selectors, services

ACTS: dict[str, Any] = {
    "reply": services.reply,
    "withdraw": services.withdraw,
    "uphold": services.uphold,
    "dismiss": services.dismiss,
    "join": services.join,
    "recalculate": services.recalculate,
}


@allow(members_and_operators)
def dispute_list(request: HttpRequest) -> HttpResponse:
    filters = forms.DisputeFilters(request.GET, selectors.visible_to(user_of(request)))
    return render(request, "disputes/list.html", {"filters": filters.form, "page": page_of(request, filters.qs)})


@allow(members_and_operators)
def raise_dispute(request: HttpRequest, statement_id: int) -> HttpResponse:
    user, now = user_of(request), clock.now()
    statement = get_object_or_404(selectors.disputable_statements(user), pk=statement_id)
    form, limits = forms.NoticeForm(request.POST or None, statement), selectors.limits(statement)
    if form.is_valid():
        with refusal_on(form):
            rates.count(request, "dispute-posts", services.ACTS_PER_MINUTE)
            return redirect("dispute", services.raise_dispute(statement, **form.cleaned_data, at=now, by=user).pk)
    context = {
        "statement": statement,
        "form": form,
        "limits": limits,
        "today": day_at(now),
        "is_in_time": any(day_at(now) <= limit.last_date for limit in limits.values()),
        "may_raise": statement.participant_id in trading_participant_ids(user),
        "earlier": selectors.disputes().filter(statement=statement),
    }
    return render(request, "disputes/raise.html", context)


@allow(members_and_operators)
def dispute(request: HttpRequest, dispute_id: int) -> HttpResponse:
    user, action = user_of(request), request.POST.get("action", "")
    found = get_object_or_404(selectors.visible_to(user), pk=dispute_id)
    if action and action not in ACTS:
        raise PermissionDenied
    reply = forms.ReplyForm(request.POST if action not in ("", "join", "recalculate") else None)
    join = forms.JoinForm(request.POST if action == "join" else None, auto_id="join_%s")
    form = {"join": join, "recalculate": Form(request.POST)}.get(action, reply)
    if form.is_valid():
        with refusal_on(form):
            rates.count(request, "dispute-posts", services.ACTS_PER_MINUTE)
            ACTS[action](found, **form.cleaned_data, at=clock.now(), by=user)
            return redirect("dispute", found.pk)
        found.refresh_from_db()
    context = {
        "dispute": found,
        "party": selectors.party_of(user, found),
        "sees_amounts": selectors.sees_amounts(user, found),
        "recalculation": selectors.last_recalculation(found),
        "reply": reply,
        "join": join,
        "refusals": form.non_field_errors(),
    }
    return render(request, "disputes/dispute.html", context)
