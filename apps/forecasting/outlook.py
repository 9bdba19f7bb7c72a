"""Forecasts for any horizon, for pre-dispatch, PASA and studies of reliability."""

from collections.abc import Sequence
from datetime import date, datetime

import numpy as np

from apps.forecasting.rules.outlook import DemandOutlook, ResponseStep
from apps.forecasting.rules.sampling import Climate, RegionClimate, Resource
from apps.forecasting.rules.series import HALF_HOURS_PER_DAY, half_hours_of, instant_of
from apps.forecasting.selectors import response
from apps.forecasting.selectors.demand import DemandForecaster
from apps.forecasting.selectors.farms import FarmForecaster
from apps.network import selectors as network
from apps.registration.rules.units import Fuel

BY_DAY = (-1, HALF_HOURS_PER_DAY)


def demand(ends: Sequence[datetime], *, at: datetime) -> dict[str, DemandOutlook]:
    """By region, with a value for each interval end. Refuses if a region has nothing to forecast from."""
    forecaster = DemandForecaster(ends, at)
    found = {}
    for region in network.region_ids():
        columns = (*forecaster.levels_mw(region), forecaster.non_scheduled_mw(region))
        high_mw, middle_mw, low_mw, allowance_mw = (tuple(mw.tolist()) for mw in columns)
        crossed = forecaster.levels_cross(region, columns[1])
        found[region] = DemandOutlook(high_mw, middle_mw, low_mw, allowance_mw, crossed)
    return found


def intermittent(ends: Sequence[datetime], *, at: datetime) -> dict[str, tuple[float, ...]]:
    """The unconstrained output of every semi-scheduled unit, by DUID (NER 3.7B)."""
    forecaster = FarmForecaster(ends, at)
    return {duid: tuple(forecaster.forecast_mw(farm).tolist()) for duid, farm in forecaster.farms.items()}


def demand_response(at: datetime) -> dict[str, tuple[ResponseStep, ...]]:
    """Demand side participation by region, cheapest first. Each step adds to those before it (NER 3.7D)."""
    return response.steps(at)


def sample_days(dates: Sequence[date], seed: int, *, at: datetime) -> Climate:
    """A picklable description of these trading days' weather, free of Django.

    `.draw(n)` gives the nth possible run of them: by region, `demand_mw`, `wind_mw` and `solar_mw`, each an array
    of days by the 48 half hours from 04:00. Dates next to each other in the list tend to share a spell.
    """
    ends = [instant_of(time) for time in half_hours_of(dates).ravel().tolist()]
    loads, farms = DemandForecaster(ends, at), FarmForecaster(ends, at)
    regions = {}
    for region in network.region_ids():
        high_mw, middle_mw, low_mw = (mw.reshape(BY_DAY) for mw in loads.levels_mw(region))
        wind, solar = (_resource(farms, fuel, region) for fuel in (Fuel.WIND, Fuel.SOLAR))
        regions[region] = RegionClimate(high_mw, middle_mw, low_mw, wind, solar)
    return Climate(tuple(dates), seed, regions)


def _resource(forecaster: FarmForecaster, fuel: Fuel, region: str) -> Resource:
    expected_mw = forecaster.totals_mw(fuel, region)
    most_mw = np.zeros(len(expected_mw))
    for farm in forecaster.farms_of(fuel, region):
        most_mw += farm.capacity_mw * farm.available_share(forecaster.times) * forecaster.climatology.shares(farm)[1]
    return Resource(expected_mw.reshape(BY_DAY), np.maximum(most_mw, expected_mw).reshape(BY_DAY))
