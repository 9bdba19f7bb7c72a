"""A unit's energy target and what holds it: availability, forecast, fixed loading and stored energy."""

from dataclasses import dataclass, field

import numpy as np
from msgspec import Struct

from apps.core.products import Direction, Service, UnitKind
from apps.dispatch.engine.inputs import EnergyOffer, FcasOffer, Sense, Storage, UnitInput
from apps.dispatch.engine.limits import TOLERANCE_MW, Floats, Label, Pairs, Variable
from apps.dispatch.engine.model import Model
from apps.dispatch.engine.offers import Stack, add_energy_stack
from apps.dispatch.engine.search import NEARBY_MW
from apps.dispatch.engine.solver import ZERO_PRICE, Point

BOUNDLESS_SAVING = 1e12
NO_EXTRA_COSTS = np.zeros(2)
SIDES = {
    UnitKind.GENERATOR: (Direction.GEN,),
    UnitKind.LOAD: (Direction.LOAD,),
    UnitKind.BIDIRECTIONAL: (Direction.GEN, Direction.LOAD),
    UnitKind.LINK: (),
}


class Enablement(Struct, frozen=True, gc=False):
    """The range within which an enabled FCAS offer keeps the unit's `energy`."""

    service: Service
    energy: Pairs
    min_mw: float
    max_mw: float


@dataclass(slots=True)
class Unit:
    """A unit in the model. `target` has the signs of `inputs`, and is None without an energy offer."""

    given: UnitInput
    sides: dict[Direction, Stack]
    target: Variable | None
    fcas: dict[Service, Pairs] = field(default_factory=dict)
    enablements: list[Enablement] = field(default_factory=list)
    stranded: list[FcasOffer] = field(default_factory=list)

    def pairs(self, service: Service) -> Pairs:
        """The unit's target for a service; empty, and so zero, if it cannot provide it."""
        if service is not Service.ENERGY:
            return self.fcas.get(service, [])
        return [] if self.target is None else [(self.target, 1.0)]

    def available_mw(self, side: Direction) -> float:
        """The most that one side says it can do: its bid availability, held to any forecast."""
        if side not in self.sides:
            return 0.0
        available_mw = self.sides[side].offer.max_avail_mw
        if side is Direction.GEN and self.given.forecast_mw is not None:
            available_mw = min(available_mw, self.given.forecast_mw)
        return max(available_mw, 0.0)

    @property
    def fixed_load_mw(self) -> float | None:
        """The target that the unit's offers fix, if they do (NER 3.8.19)."""
        levels_mw = [
            stack.offer.fixed_load_mw * (1.0 if side is self.main_side else -1.0)
            for side, stack in self.sides.items()
            if stack.offer.fixed_load_mw is not None
        ]
        return sum(levels_mw) if levels_mw else None

    @property
    def main_side(self) -> Direction:
        """The side on which the unit's target is positive."""
        return Direction.LOAD if self.given.kind is UnitKind.LOAD else Direction.GEN


def add_unit(model: Model, given: UnitInput, minutes: float) -> Unit:
    """Add a unit's energy bands, its target and the limits of each side (NER 3.8.1(b)(2))."""
    sides = {}
    for side, offer in _offers_by_side(given).items():
        label = Label("offer", given.duid, direction=side)
        hard_max_mw = _storage_limit_mw(given.storage, side, minutes) if given.storage else None
        sides[side] = add_energy_stack(model, label, offer, hard_max_mw)
        _limit_side(model, given, side, sides[side], minutes)
    unit = Unit(given, sides, _add_target(model, given, sides))
    _fix_loading(model, unit)
    return unit


def _offers_by_side(given: UnitInput) -> dict[Direction, EnergyOffer]:
    offers = {offer.direction: offer for offer in given.energy}
    return {side: offers[side] for side in SIDES[given.kind] if side in offers}


def _storage_limit_mw(storage: Storage, side: Direction, minutes: float) -> float | None:
    """The steady MW that would empty or fill the store in one interval. No penalty buys more."""
    hours = minutes / 60
    if side is Direction.GEN:
        return max(storage.stored_mwh, 0.0) / hours
    if storage.charge_efficiency <= 0:
        return None
    return max(storage.capacity_mwh - storage.stored_mwh, 0.0) / storage.charge_efficiency / hours


