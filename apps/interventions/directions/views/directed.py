"""Directions, for the participants that receive them and the operator."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import clock
from apps.core.access import allow, user_of
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.interventions.directions import forms, selectors, services
from apps.interventions.directions.views.posting import count_if_posted, posted
from apps.registration import selectors as registration
from apps.registration.policies import members_and_operators

ACTS: dict[type, Callable[..., None]] = {
    forms.VaryForm: services.vary,
    forms.CancelForm: services.cancel,
    forms.UnableForm: services.acknowledge,
}


@allow(members_and_operators)
def directions(request: HttpRequest) -> HttpResponse:
    page = page_of(request, selectors.directions_visible_to(user_of(request)))
    return render(request, "directions/directions.html", {"page": page})


@allow(members_and_operators)
def direction(request: HttpRequest, direction_id: int) -> HttpResponse:
    count_if_posted(request)
    user, now = user_of(request), clock.now()
    shown = get_object_or_404(selectors.directions_visible_to(user), pk=direction_id)
    if posted(request, "acknowledge"):
        with refusal_as_message(request):
            services.acknowledge(shown, at=now, by=user)
        return redirect(request.path)
    vary = forms.VaryForm(posted(request, "vary"), initial={"mw": shown.mw, "end_at": shown.end_at})
    cancel, unable = forms.CancelForm(posted(request, "cancel")), forms.UnableForm(posted(request, "unable"))
    for form in (vary, cancel, unable):
        if form.is_valid():
            with refusal_on(form):
                ACTS[type(form)](shown, **form.cleaned_data, at=now, by=user)
                return redirect(request.path)
            shown.refresh_from_db()
    context = {
        "direction": shown,
        "is_running": shown.end_at > now and not shown.cancelled_at,
        "is_trader": shown.participant_id in registration.trading_participant_ids(user),
        "vary": vary,
        "cancel": cancel,
        "unable": unable,
        "steps": shown.steps.all(),
        "track": selectors.track_of(shown),
    }
    return render(request, "directions/direction.html", context)
