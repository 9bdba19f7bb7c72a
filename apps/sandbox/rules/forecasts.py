"""Forecasts: what will happen, plus an error that grows with the time still to go."""

import math
from datetime import datetime, timedelta

import numpy as np

from apps.forecasting.rules.conversion import clear_sky_w_per_m2
from apps.sandbox.rules import demand, resource, weather
from apps.sandbox.rules.chance import drift
from apps.sandbox.rules.fleet import Plant
from apps.sandbox.rules.grid import Region

# The largest errors a day ahead, as shares of the true value.
DEMAND_ERROR, RESOURCE_ERROR = 0.05, 0.35
WIND_ERROR, CLOUD_ERROR = 0.2, 0.15
MOST_ERROR_GROWTH = 2.0


def demand_mw(seed: int, region: Region, at: datetime, *, made_at: datetime) -> float:
    error = DEMAND_ERROR * error_size(seed, region.id, at, made_at)
    return demand.demand_mw(seed, region, at) + error * region.demand_mw


def resource_mw(seed: int, plant: Plant, at: datetime, *, made_at: datetime, region: Region | None = None) -> float:
    error = RESOURCE_ERROR * error_size(seed, plant.duid, at, made_at)
    return min(resource.resource_mw(seed, plant, at, region) * (1 + error), plant.capacity_mw)


def wind_m_per_s(seed: int, region: Region, at: datetime, *, made_at: datetime) -> float:
    error = WIND_ERROR * error_size(seed, f"wind/{region.id}", at, made_at)
    return weather.wind_m_per_s(seed, region, region.id, at) * (1 + error)


def irradiance_w_per_m2(seed: int, region: Region, at: datetime, *, made_at: datetime) -> float:
    height = weather.sun_height(region, at)
    if not height:
        return 0.0
    error = CLOUD_ERROR * error_size(seed, f"cloud/{region.id}", at, made_at)
    clearness = min(weather.clearness(seed, region, region.id, at) * (1 + error), 1.0)
    return clearness * float(clear_sky_w_per_m2(np.array(height)))


def error_size(seed: int, subject: str, at: datetime, made_at: datetime) -> float:
    """From -1 to 1 a day ahead. It grows as the square root of the lead, for four days."""
    days_ahead = max((at - made_at) / timedelta(days=1), 0.0)
    growth = min(math.sqrt(days_ahead), MOST_ERROR_GROWTH)
    return growth * drift(seed, f"error/{subject}", at, 6)
