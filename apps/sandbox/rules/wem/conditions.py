"""Load, wind and sun in the south-west, and System Management's forecasts of them."""

from collections.abc import Callable, Collection
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache, lru_cache, partial

from msgspec.structs import replace

from apps.registration.rules.units import Fuel
from apps.sandbox.rules import grid, resource, weather
from apps.sandbox.rules.chance import drift
from apps.sandbox.rules.wem.fleet import World
from apps.wem.rules import wem_time
from apps.wem.rules.facilities.series import UNKNOWN
from apps.wem.rules.standing import Facility, Kind, Series, SystemForecast
from apps.wem.rules.stem.capability import LOADS

# The share of their capacity that customers use at each hour from midnight, before rooftop solar.
USE = (
    *(0.52, 0.49, 0.47, 0.46, 0.47, 0.50, 0.56, 0.62, 0.65, 0.66, 0.67, 0.68),
    *(0.69, 0.70, 0.71, 0.73, 0.75, 0.78, 0.80, 0.79, 0.75, 0.69, 0.62, 0.56),
)
ROOFTOP_SOLAR, WEEKEND_USE, SMELTER_USE = 0.39, 0.93, 0.9
SPELLS, SEASONS = 0.08, 0.04
LOAD_ERROR, FARM_ERROR = 0.04, 0.2  # a day ahead


@cache
def _region() -> grid.Region:
    """South Australia's climate, at Perth."""
    return replace(grid.regions()["SA1"], id="WEM", latitude=-32.0, longitude=115.9)


def as_mw(value: float) -> Decimal:
    return Decimal(f"{value:.1f}")


@lru_cache(maxsize=512)
def _use(seed: int, at: datetime) -> float:
    """Air conditioners in summer and heaters in winter both add to it."""
    now = wem_time.local(at)
    share = USE[now.hour] + (USE[(now.hour + 1) % 24] - USE[now.hour]) * now.minute / 60
    share *= 1 + SPELLS * drift(seed, "wem/spell", at, 40) + SEASONS * (2 * abs(weather.season(at)) - 1)
    share *= WEEKEND_USE if now.weekday() >= 5 else 1
    return share - ROOFTOP_SOLAR * weather.sun_height(_region(), at) * weather.clearness(seed, _region(), "roofs", at)


def demand_mw(seed: int, load: Facility, at: datetime) -> float:
    return float(load.capacity_mw) * (SMELTER_USE if load.kind == Kind.INTERRUPTIBLE_LOAD else _use(seed, at))


@lru_cache(maxsize=512)
def system_load_mw(world: World, at: datetime) -> float:
    """All that generators must send out."""
    return sum(demand_mw(world.seed, load, at) * float(load.loss_factor) for load in world.of_kind(*LOADS))


@lru_cache(maxsize=4096)
def potential_mw(seed: int, farm: Facility, at: datetime) -> float:
    fuel = Fuel.SOLAR if farm.technology == "Solar" else Fuel.WIND
    return float(farm.capacity_mw) * resource.farm_share(seed, _region(), farm.code, fuel, at)


def forecast(world: World, day: date, numbers: Collection[int], at: datetime) -> SystemForecast:
    """For the ends of those intervals, with an error that grows with the lead."""

    def foreseen(name: str, truth: Callable[[datetime], float], error: float, most: float = float("inf")) -> Series:
        series = list(UNKNOWN)
        for number in numbers:
            end = wem_time.interval_start(day, number + 1)
            miss = error * ((end - at) / timedelta(days=1)) ** 0.5 * drift(world.seed, f"wem/miss/{name}", end, 5)
            series[number - 1] = as_mw(min(truth(end) * (1 + miss), most))
        return tuple(series)

    farms = {
        farm.code: foreseen(farm.code, partial(potential_mw, world.seed, farm), FARM_ERROR, float(farm.capacity_mw))
        for farm in world.of_kind(Kind.NON_SCHEDULED_GENERATOR)
    }
    return SystemForecast(foreseen("load", partial(system_load_mw, world), LOAD_ERROR), farms, UNKNOWN, UNKNOWN, {})
