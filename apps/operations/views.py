"""The operator's console."""

from datetime import timedelta

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from apps.core import alerts, clock, market_settings, market_time
from apps.core.access import allow, operators, user_of
from apps.core.models import Alert
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.dispatch.selectors import runs
from apps.network import selectors as network
from apps.operations import selectors, services
from apps.operations.filters import AuditFilters
from apps.operations.forms import ClockForm, SettingForm

RUNS_SHOWN = 15
SPEEDS = (1, 10, 60, 300, 1500)


@allow(operators)
def console(request: HttpRequest) -> HttpResponse:
    context = {
        "alerts": alerts.open_alerts(),
        "runs": runs.runs_with_prices()[:RUNS_SHOWN],
        "last_day": selectors.last_day_of_runs(),
        "regions": network.region_ids(),
        "speeds": SPEEDS,
    }
    return render(request, "operations/console.html", context)


@allow(operators)
@require_POST
def control_clock(request: HttpRequest) -> HttpResponse:
    form = ClockForm(request.POST)
    if form.is_valid():
        given = {name: value for name, value in form.cleaned_data.items() if value is not None}
        with refusal_as_message(request):
            services.control_clock(**given, by=user_of(request))
    for field, errors in form.errors.items():
        messages.error(request, f"{field.capitalize()}: {errors[0]}")
    return redirect("console")


@allow(operators)
@require_POST
def acknowledge_alert(request: HttpRequest, alert_id: int) -> HttpResponse:
    alerts.acknowledge(get_object_or_404(Alert, pk=alert_id), at=clock.now(), by=user_of(request))
    return redirect("console")


@allow(operators)
def settings(request: HttpRequest) -> HttpResponse:
    now = clock.now()
    tomorrow = market_time.trading_day_start(market_time.trading_date_at(now) + timedelta(days=1))
    form = SettingForm(request.POST or None, initial={"valid_from_at": tomorrow})
    if form.is_valid():
        with refusal_on(form):
            setting = market_settings.change(**form.cleaned_data, at=now, by=user_of(request))
            messages.success(request, f"The new value applies from {market_time.show(setting.valid_from_at)}.")
            return redirect("settings")
    versions = [(market_settings.DEFINITIONS[setting.key], setting) for setting in selectors.setting_versions()]
    return render(request, "operations/settings.html", {"form": form, "versions": versions})


@allow(operators)
def audit_trail(request: HttpRequest) -> HttpResponse:
    filters = AuditFilters(request.GET, selectors.audit_trail())
    return render(request, "operations/audit.html", {"filters": filters.form, "page": page_of(request, filters.qs)})
