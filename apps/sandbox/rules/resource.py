"""What the wind and sun would let a farm produce."""

from datetime import datetime

from apps.registration.rules.units import Fuel
from apps.sandbox.rules import grid, weather
from apps.sandbox.rules.fleet import Plant

CUT_IN_M_PER_S, RATED_M_PER_S = 3.0, 12.0
FARM_EFFICIENCY = 0.93


def resource_mw(seed: int, plant: Plant, at: datetime) -> float:
    region = grid.regions()[plant.region]
    if plant.technology.fuel == Fuel.WIND:
        share = wind_share(weather.wind_m_per_s(seed, region, plant.duid, at))
    else:
        share = tracker_share(weather.sun_height(region, at))
        share *= weather.clearness(seed, region, plant.duid, at)
    return plant.capacity_mw * FARM_EFFICIENCY * share


def wind_share(speed_m_per_s: float) -> float:
    """A wind farm's power curve, from 0 to 1."""
    above_cut_in = (speed_m_per_s - CUT_IN_M_PER_S) / (RATED_M_PER_S - CUT_IN_M_PER_S)
    return min(max(above_cut_in, 0.0), 1.0) ** 1.7


def tracker_share(sun_height: float) -> float:
    """Panels that follow the sun are well lit soon after it rises, and gain slowly from there."""
    return min(2 * sun_height, 0.65 + 0.3 * sun_height)
