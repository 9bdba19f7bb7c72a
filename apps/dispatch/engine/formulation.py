"""Puts the families of constraints together into the dispatch problem (NER 3.8.1(b))."""

from collections import Counter
from typing import NamedTuple

from apps.dispatch.engine.constraints import ConstraintBuilder
from apps.dispatch.engine.errors import DispatchFailed
from apps.dispatch.engine.fast_start import is_starting
from apps.dispatch.engine.fcas import add_fcas, add_joint_ramping
from apps.dispatch.engine.inputs import DispatchInput, UnitInput
from apps.dispatch.engine.interconnectors import Interconnector, add_interconnector
from apps.dispatch.engine.limits import Pairs, Variable
from apps.dispatch.engine.model import Model
from apps.dispatch.engine.ramps import add_ramp_limits
from apps.dispatch.engine.regions import Region, add_balance
from apps.dispatch.engine.search import Choice
from apps.dispatch.engine.shortcuts import EXACT, Shortcuts
from apps.dispatch.engine.units import SideChoice, Unit, add_unit


class Formulation(NamedTuple):
    """The model, and where in it to find each part of the market."""

    given: DispatchInput
    model: Model
    regions: dict[str, Region]
    units: dict[str, Unit]
    interconnectors: dict[str, Interconnector]
    left_hand_sides: dict[str, Pairs]
    shortcuts: Shortcuts

    def choices(self) -> list[Choice]:
        two_sided = [unit for unit in self.units.values() if len(unit.sides) == 2]
        return [
            *(interconnector.choice for interconnector in self.interconnectors.values()),
            *(SideChoice(unit) for unit in two_sided),
        ]

    def always_moving(self) -> list[Variable]:
        """The columns that let any flow be tried: the points of the loss curves, and each region's imbalance."""
        points = [column for each in self.interconnectors.values() for column in each.choice.columns]
        return points + [column for region in self.regions.values() for column, _ in region.imbalance]


def formulate(given: DispatchInput, shortcuts: Shortcuts = EXACT) -> Formulation:
    """The problem for the first pass: everything but fast-start profiles and ties."""
    _check_names(given)
    model = Model(given.penalties, given.price_cap)
    minutes = given.interval_minutes
    regions = {region.id: Region(region) for region in given.regions}
    units = {unit.duid: add_whole_unit(model, unit, minutes, shortcuts) for unit in given.units}
    interconnectors = {each.id: add_interconnector(model, each, minutes) for each in given.interconnectors}
    for unit in units.values():
        regions[unit.given.region].units.append(unit)
    for interconnector in interconnectors.values():
        for name, pairs in interconnector.exports.items():
            regions[name].exports += pairs
    for region in regions.values():
        add_balance(model, region)
    builder = ConstraintBuilder(model, units, interconnectors, regions)
    left_hand_sides = {constraint.id: builder.add(constraint) for constraint in given.constraints}
    return Formulation(given, model, regions, units, interconnectors, left_hand_sides, shortcuts)


def add_whole_unit(model: Model, given: UnitInput, minutes: float, shortcuts: Shortcuts) -> Unit:
    """Add a unit's energy, ramp limits and FCAS."""
    unit = add_unit(model, given, minutes)
    ramps_apply = not is_starting(unit)
    if ramps_apply:
        add_ramp_limits(model, unit, minutes)
    add_fcas(model, unit, minutes, shortcuts.dearest_fcas_of(given))
    if ramps_apply:
        add_joint_ramping(model, unit, minutes)
    return unit


def _check_names(given: DispatchInput) -> None:
    regions = [region.id for region in given.regions]
    if not regions:
        raise DispatchFailed("there are no regions")
    for kind, names in (
        ("region", regions),
        ("unit", [unit.duid for unit in given.units]),
        ("interconnector", [each.id for each in given.interconnectors]),
        ("constraint", [constraint.id for constraint in given.constraints]),
    ):
        if repeated := [name for name, count in Counter(names).items() if count > 1]:
            raise DispatchFailed(f"{kind} {repeated[0]} appears more than once")
    for unit in given.units:
        if unit.region not in regions:
            raise DispatchFailed(f"unit {unit.duid} is in an unknown region, {unit.region}")
    for each in given.interconnectors:
        if len({each.from_region, each.to_region}.intersection(regions)) != 2:
            raise DispatchFailed(f"interconnector {each.id} does not join two known regions")
