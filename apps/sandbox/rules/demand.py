"""What a region's customers draw from the market."""

import math
from datetime import datetime, timedelta

from apps.core.market_time import in_market_time
from apps.sandbox.rules import spells, weather
from apps.sandbox.rules.chance import drift
from apps.sandbox.rules.grid import Region

# Consumption in each hour from midnight, as a percentage of the day's mean.
HOURLY_PERCENT = (
    *(89, 84, 80, 78, 79, 83, 92, 102, 105, 104, 103, 102),
    *(102, 103, 104, 107, 112, 118, 122, 120, 114, 107, 101, 95),
)
WEEKEND_DROP = 0.07
COOLING_ABOVE_C, HEATING_BELOW_C = 21.0, 18.0
BUILDINGS_LAG = timedelta(hours=1.5)


def demand_mw(seed: int, region: Region, at: datetime) -> float:
    """Consumption less rooftop solar, and whatever a spell adds or sheds."""
    return consumption_mw(seed, region, at) - rooftop_solar_mw(seed, region, at) + spells.extra_mw(region.spells, at)


def consumption_mw(seed: int, region: Region, at: datetime) -> float:
    hour = weather.solar_hour(region, at)
    usual = 1 + region.daily_swing * (daily_shape(hour) - 1)
    if in_market_time(at - timedelta(hours=3)).weekday() >= 5:
        usual -= WEEKEND_DROP * _awake(hour)
    felt_c = weather.temperature_c(seed, region, at - BUILDINGS_LAG)
    comfort = cooling_share(region, felt_c) + heating_share(region, felt_c, hour)
    wobble = 0.006 * drift(seed, f"demand/{region.id}", at, 0.3)
    return region.demand_mw * (usual + comfort + wobble)


def rooftop_solar_mw(seed: int, region: Region, at: datetime) -> float:
    sunshine = weather.sun_height(region, at)
    return region.rooftop_mw * sunshine * weather.clearness(seed, region, region.id, at)


def daily_shape(hour: float) -> float:
    """Consumption at a time of day, as a multiple of the day's mean."""
    whole = math.floor(hour)
    before, after = HOURLY_PERCENT[whole % 24], HOURLY_PERCENT[(whole + 1) % 24]
    return (before + (hour - whole) * (after - before)) / 100


def cooling_share(region: Region, temperature_c: float) -> float:
    return region.cooling * max(temperature_c - COOLING_ABOVE_C, 0.0)


def heating_share(region: Region, temperature_c: float, hour: float) -> float:
    """Heaters run mostly when people get up and when they come home."""
    at_home = 0.15 + 0.35 * _around(hour, 7.5, 1.8) + 1.7 * _around(hour, 18.5, 2.6)
    return region.heating * max(HEATING_BELOW_C - temperature_c, 0.0) * at_home


def _awake(hour: float) -> float:
    return _around(hour, 12, 6)


def _around(hour: float, centre: float, width: float) -> float:
    hours_away = (hour - centre + 12) % 24 - 12
    return math.exp(-((hours_away / width) ** 2))
