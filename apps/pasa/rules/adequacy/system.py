"""A case as the optimisation takes it: arrays by period, with interchangeable plant pooled."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from apps.pasa.rules.adequacy.case import Array, Block, Case, Plant, Store
from apps.pasa.rules.adequacy.network import Limit, limits_of


@dataclass
class Source:
    """One unit, or all in a region that have no energy limit and the same factor in every constraint."""

    region: str
    available_mw: Array
    factors: tuple[float, ...]
    energy_mwh: dict[int, float] = field(default_factory=dict)
    store: Store | None = None


class System:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.hours = np.array([period.hours for period in case.periods])
        self.limits, self.warnings = limits_of(case)
        self.sources = _sources(case, self.limits)
        self.regions = [region.id for region in case.regions]
        self.load_mw = {
            region: case.total_mw(load.mw for load in case.loads if load.region == region) for region in self.regions
        }
        self.demand_mw = {region.id: np.array(region.demand_mw) + self.load_mw[region.id] for region in case.regions}
        self.intermittent_mw = {
            region: case.total_mw(plant.available_mw for plant in self.plant_in(region) if plant.is_intermittent)
            for region in self.regions
        }
        self.losses_mw = {region: self._two_largest_losses_mw(region) for region in self.regions}
        self.line_mw = {line.id: (line.forward.available_mw, line.reverse.available_mw) for line in case.lines}

    def plant_in(self, region: str) -> list[Plant]:
        return [plant for plant in self.case.plant if plant.region == region]

    def is_short_of_energy(self, source: Source, number: int, block: Block) -> bool:
        """Whether it cannot run at its availability for the whole of a block."""
        could_make_mwh = source.available_mw[block.periods] @ self.hours[block.periods]
        return source.store is not None or source.energy_mwh.get(number, np.inf) < could_make_mwh

    def _two_largest_losses_mw(self, region: str) -> tuple[Array, Array]:
        """The largest and next largest credible loss of supply: a machine, or a market link into the region."""
        nothing = self.case.total_mw(())
        losses = [nothing, nothing]
        for plant in self.plant_in(region):
            first = np.minimum(plant.available_mw, plant.machine_mw)
            losses += [first, np.minimum(plant.available_mw - first, plant.machine_mw)]
        for line in self.case.lines:
            for way, receiver in ((line.forward, line.to_region), (line.reverse, line.from_region)):
                if receiver == region and way.offered_mw is not None:
                    losses.append(way.available_mw)
        next_largest, largest = np.sort(losses, axis=0)[-2:].copy()
        return largest, next_largest


def _sources(case: Case, limits: list[Limit]) -> list[Source]:
    pools = defaultdict(list)
    sources = []
    for plant in case.plant:
        factors = tuple(limit.units.get(plant.duid, 0.0) for limit in limits)
        if plant.store or plant.energy_mwh:
            sources.append(Source(plant.region, np.array(plant.available_mw), factors, plant.energy_mwh, plant.store))
        else:
            pools[plant.region, factors].append(plant.available_mw)
    return sources + [Source(region, case.total_mw(members), factors) for (region, factors), members in pools.items()]
