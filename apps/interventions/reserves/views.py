from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from apps.core import clock
from apps.core.access import allow, anyone, operators, user_of
from apps.core.pages import page_of
from apps.interventions.reserves import reporting, selectors
from apps.interventions.reserves.forms import ReserveNeedForm
from apps.registration import selectors as registration
from apps.registration.policies import members_and_operators


@allow(operators)
def desk(request: HttpRequest) -> HttpResponse:
    user, at = user_of(request), clock.now()
    need = ReserveNeedForm(request.GET if "mw" in request.GET else None)
    need.fit(None, user, at)
    context = {
        "calls": selectors.current_calls(at),
        "page": page_of(request, selectors.contracts_visible_to(user)),
        "need": need,
        "order": selectors.least_cost_order(**need.cleaned_data, at=at) if need.is_valid() else None,
    }
    return render(request, "reserves/desk.html", context)


@allow(members_and_operators)
def own(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    context = {
        "calls": selectors.current_calls(clock.now()),
        "page": page_of(request, selectors.contracts_visible_to(user)),
        "may_offer": bool(registration.trading_participant_ids(user)),
    }
    return render(request, "reserves/own.html", context)


@allow(members_and_operators)
def contract(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    found = get_object_or_404(selectors.contracts_visible_to(user), pk=pk)
    context = {
        "contract": found,
        "activations": selectors.activations().filter(contract=found),
        "is_ready": any(not each.is_used for each in found.pre_activations.all()),
        "is_trader": found.participant_id in registration.trading_participant_ids(user),
    }
    return render(request, "reserves/contract.html", context)


@allow(anyone)
def public(request: HttpRequest) -> HttpResponse:
    weeks = reporting.weekly_costs()
    context = {
        "calls": selectors.current_calls(clock.now()),
        "page": page_of(request, selectors.activations()),
        "weeks": weeks,
        "years": reporting.years(weeks),
    }
    return render(request, "reserves/public.html", context)


@allow(anyone)
def report(request: HttpRequest, pk: int) -> HttpResponse:
    reported = get_object_or_404(selectors.activations().exclude(reported_at=None), pk=pk)
    return render(request, "reserves/report.html", {"activation": reported})
