"""The public's view of regions' forecasts."""

from datetime import datetime, timedelta
from itertools import dropwhile
from typing import Any

import msgspec
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core import clock
from apps.core.access import allow, anyone
from apps.core.errors import Refused
from apps.core.pages import page_of
from apps.forecasting import forms, limits
from apps.forecasting.models import Measure
from apps.forecasting.rules.accuracy import scores
from apps.forecasting.selectors import accuracy, response, tables
from apps.forecasting.selectors.tables import Horizon


@allow(anyone)
def forecast(request: HttpRequest) -> HttpResponse:
    filters, now = forms.RegionFilter(request.GET), clock.now()
    region, horizon = filters.initial["region"], Horizon(filters.initial["horizon"])
    rows, fault = [], ""
    try:
        limits.count_forecast(request, horizon)
        rows = tables.region_rows(region, horizon, now) if region else []
    except Refused as refusal:
        fault = str(refusal)
    context = {
        "filters": filters,
        "fault": fault,
        "page": page_of(request, rows),
        "chart": [*recent_actuals(Measure.DEMAND, region, horizon, now), *rows],
        "peak": max(rows, key=lambda row: row["poe50_mw"], default=None),
        "lowest": min(rows, key=lambda row: row["poe50_mw"], default=None),
        "response": [row for row in response.published(now) if row["region"] == region],
    }
    return render(request, "forecasting/region.html", {**context, **filters.initial})


@allow(anyone)
def region_accuracy(request: HttpRequest) -> HttpResponse:
    filters = forms.AccuracyFilter(request.GET)
    context = accuracy_of(Measure(filters.initial["measure"]), filters.initial["region"], clock.now())
    return render(request, "forecasting/accuracy.html", {"filters": filters, **filters.initial, **context})


def recent_actuals(measure: Measure, subject: str, horizon: Horizon, at: datetime) -> tables.Rows:
    """What led up to a week's forecast."""
    if horizon != Horizon.WEEK:
        return []
    actuals_mw = accuracy.actuals_mw(measure, subject, at - timedelta(days=2), at)
    return [{"interval_end": end, "actual_mw": mw} for end, mw in actuals_mw.items()]


def accuracy_of(measure: Measure, subject: str, at: datetime) -> dict[str, Any]:
    outcomes = list(dropwhile(lambda outcome: not outcome.forecasts_mw, accuracy.outcomes(measure, subject, at)))
    return {"outcomes": msgspec.to_builtins(outcomes), "scores": msgspec.to_builtins(scores(outcomes))}
