"""Outages of facilities."""

from collections.abc import Callable

from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core.access import allow, anyone, user_of
from apps.core.forms import posted
from apps.core.models import User
from apps.core.pages import page_of, refusal_on
from apps.registration.policies import members_and_operators
from apps.wem.facilities.acting import acting
from apps.wem.facilities.doors import day_asked
from apps.wem.facilities.filters import OutageFilters, OwnOutageFilters
from apps.wem.facilities.forms import outages as forms
from apps.wem.facilities.forms.fields import offer_codes
from apps.wem.facilities.models import OutageVersion, Status
from apps.wem.facilities.selectors import latest_facilities
from apps.wem.facilities.selectors import outages as selectors
from apps.wem.facilities.services import outages as services
from apps.wem.facilities.views.register import participants_acted_for
from apps.wem.rules.standing import Outage

STEPS: dict[str, tuple[str, type[Form], Callable[..., OutageVersion]]] = {
    "decide": ("Decide", forms.DecisionForm, services.decide),
    "end": ("Change the end", forms.EndForm, services.end),
    "correct": ("Correct", forms.CorrectionForm, services.correct),
    "withdraw": ("Withdraw", forms.WithdrawalForm, services.withdraw),
}


@allow(anyone)
def outages(request: HttpRequest) -> HttpResponse:
    filters = OutageFilters(request.GET, selectors.public_outages())
    context = {"filters": filters.form, "page": page_of(request, filters.qs)}
    return render(request, "wem/facilities/outages.html", context)


@allow(members_and_operators)
def desk(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    owners = participants_acted_for(user)
    codes = [code for code, held in latest_facilities(day_asked(request)).items() if held.participant in owners]
    form = forms.OutageForm(posted(request), auto_id="new_%s")
    offer_codes(form, "facility", codes)
    if form.is_valid():
        with refusal_on(form):
            facts, who = dict(form.cleaned_data), acting(request)
            reason = facts.pop("reason")
            return redirect(services.lodge(Outage(**facts, known_at=who["at"]), reason=reason, **who))
    filters = OwnOutageFilters(request.GET, selectors.outages_for(user))
    context = {"form": form if codes else None, "filters": filters.form, "page": page_of(request, filters.qs)}
    return render(request, "wem/facilities/outage_desk.html", context)


@allow(members_and_operators)
def outage(request: HttpRequest, number: int) -> HttpResponse:
    user = user_of(request)
    current = get_object_or_404(selectors.outages_for(user), number=number)
    initial = {name: getattr(current, name) for name in ("end_at", "kind", "mw", "refund_payable")}
    steps = []
    for act, (title, form_class, service) in STEPS.items():
        form = form_class(posted(request, act), initial=initial, auto_id=f"{act}_%s")
        if form.is_valid():
            with refusal_on(form):
                return redirect(service(number, **form.cleaned_data, **acting(request)))
        if form.is_bound or act in _open_steps(current, user):
            steps.append((act, title, form))
    context = {"outage": current, "versions": selectors.history_of(number), "steps": steps}
    return render(request, "wem/facilities/outage.html", context)


def _open_steps(current: OutageVersion, user: User) -> set[str]:
    by_status = {Status.REQUESTED: {"decide", "withdraw"}, Status.APPROVED: {"end", "correct", "withdraw"}}
    steps = by_status.get(Status(current.status), set())
    if user.is_operator:
        return steps
    return steps & {"end", "withdraw"} if current.participant_id in participants_acted_for(user) else set()