def _limit_side(model: Model, given: UnitInput, side: Direction, stack: Stack, minutes: float) -> None:
    ceilings = [(stack.offer.max_avail_mw, "availability")]
    if side is Direction.GEN and given.forecast_mw is not None:
        ceilings.append((given.forecast_mw, "forecast"))
    if (allowed_mwh := _energy_allowed_mwh(given, side)) is not None:
        ceilings.append((allowed_mwh * 60 / minutes, "energy_limit"))
    for mw, kind in sorted(ceilings):
        model.bound(Label(kind, given.duid, direction=side), stack.target, Sense.AT_MOST, max(mw, 0.0))


def _energy_allowed_mwh(given: UnitInput, side: Direction) -> float | None:
    """The energy that the bid's own limits leave to one side, if it has any."""
    storage = given.storage
    if given.kind is not UnitKind.BIDIRECTIONAL:
        return given.energy_limit_mwh
    if storage is None:
        return None
    if side is Direction.GEN:
        return None if storage.min_mwh is None else storage.stored_mwh - storage.min_mwh
    if storage.max_mwh is None or storage.charge_efficiency <= 0:
        return None
    return (storage.max_mwh - storage.stored_mwh) / storage.charge_efficiency


def _add_target(model: Model, given: UnitInput, sides: dict[Direction, Stack]) -> Variable | None:
    if not sides:
        return None
    if given.kind is not UnitKind.BIDIRECTIONAL:
        return next(iter(sides.values())).target
    label = Label("target", given.duid, direction=Direction.BIDIRECTIONAL)
    net = model.variable(label, low=None)
    output = [(stack.target, side_sign(side)) for side, stack in sides.items()]
    model.define(label, net, output)
    model.expect(net, *model.expected_range(output))
    return net


def _fix_loading(model: Model, unit: Unit) -> None:
    """An inflexible unit runs at its fixed level, or if semi-scheduled at or below it (NER 3.8.19)."""
    level_mw = unit.fixed_load_mw
    if unit.target is not None and level_mw is not None:
        sense = Sense.EQUAL if unit.given.forecast_mw is None else Sense.AT_MOST
        model.bound(Label("fixed_load", unit.given.duid), unit.target, sense, level_mw)


def side_sign(side: Direction) -> float:
    """What one MW on this side adds to its region's supply."""
    return -1.0 if side is Direction.LOAD else 1.0


class SideChoice:
    """A bi-directional unit either charges or discharges."""

    CHARGING = range(1)
    DISCHARGING = range(1, 2)

    def __init__(self, unit: Unit) -> None:
        self._load = unit.sides[Direction.LOAD].target
        self._generation = unit.sides[Direction.GEN].target
        self.pieces = range(2)

    def cheating_mw(self, solution: Point) -> float:
        return min(solution.value_array[self._load], solution.value_array[self._generation])

    def split(self, span: range, solution: Point) -> list[range]:
        if self._net_mw(solution) < 0:
            return [self.CHARGING, self.DISCHARGING]
        return [self.DISCHARGING, self.CHARGING]

    def near(self, solution: Point) -> range:
        net_mw = self._net_mw(solution)
        if abs(net_mw) <= NEARBY_MW:
            return self.pieces
        return self.CHARGING if net_mw < 0 else self.DISCHARGING

    def within_a_stride(self, solution: Point) -> range:
        return self.pieces

    def columns_outside(self, span: range) -> list[int]:
        return [self._generation if span == self.CHARGING else self._load]

    def extra_costs(self, solution: Point) -> Floats:
        if min(solution.reduced_costs[self._load], solution.reduced_costs[self._generation]) >= -ZERO_PRICE:
            return NO_EXTRA_COSTS
        return np.array([_cost_of_opening(solution, self._load), _cost_of_opening(solution, self._generation)])

    def _net_mw(self, solution: Point) -> float:
        return solution.value_array[self._generation] - solution.value_array[self._load]


def _cost_of_opening(solution: Point, side: Variable) -> float:
    """A side that was shut and would pay to open could save almost any amount."""
    pays = solution.reduced_costs[side] < -ZERO_PRICE and solution.value_array[side] <= TOLERANCE_MW
    return -BOUNDLESS_SAVING if pays else 0.0
