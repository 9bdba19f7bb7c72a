"""Mis-pricing (NER 3.7A(b)(2)): the regional price less the local price at a connection point.

It is positive where congestion holds generation back, and negative where it forces generation on.
"""

from collections.abc import Mapping

from apps.core.products import Service
from apps.dispatch.engine.results import DispatchResult

HALF_A_CENT = 0.005


def amounts(result: DispatchResult, places: Mapping[str, tuple[str, str]]) -> dict[str, float]:
    """$/MWh at each mis-priced point. `places` has each unit's point and region.

    Both prices are the solver's, so a cap or floor is not taken for congestion. A point whose units differ takes
    the largest amount.
    """
    found: dict[str, float] = {}
    for duid, unit in result.units.items():
        if unit.local_price is None or duid not in places:
            continue
        point, region = places[duid]
        amount = result.regions[region].raw_prices[Service.ENERGY] - unit.local_price
        if abs(amount) > abs(found.get(point, HALF_A_CENT)):
            found[point] = round(amount, 5)
    return found
