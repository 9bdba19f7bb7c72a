"""The value of energy at a unit's own connection point, referred to the regional node."""

from collections.abc import Iterator

from apps.core.products import Direction, Service
from apps.dispatch.engine.formulation import Formulation
from apps.dispatch.engine.results import ConstraintResult, RegionResult
from apps.dispatch.engine.units import side_sign


def local_prices(
    formulation: Formulation, regions: dict[str, RegionResult], constraints: dict[str, ConstraintResult]
) -> dict[str, float]:
    """By unit, the region's raw price as binding constraints adjust it: the price that its bands are judged by."""
    prices = {unit.duid: regions[unit.region].raw_prices[Service.ENERGY] for unit in formulation.given.units}
    for duid, _, adjustment in price_adjustments(formulation, constraints):
        prices[duid] += adjustment
    return prices


def price_adjustments(
    formulation: Formulation, results: dict[str, ConstraintResult]
) -> Iterator[tuple[str, str, float]]:
    """A unit, a binding constraint on its energy, and the $/MWh that this adds to its region's price."""
    for constraint in formulation.given.constraints:
        value = results[constraint.id].marginal_value
        if not value:
            continue
        for term in constraint.unit_terms:
            unit = formulation.units.get(term.subject)
            if unit and term.service is Service.ENERGY and term.factor:
                yield term.subject, constraint.id, side_sign(unit.main_side) * term.factor * value
        for term in constraint.region_terms:
            region = formulation.regions.get(term.subject)
            if region and term.service is Service.ENERGY and term.factor:
                generators = (unit for unit in region.units if Direction.GEN in unit.sides)
                yield from ((unit.given.duid, constraint.id, term.factor * value) for unit in generators)
