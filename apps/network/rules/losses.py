"""Losses between regions (NER 3.6.1) and within them (3.6.2, 3.6.3)."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import pairwise

from apps.core.frozen import Frozen
from apps.core.products import Direction


class LossEquation(Frozen, frozen=True):
    """An inter-regional loss factor equation: constant + a factor on flow + a factor on each region's demand.

    Dispatch follows it in straight segments between `points_mw`.
    """

    constant: float
    flow_factor: float
    from_region_share: float
    points_mw: tuple[float, ...]
    demand_factors: dict[str, float] = {}

    def segment_slopes(self, demand_mw: Mapping[str, float]) -> tuple[float, ...]:
        """MW lost per MW of flow on each segment: the loss factor at its middle, less one."""
        from_demand = sum(factor * demand_mw.get(region, 0.0) for region, factor in self.demand_factors.items())
        at_no_flow = self.constant + from_demand - 1
        return tuple(at_no_flow + self.flow_factor * (low + high) / 2 for low, high in pairwise(self.points_mw))


class RatedInterconnector(Frozen, frozen=True):
    id: str
    name: str
    from_region: str
    to_region: str
    regulated: bool
    min_mw: float
    max_mw: float
    losses: LossEquation


class LossFactors(Frozen, frozen=True):
    """A connection point's factors, each the transmission factor times the distribution factor."""

    generation: Decimal
    load: Decimal

    def of(self, direction: Direction) -> Decimal:
        return self.load if direction == Direction.LOAD else self.generation
