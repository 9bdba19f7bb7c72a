"""Pre-dispatch's pages."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import Any, TypeVar

import msgspec
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from apps.core import clock, market_time
from apps.core.access import allow, anyone, operators, user_of
from apps.core.pages import page_of, refusal_as_message
from apps.dispatch.crowds import shared_briefly
from apps.dispatch.predispatch import queries, services
from apps.dispatch.predispatch.models import Resolution
from apps.dispatch.predispatch.selectors import runs
from apps.dispatch.predispatch.tables import TABLES
from apps.dispatch.rules.predispatch.periods import HOUR, half_hour_start
from apps.dispatch.rules.predispatch.sensitivities import DEMAND_STEPS_MW, SensitivityRow
from apps.dispatch.selectors import runs as dispatch_runs
from apps.network import selectors as network
from apps.registration.policies import members_and_operators

FormT = TypeVar("FormT", bound=forms.Form)
ACTUALS_SHOWN = timedelta(hours=12)
SCENARIO_LABELS = [*(f"Demand {mw:+} MW" for mw in DEMAND_STEPS_MW.values()), "Largest unit lost"]


@allow(anyone)
@shared_briefly
def forecast(request: HttpRequest) -> HttpResponse:
    part = request.GET.get("table", "")
    part = part if part in TABLES else "regions"
    query = _asked(request, TABLES[part].query_class, region=_first_region())
    run, region = query.cleaned_data.get("run"), query.cleaned_data.get("region")
    published = runs.published_by(run)
    ahead = published.regions if request.GET.get("run") else runs.prices_ahead()
    charted = region or _first_region()
    context = {
        "filters": query,
        "run": run,
        "charted": charted,
        "tables": TABLES,
        "part": part,
        "table": TABLES[part],
        "table_template": f"predispatch/tables/{part}.html",
        "page": page_of(request, query.matching(getattr(published, part))),
        "chart": {
            "region": charted,
            "actual": _actual_prices(charted, (run and run.start_at) or clock.now()),
            "forecast": [_point(row) for row in ahead if row.region == charted],
        },
    }
    return render(request, "predispatch/forecast.html", context)


@allow(anyone)
def history(request: HttpRequest) -> HttpResponse:
    soon = market_time.show(half_hour_start(clock.now()) + HOUR)
    query = _asked(request, queries.HistoryQuery, region=_first_region(), interval_end=soon)
    context: dict[str, Any] = {"filters": query}
    if query.is_valid():
        region, end = query.cleaned_data["region"], market_time.interval_ending_by(query.cleaned_data["interval_end"])
        forecasts = runs.history(region, end)
        actual = dispatch_runs.current_prices().filter(region=region, interval_end_at=end).first()
        price = float(actual.energy) if actual else None
        chart = {"region": region, "forecasts": msgspec.to_builtins(forecasts), "actual": price}
        context |= {"end": end, "chart": chart, "page": page_of(request, forecasts[::-1])}
    return render(request, "predispatch/history.html", context)


@allow(anyone)
def sensitivities(request: HttpRequest) -> HttpResponse:
    region = request.GET.get("region") or _first_region()
    query = _asked(request, queries.SensitivityQuery, region=region, changed_region=region)
    run = query.cleaned_data.get("run")
    lines = _by_period(query.matching(runs.sensitivities_of(run)))
    first = lines[0][0] if lines else None
    charted = [line for line in lines if first and (line[0].region, line[0].changed_region) == _places(first)]
    chart = {
        "region": region,
        "scenarios": SCENARIO_LABELS,
        "periods": [
            {"interval_end": line[0].interval_end, "price": line[0].base_price, "prices": [row.price for row in line]}
            for line in charted
        ],
    }
    context = {"filters": query, "run": run, "first": first, "chart": chart, "page": page_of(request, lines)}
    return render(request, "predispatch/sensitivities.html", context)


@allow(anyone)
def changes(request: HttpRequest) -> HttpResponse:
    filters = queries.ChangeFilters(request.GET, runs.changes())
    context = {"filters": filters.form, "page": page_of(request, filters.qs), "criteria": runs.criteria_at(clock.now())}
    return render(request, "predispatch/changes.html", context)


@allow(members_and_operators)
def schedule(request: HttpRequest) -> HttpResponse:
    query = _asked(request, queries.ScheduleQuery)
    run = query.cleaned_data.get("run")
    own = runs.schedule_visible_to(user_of(request), run)
    duids = sorted({row.duid for row in own})
    query.fields["duid"].widget = forms.Select(choices=queries.ANY + [(duid, duid) for duid in duids])
    rows = query.matching(own)
    totals: dict[datetime, dict[str, Any]] = {}
    for row in rows:
        total = totals.setdefault(
            row.interval_end, {"interval_end": row.interval_end, "target_mw": 0, "available_mw": 0}
        )
        total["target_mw"] += row.target_mw
        total["available_mw"] += row.available_mw
    context = {
        "filters": query,
        "run": run,
        "page": page_of(request, rows),
        "switches": [row for row in rows if row.commit_at or row.decommit_at],
        "chart": list(totals.values()),
    }
    return render(request, "predispatch/schedule.html", context)


@allow(operators)
@require_http_methods(["GET", "HEAD", "POST"])
def run_list(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        with refusal_as_message(request):
            services.request_run(at=clock.now(), by=user_of(request))
            messages.success(request, "A 30-minute run will start in a moment.")
        return redirect("predispatch-runs")
    filters = queries.PredispatchRunFilters(request.GET, runs.runs())
    context = {
        "filters": filters.form,
        "page": page_of(request, filters.qs),
        "up": {resolution.label: runs.latest(resolution) for resolution in Resolution}
        | {"Sensitivities": runs.latest_with_sensitivities()},
    }
    return render(request, "predispatch/runs.html", context)


def _asked(request: HttpRequest, query_class: type[FormT], **defaults: str) -> FormT:
    """A cleaned query, with defaults for what the address leaves out."""
    query = query_class(defaults | request.GET.dict())
    query.is_valid()
    return query


def _first_region() -> str:
    return next(iter(network.region_ids()), "")


def _actual_prices(region: str, around: datetime) -> list[dict[str, Any]]:
    span = around - ACTUALS_SHOWN, around + 4 * ACTUALS_SHOWN
    prices = dispatch_runs.current_prices().filter(region=region, interval_end_at__range=span).reverse()
    return [
        {"interval_end": end, "price": float(price)} for end, price in prices.values_list("interval_end_at", "energy")
    ]


def _point(row: Any) -> dict[str, Any]:
    return {name: getattr(row, name) for name in ("interval_end", "price", "demand_mw", "available_mw")}


def _places(row: SensitivityRow) -> tuple[str, str]:
    return row.region, row.changed_region


def _by_period(rows: list[SensitivityRow]) -> list[list[SensitivityRow]]:
    """A line of scenarios for each period, region priced and region changed."""
    lines = defaultdict(list)
    for row in rows:
        lines[row.interval_end, *_places(row)].append(row)
    return list(lines.values())
