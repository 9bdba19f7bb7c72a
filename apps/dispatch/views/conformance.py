"""Instructions, and how well they were followed."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import clock
from apps.core.access import allow, user_of
from apps.core.pages import page_of, refusal_on
from apps.dispatch.filters import DepartureFilters, TargetFilters
from apps.dispatch.forms.conformance import DeclarationForm, StepForm
from apps.dispatch.selectors import conformance as selectors
from apps.dispatch.selectors import runs
from apps.dispatch.services import conformance as services
from apps.registration.policies import members, members_and_operators


@allow(members)
def instructions(request: HttpRequest) -> HttpResponse:
    filters = TargetFilters(request.GET, runs.targets_visible_to(user_of(request)))
    return render(
        request, "dispatch/instructions.html", {"filters": filters.form, "page": page_of(request, filters.qs)}
    )


@allow(members_and_operators)
def departures(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = DeclarationForm(request.POST or None) if user.is_operator else None
    if form and form.is_valid():
        with refusal_on(form):
            return redirect("departure", services.declare(**form.cleaned_data, at=clock.now(), by=user).pk)
    filters = DepartureFilters(request.GET, selectors.departures_visible_to(user))
    context = {"form": form, "filters": filters.form, "page": page_of(request, filters.qs)}
    return render(request, "dispatch/departures.html", context)


@allow(members_and_operators)
def departure(request: HttpRequest, departure_id: int) -> HttpResponse:
    user = user_of(request)
    shown = get_object_or_404(selectors.departures_visible_to(user), pk=departure_id)
    steps = services.steps_open_to(user, shown)
    form = StepForm(steps, request.POST or None) if steps else None
    if form and form.is_valid():
        with refusal_on(form):
            services.take_step(shown, **form.cleaned_data, at=clock.now(), by=user)
            return redirect("departure", shown.pk)
    context = {
        "departure": shown,
        "form": form,
        "steps": shown.steps.select_related("by"),
        "track": selectors.track_of(shown),
    }
    return render(request, "dispatch/departure.html", context)
