"""The public register of regions and interconnectors, and the operator's pages for the network."""

from typing import Any

import msgspec
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from apps.core import clock, market_time, rates
from apps.core.access import allow, anyone, operators, user_of
from apps.core.errors import Refused
from apps.core.pages import refusal_as_message, refusal_on
from apps.network import selectors
from apps.network.grid import forms, services
from apps.network.losses import services as losses
from apps.network.losses.views import UPLOADS_PER_MINUTE, refusal_on_file
from apps.network.models import ConnectionPoint, Interconnector, Region
from apps.network.rules import regression, uploads, years
from apps.network.rules.factors import PointKind


def _network() -> dict[str, Any]:
    rated = {line.id: line for line in selectors.interconnectors_at(clock.now())}
    lines = [(line, rated.get(line.id)) for line in Interconnector.objects.all()]
    return {"regions": Region.objects.all(), "lines": lines}


@allow(anyone)
def register(request: HttpRequest) -> HttpResponse:
    return render(request, "network/register.html", _network())


@allow(anyone)
def interconnector(request: HttpRequest, line_id: str) -> HttpResponse:
    line = get_object_or_404(Interconnector, pk=line_id)
    context = {"line": line, "ratings": selectors.ratings().filter(interconnector=line), "now": clock.now()}
    return render(request, "network/interconnector.html", context)


@allow(operators)
def set_up(request: HttpRequest) -> HttpResponse:
    action = request.POST.get("action", "")
    classes = {"region": forms.RegionForm, "line": forms.InterconnectorForm, "point": forms.PointForm}
    shown = {
        name: form_class(request.POST if name == action else None, auto_id=f"{name}_%s")
        for name, form_class in classes.items()
    }
    if (form := shown.get(action)) and form.is_valid():
        with refusal_on(form):
            return _add(request, action, form.cleaned_data)
    points = ConnectionPoint.objects.exclude(kind=PointKind.DISTRIBUTION).order_by("id")
    return render(request, "network/set_up.html", {**_network(), "forms": shown, "points": points})


def _add(request: HttpRequest, action: str, given: dict[str, Any]) -> HttpResponse:
    now, user, identifier = clock.now(), user_of(request), given.pop("id")
    if action == "region":
        region = services.add_region(identifier, given["name"], at=now, by=user)
        messages.success(request, f"{region} is added. Send its demand forecast or telemetry now.")
        return redirect("set-up-network")
    if action == "line":
        line = services.add_interconnector(identifier, **given, at=now, by=user)
        messages.success(request, f"{line} is added. It carries nothing until you rate it.")
        return redirect("rate-interconnector", line.id)
    point = services.add_point(identifier, **given, at=now, by=user)
    if point.kind == PointKind.VIRTUAL:
        return redirect("connection-point", point.id)
    messages.success(request, f"{point} is added. Enter its loss factor, so that a unit can be registered there.")
    return redirect(reverse("enter-loss-factors", query={"point": point.id}))


@allow(operators)
def rate(request: HttpRequest, line_id: str) -> HttpResponse:
    line, now = get_object_or_404(Interconnector, pk=line_id), clock.now()
    ratings = selectors.ratings().filter(interconnector=line)
    regressing, next_year = request.POST.get("action") == "regress", years.year_at(now) + 1
    initial = msgspec.structs.asdict(services.rating_of(ratings[0])) if ratings else {}
    initial["points_mw"] = " ".join(f"{mw:g}" for mw in initial.get("points_mw", ()))
    form = forms.RatingForm(None if regressing else request.POST or None, initial=initial)
    upload = forms.RegressionForm(
        *((request.POST, request.FILES) if regressing else ()), first=next_year, year=next_year
    )
    if form.is_valid():
        with refusal_on(form):
            stored = services.rate(line, form.rating(), form.cleaned_data["valid_from_at"], at=now, by=user_of(request))
            messages.success(request, f"The rating applies from {market_time.show(stored.valid_from_at)}.")
            return redirect("rate-interconnector", line.id)
    if upload.is_valid():
        with refusal_on_file(upload):
            return _regression(request, line, upload.cleaned_data, next_year)
    context = {"line": line, "ratings": ratings, "form": form, "upload": upload, "now": now}
    return render(request, "network/rate.html", context)


def _regression(request: HttpRequest, line: Interconnector, given: dict[str, Any], next_year: int) -> HttpResponse:
    rates.count(request, "uploads", UPLOADS_PER_MINUTE)
    fit = regression.fit(uploads.read_observations(given["file"].name, given["file"], selectors.region_ids()))
    form = forms.AdoptionForm(first=next_year, year=given["year"], initial=fit.coefficients())
    context = {"line": line, "fit": fit, "form": form, "sample": msgspec.to_builtins(fit.sample)}
    return render(request, "network/regression.html", context)


@allow(operators)
@require_POST
def adopt(request: HttpRequest, line_id: str) -> HttpResponse:
    line, now = get_object_or_404(Interconnector, pk=line_id), clock.now()
    form = forms.AdoptionForm(request.POST, first=years.year_at(now), year=years.year_at(now))
    with refusal_as_message(request):
        if not form.is_valid():
            raise Refused("That regression could not be read. Run it again.")
        services.adopt_equation(line, **form.cleaned_data, at=now, by=user_of(request))
        messages.success(request, f"The equation is adopted for {years.label(form.cleaned_data['year'])}.")
    return redirect("rate-interconnector", line.id)


@allow(operators)
def node_members(request: HttpRequest, point_id: str) -> HttpResponse:
    node, now = get_object_or_404(ConnectionPoint, pk=point_id, kind=PointKind.VIRTUAL), clock.now()
    members = node.members.order_by("-valid_from_at")
    this_year, initial = years.year_at(now), {"members": members[0].weights_mwh if members else {}}
    form = forms.MembersForm(request.POST or None, first=this_year, year=this_year + 1, initial=initial)
    if form.is_valid():
        given = form.cleaned_data
        with refusal_on(form):
            losses.set_members(node, given["year"], given["members"], given["reason"], at=now, by=user_of(request))
            messages.success(request, "The members are stored, and the node's factors are worked out again.")
            return redirect("connection-point", node.id)
    return render(request, "network/node.html", {"point": node, "form": form, "members": members})
