"""Machines out of service: for a week of planned maintenance, or for hours after a trip."""

from datetime import date

from apps.core import market_time
from apps.core.frozen import Frozen
from apps.core.market_time import PERIODS_PER_DAY
from apps.sandbox.rules import weather
from apps.sandbox.rules.chance import draw
from apps.sandbox.rules.fleet import Plant

SHORTEST_TRIP_PERIODS, LONGEST_TRIP_PERIODS = 24, 120
MAINTENANCE_CHANCE = 0.75
CAUSES = ("tube leak", "feed pump fault", "high turbine vibration", "protection operated", "loss of vacuum")


class Trip(Frozen, frozen=True):
    """One machine is out from period `first` to `last` of a trading day."""

    first: int
    last: int
    cause: str

    def covers(self, period: int) -> bool:
        return self.first <= period <= self.last


def trip_on(seed: int, plant: Plant, trading_date: date) -> Trip | None:
    def chance(what: str) -> float:
        return draw(seed, f"trip/{plant.duid}/{what}", trading_date.toordinal())

    if not plant.trips_per_year or chance("happens") >= plant.trips_per_year / 365:
        return None
    first = 1 + int(chance("start") * (PERIODS_PER_DAY - SHORTEST_TRIP_PERIODS))
    periods = SHORTEST_TRIP_PERIODS + int(chance("length") * (LONGEST_TRIP_PERIODS - SHORTEST_TRIP_PERIODS))
    cause = CAUSES[int(chance("cause") * len(CAUSES))]
    return Trip(first, min(first + periods - 1, PERIODS_PER_DAY), cause)


def in_maintenance(seed: int, plant: Plant, trading_date: date) -> bool:
    """Whether a machine is out for the week. Owners choose spring and autumn, when demand is low."""
    if not plant.technology.maintained or not plant.trips_per_year:
        return False
    week = trading_date.toordinal() // 7
    mildness = 1 - weather.season(market_time.trading_day_start(date.fromordinal(week * 7))) ** 2
    return draw(seed, f"maintenance/{plant.duid}", week) < MAINTENANCE_CHANCE * mildness


def available_mw(seed: int, plant: Plant, trading_date: date, *, tripped: bool) -> int:
    machines_out = in_maintenance(seed, plant, trading_date) + tripped
    return plant.capacity_mw * max(plant.machines - machines_out, 0) // plant.machines


def available_in_period_mw(seed: int, plant: Plant, trading_date: date, period: int) -> int:
    trip = trip_on(seed, plant, trading_date)
    return available_mw(seed, plant, trading_date, tripped=trip is not None and trip.covers(period))
