"""What the wind and sun would let a farm produce."""

from datetime import datetime

from apps.forecasting.rules.conversion import ConversionModel
from apps.registration.rules.units import Fuel
from apps.sandbox.rules import grid, weather
from apps.sandbox.rules.fleet import Plant

CUT_IN_M_PER_S, RATED_M_PER_S = 3.0, 12.0
FARM_EFFICIENCY = 0.93


def resource_mw(seed: int, plant: Plant, at: datetime, region: grid.Region | None = None) -> float:
    """`region` is the plant's own, with any spells."""
    region = region or grid.regions()[plant.region]
    return plant.capacity_mw * farm_share(seed, region, plant.duid, plant.technology.fuel, at)


def farm_share(seed: int, region: grid.Region, site: str, fuel: Fuel, at: datetime) -> float:
    """The share of its capacity that a farm could produce."""
    if fuel != Fuel.SOLAR:
        return FARM_EFFICIENCY * wind_share(weather.wind_m_per_s(seed, region, site, at))
    height = weather.sun_height(region, at)
    return FARM_EFFICIENCY * tracker_share(height) * weather.clearness(seed, region, site, at) if height else 0.0


def conversion_model(plant: Plant) -> ConversionModel:
    """What the farm's owner tells the market of it. It is close to the truth, but not the same."""
    region = grid.regions()[plant.region]
    if plant.technology.fuel == Fuel.SOLAR:
        return ConversionModel(
            region.latitude, region.longitude, losses_percent=15, panel_ratio=1.0, mean_clearness_percent=85
        )
    curve = tuple((speed, round(100 * wind_share(speed), 1)) for speed in (*range(3, 13), 25))
    losses_percent = round(100 * (1 - FARM_EFFICIENCY))
    return ConversionModel(region.latitude, region.longitude, losses_percent, curve, weather.MEAN_WIND_M_PER_S)


def wind_share(speed_m_per_s: float) -> float:
    """A wind farm's power curve, from 0 to 1."""
    above_cut_in = (speed_m_per_s - CUT_IN_M_PER_S) / (RATED_M_PER_S - CUT_IN_M_PER_S)
    return min(max(above_cut_in, 0.0), 1.0) ** 1.7


def tracker_share(sun_height: float) -> float:
    """Panels that follow the sun are well lit soon after it rises, and gain slowly from there."""
    return min(2 * sun_height, 0.65 + 0.3 * sun_height)
