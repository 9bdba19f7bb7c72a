"""Forecasts: what will happen, plus an error that grows with the time still to go."""

import math
from datetime import datetime, timedelta

from apps.sandbox.rules import demand, resource
from apps.sandbox.rules.chance import drift
from apps.sandbox.rules.fleet import Plant
from apps.sandbox.rules.grid import Region

# The largest errors a day ahead, as shares of the true value.
DEMAND_ERROR, RESOURCE_ERROR = 0.05, 0.35
MOST_ERROR_GROWTH = 2.0


def demand_mw(seed: int, region: Region, at: datetime, *, made_at: datetime) -> float:
    error = DEMAND_ERROR * _error(seed, region.id, at, made_at)
    return demand.demand_mw(seed, region, at) + error * region.demand_mw


def resource_mw(seed: int, plant: Plant, at: datetime, *, made_at: datetime) -> float:
    error = RESOURCE_ERROR * _error(seed, plant.duid, at, made_at)
    return min(resource.resource_mw(seed, plant, at) * (1 + error), plant.capacity_mw)


def _error(seed: int, subject: str, at: datetime, made_at: datetime) -> float:
    """From -1 to 1 a day ahead. It grows as the square root of the lead, for four days."""
    days_ahead = max((at - made_at) / timedelta(days=1), 0.0)
    growth = min(math.sqrt(days_ahead), MOST_ERROR_GROWTH)
    return growth * drift(seed, f"error/{subject}", at, 6)
