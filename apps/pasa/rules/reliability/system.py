"""The power system as a reliability study takes it. Its days are whole weeks, each from a Sunday."""

from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from apps.core.frozen import Frozen
from apps.forecasting.rules.sampling import Climate
from apps.pasa.rules.reliability.findings import Scenario

Grid = NDArray[np.float64]
DAYS_PER_WEEK, PERIODS_PER_DAY, PERIOD_HOURS = 7, 48, 0.5


class Storage(Frozen, frozen=True):
    mwh: float
    charge_mw: float
    efficiency: float = 1.0


class Plant(Frozen, frozen=True):
    """A scheduled generator, store or link. Each of its machines is out for a day with the chance `outage_rate`."""

    duid: str
    participant: str
    region: str
    availability_mw: Grid
    machine_mw: float
    outage_rate: float
    weekly_energy_mwh: dict[date, float] = {}
    storage: Storage | None = None


class Transfer(Frozen, frozen=True):
    """One direction of an interconnector, by day and half hour. A `link` that offers it limits it further."""

    from_region: str
    to_region: str
    limit_mw: Grid
    link: Plant | None = None


class Limitation(Frozen, frozen=True):
    """Energy that some units share, by months written like "2025-03" (NER 3.7C(g))."""

    scenario: Scenario
    duids: tuple[str, ...]
    monthly_mwh: dict[str, float]


class Farms(Frozen, frozen=True):
    """A region's semi-scheduled capacity by day, and its wind and solar as multiples of what the climate assumes."""

    capacity_mw: Grid
    wind_scale: Grid
    solar_scale: Grid


class System(Frozen, frozen=True):
    """Each of the climate's dates stands for `weights` days. `growth` multiplies its demand, by day."""

    climate: Climate
    weights: Grid
    growth: Grid
    plants: tuple[Plant, ...]
    transfers: tuple[Transfer, ...] = ()
    limitations: tuple[Limitation, ...] = ()
    response_mw: dict[str, float] = {}
    farms: dict[str, Farms] = {}

    @property
    def regions(self) -> list[str]:
        return sorted(self.climate.regions)

    @property
    def dates(self) -> tuple[date, ...]:
        return self.climate.dates


def by_week(daily: Grid) -> Grid:
    """Totals along the last axis."""
    return daily.reshape(*daily.shape[:-1], daily.shape[-1] // DAYS_PER_WEEK, DAYS_PER_WEEK).sum(axis=-1)


def by_day(weekly: NDArray[Any]) -> NDArray[Any]:
    return np.repeat(weekly, DAYS_PER_WEEK, axis=-1)


def by_period(daily: Grid) -> Grid:
    return np.repeat(daily, PERIODS_PER_DAY, axis=-1)
