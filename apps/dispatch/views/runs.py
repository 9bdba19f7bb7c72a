"""The operator's pages about runs."""

from datetime import datetime

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from apps.core import clock
from apps.core.access import allow, operators
from apps.core.market_time import INTERVAL
from apps.core.pages import page_of
from apps.core.products import Service
from apps.dispatch.filters import RunFilters
from apps.dispatch.pricing import selectors as pricing
from apps.dispatch.selectors import runs
from apps.dispatch.services.revisions import TIME_TO_REPLACE
from apps.network import selectors as network


@allow(operators)
def run_list(request: HttpRequest) -> HttpResponse:
    filters = RunFilters(request.GET, runs.runs_with_prices())
    context = {"filters": filters.form, "page": page_of(request, filters.qs), "regions": network.region_ids()}
    return render(request, "dispatch/runs.html", context)


@allow(operators)
def run_detail(request: HttpRequest, interval_end: datetime) -> HttpResponse:
    run = get_object_or_404(runs.runs_with_prices(), interval_end_at=interval_end)
    result = runs.result_of(run)
    constraints = result.constraints if result else {}
    context = {
        "run": run,
        "is_open_to_review": clock.now() <= run.ran_at + TIME_TO_REPLACE,
        "changed": pricing.changed_prices(interval_end - INTERVAL, interval_end),
        "services": list(Service),
        "before": runs.runs().filter(interval_end_at=interval_end - INTERVAL).first(),
        "after": runs.runs().filter(interval_end_at=interval_end + INTERVAL).first(),
        "violations": result.violations if result else (),
        "relaxed": result.relaxed_constraints if result else (),
        "binding": {name: outcome for name, outcome in constraints.items() if outcome.marginal_value},
        "flows": run.flows.order_by("interconnector_id"),
        "units": run.units.order_by("unit_id"),
    }
    return render(request, "dispatch/run.html", context)
