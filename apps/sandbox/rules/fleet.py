"""The demo's participants and plant. `technologies.toml` explains how each kind behaves and bids."""

import math
from decimal import Decimal
from functools import cache

import msgspec

from apps.core.frozen import Frozen
from apps.core.products import FCAS, REGULATION, Service, UnitKind
from apps.registration.rules.units import Capability, Fuel, Schedule
from apps.sandbox.rules import data

RETAILERS = ("PARDALOTE", "WHIPBIRD", "GERYGONE")
ONE_SECOND_SERVICES = (Service.RAISE1SEC, Service.LOWER1SEC)


class Window(Frozen, frozen=True):
    """From the first of `hours` until the second, in market time."""

    hours: tuple[float, float]
    percent: tuple[int, ...]


class Ladder(Frozen, frozen=True):
    """How one side of a unit is offered: ten prices, and the share of its capacity at each."""

    prices: tuple[float, ...]
    percent: tuple[int, ...]
    windows: tuple[Window, ...] = ()
    priced_up: tuple[int, ...] | None = None


class FrequencyControl(Frozen, frozen=True):
    contingency: float
    regulation: float
    lowest: float
    price: float


class FastStart(Frozen, frozen=True):
    min_load: float
    minutes: tuple[float, float, float, float]


class Technology(Frozen, frozen=True):
    name: str
    fuel: Fuel
    ramp: float
    generation: Ladder | None = None
    load: Ladder | None = None
    fcas: FrequencyControl | None = None
    fast_start: FastStart | None = None
    charge_efficiency: float = 1.0
    maintained: bool = False
    emissions: float | None = None


class Plant(Frozen, frozen=True):
    """A station of equal `machines`, dispatched as one unit. A farm's or a battery's machines are its stages."""

    duid: str
    name: str
    participant: str
    region: str
    technology: Technology
    capacity_mw: int
    loss_factor: Decimal
    machines: int = 1
    storage_mwh: float | None = None
    load_loss_factor: Decimal | None = None
    trips_per_year: float = 0
    offers_fcas: bool = False

    @property
    def kind(self) -> UnitKind:
        if self.technology.name == "link":
            return UnitKind.LINK
        if self.technology.load is None:
            return UnitKind.GENERATOR
        return UnitKind.BIDIRECTIONAL if self.technology.generation else UnitKind.LOAD

    @property
    def is_intermittent(self) -> bool:
        return self.technology.fuel in (Fuel.WIND, Fuel.SOLAR)

    @property
    def is_scheduled_plant(self) -> bool:
        return not self.is_intermittent and self.kind != UnitKind.LINK

    @property
    def schedule(self) -> Schedule:
        return Schedule.SEMI_SCHEDULED if self.is_intermittent else Schedule.SCHEDULED

    @property
    def ramp_mw_per_min(self) -> int:
        return math.ceil(self.capacity_mw * self.technology.ramp)

    def capability(self) -> Capability:
        return Capability(
            max_ramp_mw_per_min=self.ramp_mw_per_min,
            generation_mw=self.capacity_mw if self.technology.generation else 0,
            load_mw=self.capacity_mw if self.technology.load else 0,
            storage_mwh=self.storage_mwh,
            charge_efficiency=self.technology.charge_efficiency,
            fast_start=self.technology.fast_start is not None,
            fcas_mw=self.fcas_mw(),
            machines=self.machines,
        )

    def fcas_mw(self) -> dict[Service, int]:
        """The most of each service that it offers. Only batteries answer within a second."""
        control = self.technology.fcas
        if control is None or not self.offers_fcas:
            return {}
        offered = {}
        for service in FCAS:
            if self.storage_mwh or service not in ONE_SECOND_SERVICES:
                share = control.regulation if service in REGULATION else control.contingency
                offered[service] = round(self.capacity_mw * share)
        return offered


def participants() -> dict[str, str]:
    """Names by id."""
    return data.toml_table("participants.toml")


@cache
def plants() -> dict[str, Plant]:
    """By DUID."""
    technologies = data.toml_table("technologies.toml")
    fleet = {}
    for row in data.csv_rows("fleet.csv"):
        technology = {"name": row["technology"], **technologies[row["technology"]]}
        facts = {**row, "technology": technology, "offers_fcas": row["fcas"] == "yes"}
        fleet[row["duid"]] = msgspec.convert(facts, Plant, strict=False)
    return fleet
