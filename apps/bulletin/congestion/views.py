"""The pages of the congestion information resource (NER 3.7A)."""

from collections.abc import Callable
from typing import Any

import msgspec
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import urlencode

from apps.bulletin.congestion import forms, outages, selectors
from apps.core import clock, market_time
from apps.core.access import allow, anyone
from apps.core.pages import page_of
from apps.registration import disclosure

Context = dict[str, Any]
TABS = {
    "congestion": "Binding",
    "congestion-intervals": "By interval",
    "congestion-violations": "Violations",
    "congestion-mispricing": "Mis-pricing",
    "congestion-outages": "Outages",
}
DEAREST_SHOWN = 10


@allow(anyone)
def binding(request: HttpRequest) -> HttpResponse:
    def contents(form: forms.WindowForm) -> Context:
        rows = selectors.constraint_totals(form.window, **form.filters)
        return {
            "page": page_of(request, rows),
            "bound": sum(row.binding_hours > 0 for row in rows),
            "violated": sum(row.violated_hours > 0 for row in rows),
            "outage_count": len(outages.outages(form.now)),
            "api": "api-congestion-constraints",
        }

    return _page(request, "binding", forms.TotalsForm, contents)


@allow(anyone)
def intervals(request: HttpRequest) -> HttpResponse:
    return _table(request, "intervals", forms.OutcomesForm, selectors.outcomes)


@allow(anyone)
def violations(request: HttpRequest) -> HttpResponse:
    return _table(request, "violations", forms.ViolationsForm, selectors.violations)


@allow(anyone)
def mispricing(request: HttpRequest) -> HttpResponse:
    return _table(request, "mispricing", forms.MispricingForm, selectors.mispricing)


@allow(anyone)
def constraint(request: HttpRequest, constraint_id: str) -> HttpResponse:
    def contents(form: forms.WindowForm) -> Context:
        points = selectors.history(constraint_id, form.window)
        version = selectors.definition(constraint_id, form.window)
        dearest = sorted((point for point in points if point.binding_hours), key=lambda point: -point.marginal_value)
        return {
            "name": constraint_id,
            "version": version,
            "named": selectors.named_by(version),
            "total": selectors.constraint_total(constraint_id, form.window),
            "dearest": dearest[:DEAREST_SHOWN],
            "chart": {"points": msgspec.to_builtins(points), "daily": form.window.is_long},
            "source": reverse("api-congestion-constraint", args=[constraint_id]),
        }

    selectors.check_known(constraint_id, clock.now())
    return _page(request, "constraint", forms.WindowForm, contents)


@allow(anyone)
def outage_list(request: HttpRequest) -> HttpResponse:
    form = forms.OutagesForm(request.GET)
    context: Context = {"filters": form, "tabs": TABS}
    if not form.is_valid():
        return render(request, "congestion/base.html", context, status=400)
    rows: Any = outages.outages(clock.now(), **form.cleaned_data)
    context |= {"page": page_of(request, rows), "api": "api-congestion-outages"}
    return render(request, "congestion/outages.html", context)


def _table(
    request: HttpRequest, name: str, form_class: type[forms.WindowForm], rows: Callable[..., Any]
) -> HttpResponse:
    def contents(form: forms.WindowForm) -> Context:
        return {"page": page_of(request, rows(form.window, **form.filters)), "api": f"api-congestion-{name}"}

    return _page(request, name, form_class, contents)


def _page(
    request: HttpRequest,
    template: str,
    form_class: type[forms.WindowForm],
    contents: Callable[[forms.WindowForm], Context],
) -> HttpResponse:
    form = form_class(request.GET, clock.now())
    context: Context = {"filters": form, "tabs": TABS}
    if not form.is_valid():
        return render(request, "congestion/base.html", context, status=400)
    asked, last_public = form.asked, disclosure.last_public_interval(form.now)
    context |= {
        "window": form.window,
        "query": urlencode({name: request.GET[name] for name in forms.WindowForm.base_fields if request.GET.get(name)}),
        "earlier": _moved(form, -1),
        "later": _moved(form, 1) if asked.last < last_public else None,
        "last_public": last_public,
    }
    if asked.last > last_public:
        context["withheld_until"] = disclosure.public_from(market_time.trading_date_of(asked.last))
    return render(request, f"congestion/{template}.html", context | contents(form))


def _moved(form: forms.WindowForm, lengths: int) -> dict[str, str | None]:
    """The query of the range before or after."""
    asked = form.asked
    first, last = (market_time.show(end + lengths * asked.length) for end in asked.ends)
    return {"at": last, "since": first if form.cleaned_data["since"] else None}
