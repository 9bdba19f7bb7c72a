"""Pages for invoking and revoking sets, and for the automatic clamps."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from apps.core import clock, market_settings, market_time
from apps.core.access import allow, operators, user_of
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.dispatch.constraint_filters import InvocationFilters, ResidueFilters
from apps.dispatch.forms.constraints import EndForm, InvocationForm
from apps.dispatch.models import Invocation
from apps.dispatch.selectors import constraint_studies, constraints, residues
from apps.dispatch.services import invocations
from apps.dispatch.services.residues import THRESHOLD


@allow(operators)
def invocation_list(request: HttpRequest) -> HttpResponse:
    now = clock.now()
    filters = InvocationFilters(request.GET, constraints.invocations(now))
    context = {
        "unfinished": constraints.unfinished_invocations(now),
        "filters": filters.form,
        "page": page_of(request, filters.qs),
    }
    return render(request, "dispatch/constraints/invocations.html", context)


@allow(operators)
def invoke(request: HttpRequest) -> HttpResponse:
    """The first submission shows the effect. The second invokes, if it is still for the set that was shown."""
    now = clock.now()
    form = InvocationForm(request.POST or None, initial=request.GET.dict(), earliest=constraints.earliest_change(now))
    context: dict[str, object] = {"form": form}
    if form.is_valid():
        given = form.cleaned_data
        with refusal_on(form):
            if request.POST.get("confirm") == given["set_id"]:
                invocation = invocations.invoke(**given, at=now, by=user_of(request))
                messages.success(request, f"{given['set_id']} is invoked.")
                return redirect("invocation", invocation.pk)
            invocations.check(given["set_id"], given["from_at"], given["to_at"], given["outage_id"], at=now)
            context["shown"] = given["set_id"]
            context["effect"] = constraint_studies.effect_of(
                given["set_id"], given["from_at"], given["outage_id"], at=now
            )
    return render(request, "dispatch/constraints/invoke.html", context)


@allow(operators)
def invocation_detail(request: HttpRequest, invocation_id: int) -> HttpResponse:
    now = clock.now()
    invocation = get_object_or_404(constraints.invocations(now), pk=invocation_id)
    form = EndForm(request.POST or None, initial={"to_at": invocation.valid_to_at})
    if form.is_valid():
        with refusal_on(form):
            invocations.amend_end(invocation_id, form.cleaned_data["to_at"], at=now, by=user_of(request))
            messages.success(request, "The end is changed.")
            return redirect("invocation", invocation_id)
    earliest = constraints.earliest_change(now)
    context = {
        "invocation": invocation,
        "invocations": [invocation],
        "form": form,
        "earliest": earliest,
        "unfinished": constraints.unfinished_invocations(now).filter(pk=invocation_id).exists(),
        "definitions": constraints.held_by(invocation.constraint_set_id, earliest),
    }
    return render(request, "dispatch/constraints/invocation.html", context)


@allow(operators)
@require_POST
def revoke(request: HttpRequest, invocation_id: int) -> HttpResponse:
    get_object_or_404(Invocation, pk=invocation_id)
    now = clock.now()
    with refusal_as_message(request):
        invocation = invocations.revoke(invocation_id, at=now, by=user_of(request))
        since = market_time.show(constraints.earliest_change(now))
        messages.success(request, f"{invocation.constraint_set_id} is revoked from {since}.")
    return redirect("invocations")


@allow(operators)
def residue_list(request: HttpRequest) -> HttpResponse:
    now = clock.now()
    filters = ResidueFilters(request.GET, residues.history())
    context = {
        "totals": residues.running_totals(now),
        "threshold": market_settings.values_at(now).get(THRESHOLD),
        "filters": filters.form,
        "page": page_of(request, filters.qs),
    }
    return render(request, "dispatch/constraints/residues.html", context)
