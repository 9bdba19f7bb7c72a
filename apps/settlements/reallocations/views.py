"""Pages on which two participants, and the operator, make and end a reallocation."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import clock, rates
from apps.core.access import allow, user_of
from apps.core.billing_time import DAY, WEEK, day_at, week_start
from apps.core.frozen import Frozen
from apps.core.pages import page_of, refusal_on
from apps.registration import selectors as registration
from apps.registration.policies import members, members_and_operators
from apps.settlements.reallocations import checks, forms, selectors, services
from apps.settlements.reallocations.models import Reallocation
from apps.settlements.rules import reallocation as rules


class Act(Frozen, frozen=True):
    service: Callable[..., Reallocation]
    form: type[Form]
    button: str
    effect: str


ACTS = {
    "agree": Act(services.agree, Form, "Agree", "Once the operator registers it, only both of you can end it."),
    "decline": Act(services.decline, forms.DeclineForm, "Decline", "The proposal closes, and nothing moves."),
    "withdraw": Act(services.withdraw, Form, "Withdraw", "The request closes, and nothing moves."),
    "register": Act(services.register, forms.RegisterForm, "Register", "It will count in settlement and prudentials."),
    "refuse": Act(services.refuse, forms.RefuseForm, "Refuse", "The request closes, and nothing moves."),
    "terminate": Act(services.terminate, Form, "Terminate", "It stops once both parties ask. What has moved stays."),
    "deregister": Act(
        services.deregister, forms.DeregisterForm, "Deregister", "It stops for good from the next interval to start."
    ),
    "reverse": Act(
        services.reverse, forms.ReverseForm, "Propose a reversal", "An opposite request, which the other must agree to."
    ),
}


@allow(members_and_operators)
def reallocation_list(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    filters = forms.ReallocationFilters(request.GET, selectors.visible_to(user, clock.now()))
    context = {
        "filters": filters.form,
        "page": page_of(request, filters.qs),
        "own": registration.trading_participant_ids(user),
    }
    return render(request, "reallocations/list.html", context)


@allow(members)
def propose(request: HttpRequest) -> HttpResponse:
    """The value is shown first, and the proposal is sent by a second press."""
    user, now = user_of(request), clock.now()
    own, sunday = registration.trading_participant_ids(user), week_start(day_at(now)) + WEEK
    initial = {"credited": next(iter(own), ""), "first_day": sunday, "last_day": sunday + WEEK - DAY}
    form = forms.ProposalForm(request.POST or None, initial=initial)
    context: dict[str, Any] = {"form": form, "own": own}
    if form.is_valid():
        terms = form.terms()
        with refusal_on(form):
            rates.count(request, "reallocations", checks.MOST_PER_MINUTE)
            proposer = checks.proposer_for(user, terms)
            if request.POST.get("action") == "propose":
                made = services.propose(proposer, terms, form.cleaned_data["reference"], at=now, by=user)
                messages.success(request, f"It is sent to {made.counterparty_id} to agree or decline.")
                return redirect("reallocation", made.pk)
            checks.check_proposal(proposer, terms, now)
            context |= _worth(terms, now) | {"agree_by_at": rules.lodging_deadline(terms.first_day)}
    return render(request, "reallocations/propose.html", context)


@allow(members_and_operators)
def reallocation_detail(request: HttpRequest, number: int) -> HttpResponse:
    user, now, action = user_of(request), clock.now(), request.POST.get("action", "")
    reallocation = get_object_or_404(selectors.visible_to(user, now), pk=number)
    initial = {"first_day": max(reallocation.first_day, min(day_at(now), reallocation.last_day))}
    offered = {
        name: ACTS[name].form(request.POST if name == action else None, auto_id=f"{name}_%s", initial=initial)
        for name in selectors.actions_open_to(user, reallocation, now)
    }
    if action and action not in offered:
        messages.error(request, "That is not open to you now. This is how the request stands.")
    elif action and offered[action].is_valid():
        with refusal_on(offered[action]):
            rates.count(request, "reallocations", checks.MOST_PER_MINUTE)
            outcome = ACTS[action].service(number, **offered[action].cleaned_data, at=now, by=user)
            return redirect("reallocation", outcome.pk)
    context = {
        **_worth(reallocation.terms, now, reallocation.ends_at),
        "reallocation": reallocation,
        "own": registration.trading_participant_ids(user),
        "acts": [(name, ACTS[name], form) for name, form in offered.items()],
        "reversal": selectors.live_reversal(reallocation, now),
    }
    return render(request, "reallocations/detail.html", context)


def _worth(terms: rules.Terms, at: datetime, ends_at: datetime | None = None) -> dict[str, Any]:
    hourly_rates = [float(value * rules.INTERVALS_PER_HOUR) for value in rules.interval_values(terms)]
    return {
        "terms": terms,
        "value": selectors.valuation(terms, at, ends_at),
        "shape": {"unit": "MW" if terms.basis == rules.Basis.ENERGY else "$/h", "rates": hourly_rates},
    }
