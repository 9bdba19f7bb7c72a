"""The demo's regions, interconnectors and constraints."""

from functools import cache

import msgspec

from apps.core.frozen import Frozen
from apps.dispatch.rules.constraints import Definition
from apps.network.rules.losses import LossEquation
from apps.sandbox.rules import data
from apps.sandbox.rules.spells import Spell


class Region(Frozen, frozen=True):
    """A region's climate and customers; `regions.toml` explains each figure."""

    id: str
    name: str
    latitude: float
    longitude: float
    summer_c: float
    winter_c: float
    spell_c: float
    cloudiness: float
    demand_mw: float
    rooftop_mw: float
    daily_swing: float
    cooling: float
    heating: float
    spells: tuple[Spell, ...] = ()


class Line(Frozen, frozen=True):
    name: str
    from_region: str
    to_region: str
    min_mw: float
    max_mw: float
    losses: LossEquation
    regulated: bool = True


class Rating(Frozen, frozen=True):
    """A line's thermal rating; `ratings.toml` explains each figure."""

    region: str
    mw: float
    mw_per_degree: float


class ConstraintGroup(Frozen, frozen=True):
    description: str
    constraints: tuple[Definition, ...]
    invoked: bool = True


@cache
def regions() -> dict[str, Region]:
    table = data.toml_table("regions.toml")
    return {key: msgspec.convert({"id": key, **facts}, Region) for key, facts in table.items()}


@cache
def interconnectors() -> dict[str, Line]:
    return msgspec.convert(data.toml_table("interconnectors.toml"), dict[str, Line])


@cache
def ratings() -> dict[str, Rating]:
    return msgspec.convert(data.toml_table("ratings.toml"), dict[str, Rating])


def constraint_sets() -> dict[str, ConstraintGroup]:
    return msgspec.convert(data.toml_table("constraints.toml"), dict[str, ConstraintGroup])
