"""Issues the demo's forecasts of demand, wind and sun."""

from datetime import datetime

from apps.core.market_time import INTERVAL
from apps.forecasting import services as forecasting
from apps.forecasting.models import ForecastKind
from apps.forecasting.rules.series import Series
from apps.registration.selectors import units_at
from apps.sandbox import selectors
from apps.sandbox.models import Demo
from apps.sandbox.rules import forecasts, grid

HORIZON_INTERVALS = 6


def feed(interval_end: datetime) -> None:
    """Forecasts the next half hour, whenever the last forecasts have run out."""
    demo = Demo.objects.select_for_update().first()
    if demo is None or _is_covered(demo, interval_end):
        return
    at = interval_end - INTERVAL
    ends = [interval_end + ahead * INTERVAL for ahead in range(HORIZON_INTERVALS)]
    demand, intermittent = [], []
    for region in grid.regions().values():
        values_mw = [forecasts.demand_mw(demo.seed, region, end, made_at=at) for end in ends]
        demand.append(_series(region.id, interval_end, values_mw))
    for plant in selectors.plants_as_built(units_at(at)):
        if plant.is_intermittent:
            values_mw = [forecasts.resource_mw(demo.seed, plant, end, made_at=at) for end in ends]
            intermittent.append(_series(plant.duid, interval_end, values_mw))
    forecasting.record_forecasts(ForecastKind.DEMAND, demand, at=at, by=None)
    forecasting.record_forecasts(ForecastKind.INTERMITTENT, intermittent, at=at, by=None)
    Demo.objects.update(forecast_to_at=ends[-1])


def _is_covered(demo: Demo, interval_end: datetime) -> bool:
    return demo.forecast_to_at is not None and interval_end <= demo.forecast_to_at


def _series(subject: str, first_interval_end: datetime, values_mw: list[float]) -> Series:
    return Series(subject, first_interval_end, tuple(round(mw, 2) for mw in values_mw))
