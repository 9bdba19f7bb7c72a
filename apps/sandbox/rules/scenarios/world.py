"""The demo's world as a scenario and the operator have changed it."""

import math
from datetime import datetime, timedelta

from msgspec.structs import replace

from apps.core.frozen import Frozen
from apps.sandbox.rules import grid
from apps.sandbox.rules.bidder import View
from apps.sandbox.rules.demand import BUILDINGS_LAG
from apps.sandbox.rules.fleet import Plant
from apps.sandbox.rules.scenarios.steps import Demand, PriceUp, Step, Temperature, Trip, Wind
from apps.sandbox.rules.spells import Element, Spell

RELIEF_FORESEEN = timedelta(hours=1)


class Condition(Frozen, frozen=True):
    step: Step
    start_at: datetime
    end_at: datetime | None = None

    def holds_at(self, at: datetime) -> bool:
        return self.start_at <= at and (self.end_at is None or at < self.end_at)


class Relief(Frozen, frozen=True):
    """Demand that is shed, or held off under a reserve contract."""

    region: str
    mw: float
    until_at: datetime

    def spell(self) -> Spell:
        return Spell(Element.EXTRA_MW, -self.mw, self.until_at - RELIEF_FORESEEN, self.until_at)


class World(Frozen, frozen=True):
    conditions: tuple[Condition, ...] = ()
    reliefs: tuple[Relief, ...] = ()

    def regions(self, known_at: datetime) -> dict[str, grid.Region]:
        """Each with the spells that have begun to build by `known_at`, and those that forecasters foresee."""
        regions = dict(grid.regions())
        for region_id, spell in self.spells(known_at):
            if region := regions.get(region_id):
                regions[region_id] = replace(region, spells=(*region.spells, spell))
        return regions

    def spells(self, known_at: datetime) -> list[tuple[str, Spell]]:
        found = [(each.region, each.spell()) for each in self.reliefs]
        for condition in self.conditions:
            if isinstance(step := condition.step, Temperature | Wind | Demand):
                spell = _spell(step, condition)
                if step.foreseen or known_at >= spell.start_at - spell.ramp:
                    found.append((step.region, spell))
        return found

    def bearing_on(self, plant: Plant, at: datetime) -> list[Step]:
        return [each.step for each in self.conditions if each.holds_at(at) and _bears_on(each.step, plant)]

    def available_mw(self, plant: Plant, usual_mw: int, at: datetime) -> int:
        lost = sum(step.machines for step in self.bearing_on(plant, at) if isinstance(step, Trip))
        return max(usual_mw - math.ceil(plant.capacity_mw * lost / plant.machines), 0)

    def view(self, plant: Plant, usual: View, at: datetime) -> View:
        """A bidder's plan. It knows of no step beforehand, nor when one will end."""
        plan, reason = usual.plan, usual.reason
        for step in self.bearing_on(plant, at):
            if isinstance(step, PriceUp):
                plan = replace(plan, asking=math.inf if step.price is None else step.price)
                reason = f"{plant.region} price outlook revised: MW to higher bands"
        if (available_mw := self.available_mw(plant, plan.available_mw, at)) < plan.available_mw:
            plan = replace(plan, available_mw=available_mw)
            reason = f"Machine tripped (protection operated): {available_mw:,} MW available"
        return View(plan, reason)


def _spell(step: Temperature | Wind | Demand, condition: Condition) -> Spell:
    """Buildings warm slowly, so the heat comes early enough to be felt at the step's time."""
    ramp = timedelta(minutes=step.ramp_minutes)
    if isinstance(step, Temperature):
        return Spell(Element.PEAK_C, step.peak_c, condition.start_at - BUILDINGS_LAG, condition.end_at, ramp)
    if isinstance(step, Wind):
        return Spell(Element.WIND_M_PER_S, step.m_per_s, condition.start_at, condition.end_at, ramp)
    return Spell(Element.EXTRA_MW, step.extra_mw, condition.start_at, condition.end_at, ramp)


def _bears_on(step: Step, plant: Plant) -> bool:
    if isinstance(step, PriceUp):
        is_named = plant.duid in step.units or not step.units
        return is_named and plant.region == step.region and plant.is_scheduled_plant
    return isinstance(step, Trip) and step.unit == plant.duid
