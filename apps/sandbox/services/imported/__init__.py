"""Supplies each interval of an imported market with what the world would."""

from datetime import datetime

from django.urls import reverse

from apps.core import alerts, clock, market_time
from apps.core.frozen import pack, unpack
from apps.core.market_time import INTERVAL
from apps.dispatch.selectors import runs
from apps.operations.archives import selectors as archives
from apps.sandbox.models import ImportedRun
from apps.sandbox.rules.hindsight import Actuals
from apps.sandbox.services.imported import constraints, forecasts, telemetry

ALERT = "archives-gap"


def feed(interval_end: datetime) -> None:
    """Feeding an interval again changes nothing."""
    if archives.market() is None:
        return
    progress, is_first = ImportedRun.objects.select_for_update().get_or_create(id=1)
    if progress.fed_to_at == interval_end:
        return
    at = interval_end - INTERVAL
    carries_on = progress.fed_to_at == at == runs.last_interval_end() and progress.forecast_to_at is not None
    if not carries_on or market_time.period_of(interval_end) == 1:
        _tell_of_gap(interval_end)
    if not carries_on:
        forecasts.supply_history(at)
    actuals = unpack(progress.actuals, Actuals) if carries_on and progress.actuals else None
    if actuals is None or actuals.last_interval_end < interval_end:
        actuals = forecasts.look_ahead(interval_end)
        progress.actuals = pack(actuals) if actuals else None
        progress.forecast_to_at = actuals.last_interval_end if actuals else None
    if actuals is not None:
        forecasts.issue(actuals, interval_end)
        telemetry.record(interval_end, carries_on=carries_on)
    constraints.apply(interval_end, is_first=is_first)
    if progress.forecast_to_at in (None, interval_end):
        _stop_if_demand_ends(interval_end)
    progress.fed_to_at = interval_end
    progress.save()


def _tell_of_gap(interval_end: datetime) -> None:
    at = interval_end - INTERVAL
    if gap := archives.gap_at(interval_end):
        alerts.raise_alert(ALERT, gap, at=at, link=reverse("imports"))
    else:
        alerts.withdraw(ALERT, at=at)


def _stop_if_demand_ends(interval_end: datetime) -> None:
    if not archives.intervals_with_demand(interval_end + INTERVAL, 1):
        clock.pause(by=None)
        message = f"The clock was paused. {archives.gap_at(interval_end + INTERVAL)} Import more, or set the clock."
        alerts.raise_alert(ALERT, message, at=interval_end - INTERVAL, link=reverse("imports"))
