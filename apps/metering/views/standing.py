"""The operator's pages for standing data."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django import forms as django_forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.billing_time import day_at, day_start
from apps.core.pages import refusal_on
from apps.metering import forms, uploads
from apps.metering.selectors import access, register
from apps.metering.services import standing

UNREGISTERED_SHOWN = 100


class Action(NamedTuple):
    """A form, and what to do with its clean data. `perform` says what was done."""

    form: type[django_forms.Form]
    perform: Callable[[dict[str, Any]], str]


@allow(operators)
def standing_data(request: HttpRequest) -> HttpResponse:
    who: dict[str, Any] = {"at": clock.now(), "by": user_of(request)}

    def load(data: dict[str, Any]) -> str:
        outcome = uploads.load_register(request, data["file"])
        return f"Meters: {outcome.added:,} added, {outcome.changed:,} changed, {outcome.unchanged:,} unchanged."

    def add_area(data: dict[str, Any]) -> str:
        return f"Added {standing.add_local_area(data.pop('id'), **data, **who)}."

    def transfer(data: dict[str, Any]) -> str:
        parties = data["from_participant"].pk, data["to_participant"].pk
        return f"Meters transferred: {standing.transfer_all(*parties, data['valid_from_at'], **who):,}."

    actions = {
        "meter": Action(forms.MeterForm, lambda data: f"Added {standing.add_meter(**data, **who)}."),
        "file": Action(forms.RegisterFileForm, load),
        "area": Action(forms.LocalAreaForm, add_area),
        "transfer": Action(forms.TransferForm, transfer),
    }
    shown, is_done = _forms(request, actions)
    if is_done:
        return redirect("meter-standing")
    strays = register.unregistered()
    context = {"forms": shown, "areas": register.local_areas(), "strays": strays[:UNREGISTERED_SHOWN]}
    return render(request, "metering/standing.html", context | {"stray_count": len(strays)})


@allow(operators)
def change_meter(request: HttpRequest, nmi: str) -> HttpResponse:
    reach = access.seen_by(user_of(request))
    meter = register.meter_within(reach, nmi)

    def change(service: Callable[..., object], said: str) -> Callable[[dict[str, Any]], str]:
        def perform(data: dict[str, Any]) -> str:
            service(meter, **data, at=clock.now(), by=user_of(request))
            return f"{meter} is {said}."

        return perform

    actions = {
        "assign": Action(forms.AssignmentForm, change(standing.assign, "assigned")),
        "place": Action(forms.PlacementForm, change(standing.place, "moved")),
        "retire": Action(forms.DatedForm, change(standing.retire, "retired")),
    }
    shown, is_done = _forms(request, actions)
    if is_done:
        return redirect("meter", nmi)
    history = {"placements": register.placements_of(meter), "terms": register.terms_of(meter, reach)}
    return render(request, "metering/change.html", {"meter": meter, "forms": shown, **history})


def _forms(request: HttpRequest, actions: dict[str, Action]) -> tuple[dict[str, django_forms.Form], bool]:
    """Performs the action that was posted, if any. Gives every form, and whether that went through."""
    initial = {"valid_from_at": day_start(day_at(clock.now()))}
    shown = {name: action.form(prefix=name, initial=initial) for name, action in actions.items()}
    if (name := request.POST.get("action", "")) in actions:
        form = shown[name] = actions[name].form(request.POST, request.FILES, prefix=name)
        if form.is_valid():
            with refusal_on(form):
                messages.success(request, actions[name].perform(dict(form.cleaned_data)))
                return shown, True
    return shown, False
