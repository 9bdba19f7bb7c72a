"""Taking in telemetry, forecasts and what they are made from."""

from apps.forecasting.services.forecasts import record_forecasts
from apps.forecasting.services.telemetry import record_telemetry

__all__ = ["record_forecasts", "record_telemetry"]
