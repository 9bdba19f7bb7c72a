"""Why this price, why this target, and what if. A what-if's changes live in its address, so it can be shared."""

from datetime import timedelta
from typing import Any

import msgspec
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import urlencode

from apps.core import clock, market_time, rates
from apps.core.access import allow, anyone
from apps.core.json_files import convert, read_json
from apps.core.market_time import INTERVAL
from apps.core.pages import refusal_on
from apps.core.products import Service
from apps.dispatch.api.studies import UPLOADS_PER_MINUTE, study_case
from apps.dispatch.engine.changes import Change
from apps.dispatch.forms.studies import CHANGE_FORMS, DemandForm, IntervalForm, UploadForm
from apps.dispatch.pricing import selectors as pricing
from apps.dispatch.selectors import cases, explanations, runs
from apps.dispatch.selectors.cases import OpenCase
from apps.dispatch.services import uploads


@allow(anyone)
def explore(request: HttpRequest) -> HttpResponse:
    latest = runs.last_interval_end()
    chooser = IntervalForm(request.GET or None, initial={"interval_end": latest})
    if chooser.is_valid():
        interval_end = market_time.interval_ending_by(chooser.cleaned_data["interval_end"])
        if runs.current_prices().filter(interval_end_at=interval_end).exists():
            return redirect("why-price", interval_end)
        chooser.add_error("interval_end", "That interval has no prices.")
    upload = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if upload.is_valid():
        with refusal_on(upload):
            rates.count(request, "uploads", UPLOADS_PER_MINUTE)
            return redirect("why-price", uploads.upload_case(**upload.cleaned_data).key)
    published = runs.prices_on(market_time.trading_date_at(clock.now()) - timedelta(days=1))
    context = {
        "chooser": chooser,
        "upload": upload,
        "latest": latest,
        "highest": published.order_by("-energy").first(),
        "lowest": published.order_by("energy").first(),
    }
    return render(request, "dispatch/studies/explore.html", context)


@allow(anyone)
def why_price(request: HttpRequest, key: str) -> HttpResponse:
    case = study_case(request, key)
    region = request.GET.get("region") or case.given.regions[0].id
    service = convert(request.GET.get("service") or Service.ENERGY, Service, "service")
    why = explanations.why_price(case, region, service)
    context: dict[str, Any] = {"why": why, "services": list(Service), "chart": _chart(why.stack, why.price)}
    trail = pricing.published_trail(case.run, region)
    context |= (
        {"published": trail.prices[service], "steps": trail.steps_of(service)} if trail else {"published": why.price}
    )
    return render(request, "dispatch/studies/price.html", context | _about(request, case))


@allow(anyone)
def why_target(request: HttpRequest, key: str, duid: str) -> HttpResponse:
    case = study_case(request, key)
    why = explanations.why_target(case, duid)
    context = {"why": why, "chart": _chart(why.stack, why.regional_price)}
    return render(request, "dispatch/studies/target.html", context | _about(request, case))


@allow(anyone)
def what_if(request: HttpRequest, key: str) -> HttpResponse:
    case = study_case(request, key)
    if case.is_confidential:
        return render(request, "dispatch/studies/what_if.html", _about(request, case))
    changes = convert(read_json(request.GET.get("changes", "[]").encode(), "The address"), list[Change], "changes")
    form_class = CHANGE_FORMS.get(request.GET.get("kind", ""), DemandForm)
    form = form_class(case.given, request.GET if "add" in request.GET else None)
    if form.is_valid():
        with refusal_on(form):
            explanations.what_if(case, [*changes, form.change()])
            return redirect(_address([*changes, form.change()], form.kind))
    context = {
        "form": form,
        "forms": [
            {"title": each.title, "kind": kind, "url": _address(changes, kind)} for kind, each in CHANGE_FORMS.items()
        ],
        "changes_json": msgspec.json.encode(changes).decode(),
        "changes": [
            (msgspec.to_builtins(change), _address(changes[:index] + changes[index + 1 :], form.kind))
            for index, change in enumerate(changes)
        ],
        "comparison": explanations.what_if(case, changes) if changes else None,
    }
    return render(request, "dispatch/studies/what_if.html", context | _about(request, case))


def _address(changes: list[Change], kind: str) -> str:
    return "./?" + urlencode({"kind": kind, "changes": msgspec.json.encode(changes).decode()})


def _chart(stack: object, price: float) -> dict[str, Any]:
    return {"stack": msgspec.to_builtins(stack), "price": price}


def _about(request: HttpRequest, case: OpenCase) -> dict[str, Any]:
    """What the heading of every study page needs."""
    if case.run is None:
        return {"case": case}
    context: dict[str, Any] = {"case": case}
    for name, end in {
        "earlier": case.run.interval_end_at - INTERVAL,
        "later": case.run.interval_end_at + INTERVAL,
    }.items():
        if runs.runs().filter(interval_end_at=end).exists():
            context[name] = request.path.replace(case.key, cases.key_of(end), 1)
    return context
