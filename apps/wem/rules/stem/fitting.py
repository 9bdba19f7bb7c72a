"""Cuts curves down to the capability and price limits of the day on which they are used."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from apps.wem.rules.standing import PriceLimits
from apps.wem.rules.stem.capability import Capability
from apps.wem.rules.submissions import StemRange, Step


def fitted(curves: StemRange, capability: Capability, limits: PriceLimits) -> StemRange:
    """The dearest supply and the cheapest demand go first. Supply with no liquid fuel behind it is repriced."""
    declared = tuple(code for code in curves.on_liquid_fuel if code in capability.dual_fuel_mwh)
    supply = _first(_within(curves.supply, limits), capability.supply_mwh)
    supply = _within(_repriced(supply, capability.liquid_mwh(declared), limits.maximum), limits)
    demand = _first(reversed(_within(curves.demand, limits)), capability.consumption_mwh)
    return StemRange(curves.first, curves.last, tuple(supply), tuple(demand), declared)


def _within(steps: Iterable[Step], limits: PriceLimits) -> list[Step]:
    """Cheapest first, with one step at each price."""
    merged: dict[Decimal, Decimal] = defaultdict(Decimal)
    for step in steps:
        merged[min(max(step.price, limits.minimum), limits.alternative_maximum)] += step.mwh
    return [Step(price, mwh) for price, mwh in sorted(merged.items()) if mwh]


def _first(steps: Iterable[Step], room_mwh: Decimal) -> list[Step]:
    kept = []
    for step in steps:
        if mwh := min(step.mwh, room_mwh):
            kept.append(Step(step.price, mwh))
            room_mwh -= mwh
    return kept


def _repriced(supply: list[Step], liquid_mwh: Decimal, maximum: Decimal) -> list[Step]:
    """The dearest steps keep their prices, as far as the liquid fuel goes."""
    dear = [step for step in supply if step.price > maximum]
    kept = _first(reversed(dear), liquid_mwh)
    excess = Step(maximum, Decimal(sum(step.mwh for step in dear) - sum(step.mwh for step in kept)))
    return [*(step for step in supply if step.price <= maximum), excess, *kept]
