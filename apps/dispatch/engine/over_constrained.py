"""Keeps a broken constraint's penalty out of prices, by relaxing it for a rerun (NER 3.8.1(c))."""

from msgspec.structs import replace

from apps.core.products import Service
from apps.dispatch.engine.inputs import DispatchInput, GenericConstraint, Sense
from apps.dispatch.engine.results import ConstraintResult, DispatchResult

MARGIN_MW = 0.01


def violated_constraints(result: DispatchResult) -> tuple[str, ...]:
    return tuple(name for name, constraint in result.constraints.items() if constraint.violation_mw)


def is_over_constrained(given: DispatchInput, result: DispatchResult) -> bool:
    """Whether a generic constraint is broken while a price is at the cap, or an energy price at the floor."""
    return bool(violated_constraints(result)) and any(
        max(region.raw_prices.values()) >= given.price_cap or region.raw_prices[Service.ENERGY] <= given.price_floor
        for region in result.regions.values()
    )


def relax(given: DispatchInput, result: DispatchResult) -> DispatchInput:
    """The input with each broken constraint moved just past where the dispatch left it."""
    return replace(given, constraints=tuple(_relaxed(each, result.constraints[each.id]) for each in given.constraints))


def _relaxed(constraint: GenericConstraint, found: ConstraintResult) -> GenericConstraint:
    if not found.violation_mw:
        return constraint
    if found.lhs > found.rhs:
        return replace(constraint, sense=Sense.AT_MOST, rhs=found.lhs + MARGIN_MW)
    return replace(constraint, sense=Sense.AT_LEAST, rhs=found.lhs - MARGIN_MW)
