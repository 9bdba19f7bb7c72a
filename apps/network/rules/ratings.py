"""What an interconnector's rating may hold."""

from collections.abc import Collection, Iterator
from itertools import pairwise

from apps.core.errors import Problem
from apps.core.frozen import Frozen
from apps.network.rules.losses import LossEquation

LARGEST_LIMIT_MW = 20_000
SEGMENTS_EACH_WAY = 5
MOST_POINTS = 200


class Rating(Frozen, frozen=True):
    """Limits and a loss equation, as they were given. With no `points_mw`, the limits are divided evenly."""

    min_mw: float
    max_mw: float
    constant: float = 1.0
    flow_factor: float = 0.0
    from_region_share: float = 0.5
    demand_factors: dict[str, float] = {}
    points_mw: tuple[float, ...] = ()

    def equation(self) -> LossEquation:
        points_mw = tuple(self.points_mw) or even_points_mw(self.min_mw, self.max_mw)
        return LossEquation(self.constant, self.flow_factor, self.from_region_share, points_mw, self.demand_factors)


def even_points_mw(min_mw: float, max_mw: float) -> tuple[float, ...]:
    steps = range(1, SEGMENTS_EACH_WAY + 1)
    points_mw = {round(limit_mw * step / SEGMENTS_EACH_WAY, 3) for limit_mw in (min_mw, max_mw) for step in steps}
    return tuple(sorted(points_mw | {0.0})) if any(points_mw) else (-1.0, 0.0, 1.0)


def problems_with(rating: Rating, regions: Collection[str]) -> Iterator[Problem]:
    if not -LARGEST_LIMIT_MW <= rating.min_mw <= 0:
        yield Problem("min_mw", f"The reverse limit is -{LARGEST_LIMIT_MW:,} to 0 MW, not {rating.min_mw:g}.")
    if not 0 <= rating.max_mw <= LARGEST_LIMIT_MW:
        yield Problem("max_mw", f"The forward limit is 0 to {LARGEST_LIMIT_MW:,} MW, not {rating.max_mw:g}.")
    if not 0 < rating.constant < 2:
        yield Problem(
            "constant", f"The constant lies between 0 and 2, not {rating.constant:g}. With no losses it is 1."
        )
    widest_mw = max(-rating.min_mw, rating.max_mw)
    if rating.flow_factor < 0:
        yield Problem("flow_factor", "Marginal losses rise with flow, so this is not negative. Check the flow's sign.")
    elif rating.flow_factor * widest_mw >= 1:
        yield Problem("flow_factor", f"At {widest_mw:,g} MW the whole of the next MW would be lost.")
    if not 0 <= rating.from_region_share <= 1:
        yield Problem("from_region_share", f"The share is 0 to 1, not {rating.from_region_share:g}.")
    points_mw = rating.equation().points_mw
    if not 2 <= len(points_mw) <= MOST_POINTS or any(low >= high for low, high in pairwise(points_mw)):
        yield Problem("points_mw", f"Give 2 to {MOST_POINTS} flows in rising order.")
    yield from _demand_problems(rating, regions)


def _demand_problems(rating: Rating, regions: Collection[str]) -> Iterator[Problem]:
    for region, factor in rating.demand_factors.items():
        if region not in regions:
            yield Problem("demand_factors", f'There is no region "{region[:20]}".')
        elif abs(factor) > 0.01:
            yield Problem("demand_factors", f"{region}'s factor is per MW of demand, so within ±0.01, not {factor:g}.")
