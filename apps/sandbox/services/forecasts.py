"""Issues the demo's forecasts of demand, weather, wind and sun."""

import zlib
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta

from apps.core.market_time import INTERVAL
from apps.forecasting import services as forecasting
from apps.forecasting.models import ForecastKind
from apps.forecasting.rules.series import HALF_HOUR, Series, half_hour_by
from apps.forecasting.services.forecasts import prune_forecasts
from apps.registration.selectors import units_at
from apps.sandbox import selectors
from apps.sandbox.models import Demo
from apps.sandbox.rules import forecasts, grid
from apps.sandbox.scenarios.selectors import world_forecast

HORIZON_INTERVALS = 6
HOUR = timedelta(hours=1)
NEAR, FAR, FAR_EVERY = timedelta(hours=8), timedelta(days=8, hours=12), timedelta(hours=6)
REGIONAL: dict[ForecastKind, Callable[..., float]] = {
    ForecastKind.DEMAND: forecasts.demand_mw,
    ForecastKind.WIND_SPEED: forecasts.wind_m_per_s,
    ForecastKind.IRRADIANCE: forecasts.irradiance_w_per_m2,
}


def feed(interval_end: datetime) -> None:
    """Whenever the five-minute forecasts run out, renews them and the next hours'; and every six hours, the week's.

    News of a spell, or of load that is shed, renews them all at once.
    """
    demo = Demo.objects.select_for_update().first()
    if demo is None:
        return
    at = interval_end - INTERVAL
    world = world_forecast(at)
    regions, spells = world.regions(at), world.spells(at)
    basis = zlib.crc32(repr(spells).encode()) if spells else 0
    if basis == demo.forecast_basis and _is_covered(demo, interval_end):
        return
    is_weeks_turn = at.timestamp() % FAR_EVERY.total_seconds() < HALF_HOUR.total_seconds()
    if is_weeks_turn or demo.forecast_to_at != at or basis != demo.forecast_basis:
        prune_forecasts(at)
        for kind in REGIONAL:
            step = HALF_HOUR if kind == ForecastKind.DEMAND else HOUR
            _issue_regional(demo.seed, regions.values(), kind, half_hour_by(at), step, FAR, at)
    for kind in REGIONAL:
        _issue_regional(demo.seed, regions.values(), kind, half_hour_by(at), HALF_HOUR, NEAR, at)
    _issue_regional(
        demo.seed, regions.values(), ForecastKind.DEMAND, interval_end, INTERVAL, HORIZON_INTERVALS * INTERVAL, at
    )
    ends = [interval_end + ahead * INTERVAL for ahead in range(HORIZON_INTERVALS)]
    farms = []
    for plant in selectors.plants_as_built(units_at(at)):
        if plant.is_intermittent:
            region = regions[plant.region]
            values_mw = (forecasts.resource_mw(demo.seed, plant, end, made_at=at, region=region) for end in ends)
            farms.append(Series(plant.duid, interval_end, tuple(round(mw, 2) for mw in values_mw)))
    forecasting.record_forecasts(ForecastKind.INTERMITTENT, farms, at=at, by=None)
    Demo.objects.update(forecast_to_at=ends[-1], forecast_basis=basis)


def _is_covered(demo: Demo, interval_end: datetime) -> bool:
    return demo.forecast_to_at is not None and interval_end <= demo.forecast_to_at


def _issue_regional(
    seed: int,
    regions: Iterable[grid.Region],
    kind: ForecastKind,
    first: datetime,
    step: timedelta,
    reach: timedelta,
    at: datetime,
) -> None:
    ends = [first + ahead * step for ahead in range(reach // step)]
    series = []
    for region in regions:
        values = tuple(round(REGIONAL[kind](seed, region, end, made_at=at), 2) for end in ends)
        series.append(Series(region.id, first, values, step // timedelta(minutes=1)))
    forecasting.record_forecasts(kind, series, at=at, by=None)
