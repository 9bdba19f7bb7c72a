"""The pages of a past day's bids. Each shows the rows that its `api` route lists."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

import msgspec
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import urlencode

from apps.bulletin.bids import forms
from apps.bulletin.bids.selectors import charts, days, lists
from apps.core import clock
from apps.core.access import allow, anyone
from apps.core.pages import page_of
from apps.registration import disclosure
from apps.registration.models import Participant, Unit

Context = dict[str, Any]
TABS = {
    "published-bids": "Stack",
    "published-final-bids": "Prices",
    "published-quantities": "Quantities",
    "published-rebids": "Rebids",
    "published-inflexibility": "Inflexibility",
    "published-targets": "Targets",
    "published-semi-scheduled": "Wind and solar",
    "published-irregularities": "Irregularities",
}
REBIDS_SHOWN = 8


@allow(anyone)
def stack(request: HttpRequest) -> HttpResponse:
    def contents(form: forms.DayForm) -> Context:
        offers = charts.Offers(form.choice)
        shown = offers.stack(form.cleaned_data["by"] or "price")
        rebids = lists.rebids(offers.choice)
        return {
            "stack": shown,
            "chart": msgspec.to_builtins(shown) | {"rebid_times": sorted({rebid.submitted_at for rebid in rebids})},
            "bids": offers.bids,
            "unit_count": len({bid.unit for bid in offers.bids}),
            "rebid_count": len(rebids),
            "late_count": sum(rebid.is_late for rebid in rebids),
            "rebids": rebids[-REBIDS_SHOWN:],
        }

    return _page(request, "stack", forms.StackForm, "api-published-stack", contents)


@allow(anyone)
def final_bids(request: HttpRequest) -> HttpResponse:
    return _table(request, "final-bids", forms.BidsForm, lambda form: lists.final_bids(form.choice))


@allow(anyone)
def quantities(request: HttpRequest) -> HttpResponse:
    return _table(
        request, "quantities", forms.QuantitiesForm, lambda form: lists.quantities(form.choice, form.cleaned_data["at"])
    )


@allow(anyone)
def rebids(request: HttpRequest) -> HttpResponse:
    return _table(
        request, "rebids", forms.RebidsForm, lambda form: lists.rebids(form.choice, form.cleaned_data["search"])
    )


@allow(anyone)
def inflexibility(request: HttpRequest) -> HttpResponse:
    return _table(request, "inflexibility", forms.PlantForm, lambda form: lists.inflexible(form.choice))


@allow(anyone)
def targets(request: HttpRequest) -> HttpResponse:
    return _table(
        request, "targets", forms.TargetsForm, lambda form: lists.unit_intervals(form.choice, form.cleaned_data["at"])
    )


@allow(anyone)
def semi_scheduled(request: HttpRequest) -> HttpResponse:
    def contents(form: forms.DayForm) -> Context:
        totals = lists.semi_scheduled(form.choice)
        return {"page": page_of(request, totals), "totals": msgspec.to_builtins(totals)}

    return _page(request, "semi_scheduled", forms.PlantForm, "api-published-semi-scheduled", contents)


@allow(anyone)
def irregularities(request: HttpRequest) -> HttpResponse:
    return _table(request, "irregularities", forms.DayForm, lambda form: lists.irregularities(form.choice))


def _table(
    request: HttpRequest, name: str, form_class: type[forms.DayForm], rows: Callable[[forms.DayForm], Any]
) -> HttpResponse:
    template, api = name.replace("-", "_"), f"api-published-{name}"
    return _page(request, template, form_class, api, lambda form: {"page": page_of(request, rows(form))})


def _page(
    request: HttpRequest,
    template: str,
    form_class: type[forms.DayForm],
    api: str,
    contents: Callable[[forms.DayForm], Context],
) -> HttpResponse:
    """`contents` is called only for a sound query about a public day."""
    form = form_class(request.GET, clock.now())
    context: Context = {"filters": form, "tabs": TABS, "last_public": disclosure.last_public_date(form.now)}
    if not form.is_valid():
        return render(request, "bids/base.html", context, status=400)
    choice = form.choice
    context |= {
        "choice": choice,
        "query": urlencode(msgspec.to_builtins(choice)),
        "day_before": choice.day - timedelta(days=1),
        "day_after": choice.day + timedelta(days=1),
        "unit_names": Unit.objects.values_list("duid", flat=True),
        "participant_names": Participant.objects.values_list("id", flat=True),
    }
    try:
        days.check_public(choice.day, form.now)
    except days.NotYetPublic as refusal:
        return render(request, "bids/base.html", context | {"withheld": str(refusal)})
    return render(request, f"bids/{template}.html", context | contents(form) | {"api": api})
