"""The latest telemetry and forecasts."""

from datetime import datetime

from apps.core.market_time import INTERVAL
from apps.forecasting.models import Forecast, ForecastKind, LatestReading
from apps.forecasting.rules.telemetry import Quantity, Reading, Source, Telemetry


def telemetry_at(at: datetime) -> Telemetry:
    rows = LatestReading.objects.values_list("source", "subject", "quantity", "value", "measured_at")
    readings = {
        (source, subject, quantity): Reading(Source(source), subject, Quantity(quantity), value, measured_at)
        for source, subject, quantity, value, measured_at in rows
    }
    return Telemetry(at, readings)


def forecasts_mw(kind: ForecastKind, interval_end: datetime) -> dict[str, float]:
    """The newest forecast for an interval, by region or unit."""
    covering = Forecast.objects.filter(
        kind=kind, first_interval_end_at__lte=interval_end, last_interval_end_at__gte=interval_end
    )
    rows = covering.order_by("made_at", "id").values_list("subject", "first_interval_end_at", "values_mw")
    return {subject: values[(interval_end - first) // INTERVAL] for subject, first, values in rows}
