"""The intensity index, its factors, and the operator's page for setting them."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.bulletin.history.models import EmissionFactor
from apps.bulletin.history.moments import day_of, moment_of
from apps.bulletin.history.selectors import emissions, snapshots
from apps.bulletin.history.services import factors
from apps.bulletin.history.views import presenting
from apps.bulletin.history.views.statistics import day_navigation
from apps.bulletin.rules.history.emissions import together
from apps.bulletin.rules.history.readings import WHOLE_MARKET
from apps.bulletin.rules.history.windows import DAY
from apps.core import clock, market_time
from apps.core.access import allow, anyone, operators, user_of
from apps.core.pages import page_of, refusal_on


class FactorForm(forms.Form):
    duid = forms.CharField(label="Unit", max_length=20, widget=forms.TextInput(attrs={"list": "duids"}))
    tonnes_per_mwh = forms.FloatField(label="Factor, t CO₂-e/MWh")
    from_date = forms.DateField(label="From trading day", widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))
    source = forms.CharField(max_length=factors.LONGEST_SOURCE, widget=forms.TextInput(attrs={"size": 44}))


@allow(anyone)
def index(request: HttpRequest) -> HttpResponse:
    moment = moment_of(request.GET, emissions.SPANS[0], emissions.SPANS)
    daily = emissions.daily(moment.window)
    market = daily.get(WHOLE_MARKET, {})
    times = [day.isoformat() for day in market]
    indexes, tonnes = [], []
    for region, days in daily.items():
        token = "text" if region == WHOLE_MARKET else f"region-{region}"
        values = [days[day].index if day in days else None for day in market]
        indexes.append(presenting.series(region, token, values, places=4))
        if region != WHOLE_MARKET:
            tonnes.append(presenting.series(region, token, (days[d].tonnes if d in days else 0 for d in market), "bar"))
    rows = [(day, market[day], [days.get(day) for days in daily.values()]) for day in reversed(market)]
    context = {
        "totals": {region: together(days.values()) for region, days in daily.items()},
        "whole": together(market.values()),
        "page": page_of(request, rows),
        "charts": [
            presenting.chart_of("Intensity index", "t/MWh", times, indexes),
            presenting.chart_of("Emissions", "t", times, tonnes),
        ],
    }
    return render(request, "history/emissions.html", context | presenting.navigation(moment, emissions.SPANS))


@allow(anyone)
def factor_table(request: HttpRequest) -> HttpResponse:
    day = day_of(request.GET, usual=market_time.trading_date_at(clock.now()))
    rows = snapshots.matching(emissions.factors(day), request.GET.get("q", ""))
    return render(request, "history/factors.html", {"page": page_of(request, rows)} | day_navigation(day, DAY))


@allow(operators)
def set_factor(request: HttpRequest) -> HttpResponse:
    now = clock.now()
    today = market_time.trading_date_at(now)
    initial = {"from_date": today, "duid": request.GET.get("duid", "")}
    form = FactorForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        with refusal_on(form):
            factor = factors.set_factor(**form.cleaned_data, at=now, by=user_of(request))
            messages.success(request, f"{factor.unit_id} has its new factor from {factor.from_date}.")
            return redirect("set-emission-factors")
    units = emissions.factors(today)
    context = {
        "form": form,
        "units": units,
        "unrated": [unit for unit in units if unit["tonnes_per_mwh"] is None],
        "page": page_of(request, EmissionFactor.objects.select_related("entered_by")),
    }
    return render(request, "history/set_factors.html", context)
