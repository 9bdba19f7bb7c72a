"""The latest telemetry and forecasts."""

from datetime import datetime

from apps.core.market_time import INTERVAL
from apps.forecasting.models import ForecastKind
from apps.forecasting.selectors.demand import DemandForecaster
from apps.forecasting.selectors.farms import FarmForecaster
from apps.forecasting.selectors.telemetry import telemetry_at, telemetry_status

__all__ = ["forecasts_mw", "telemetry_at", "telemetry_status"]


def forecasts_mw(kind: ForecastKind, interval_end: datetime) -> dict[str, float]:
    """Demand by region or intermittent generation by unit, for dispatch: what was supplied, or else the model's.

    One is left out if the model has nothing current to go on, so that dispatch warns of it.
    """
    forecaster = DemandForecaster if kind == ForecastKind.DEMAND else FarmForecaster
    return forecaster([interval_end], interval_end - INTERVAL).for_dispatch()
