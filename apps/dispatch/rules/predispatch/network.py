"""Flows, and the constraints that bind, in a solved period (NER 3.13.4(f)(3), (6))."""

from collections.abc import Iterator

from apps.core.products import Service
from apps.dispatch.engine.inputs import GenericConstraint
from apps.dispatch.rules.constraints import NON_CONFORMANCE_PREFIX
from apps.dispatch.rules.predispatch.outputs import ConstraintRow, FlowRow, rounded
from apps.dispatch.rules.predispatch.solving import Solved


def flow_rows(solved: Solved) -> Iterator[FlowRow]:
    for line in solved.state.interconnectors:
        flow, equation = solved.result.interconnectors[line.id], line.losses
        demand_mw = solved.period.demand_mw
        from_demand = sum(factor * demand_mw.get(region, 0.0) for region, factor in equation.demand_factors.items())
        yield FlowRow(
            interval_end=solved.period.end,
            interconnector=line.id,
            from_region=line.from_region,
            to_region=line.to_region,
            flow_mw=rounded(flow.flow_mw),
            losses_mw=rounded(flow.losses_mw),
            loss_factor=rounded(equation.constant + equation.flow_factor * flow.flow_mw + from_demand, 4),
            min_mw=rounded(line.min_mw if flow.min_mw is None else flow.min_mw),
            max_mw=rounded(line.max_mw if flow.max_mw is None else flow.max_mw),
            min_set_by=flow.min_set_by or "",
            max_set_by=flow.max_set_by or "",
        )


def binding(solved: Solved) -> list[GenericConstraint]:
    outcomes = solved.result.constraints
    return [
        each for each in solved.case.constraints if outcomes[each.id].marginal_value or outcomes[each.id].violation_mw
    ]


def constraint_rows(solved: Solved) -> Iterator[ConstraintRow]:
    """The holds on non-conforming units are their owners' business, and are left out."""
    for constraint in binding(solved):
        if constraint.id.startswith(NON_CONFORMANCE_PREFIX):
            continue
        outcome, withheld = solved.result.constraints[constraint.id], _is_on_one_unit(constraint)
        terms = (*constraint.unit_terms, *constraint.region_terms)
        yield ConstraintRow(
            interval_end=solved.period.end,
            constraint=constraint.id,
            is_network=all(term.service is Service.ENERGY for term in terms),
            regions=_regions_of(constraint, solved),
            rhs=None if withheld else rounded(outcome.rhs),
            marginal_value=rounded(outcome.marginal_value),
            violation_mw=None if withheld else rounded(outcome.violation_mw),
        )


def _is_on_one_unit(constraint: GenericConstraint) -> bool:
    return len({term.subject for term in constraint.unit_terms}) == 1


def _regions_of(constraint: GenericConstraint, solved: Solved) -> list[str]:
    units, crossed = solved.state.units, {term.subject for term in constraint.interconnector_terms}
    regions = {term.subject for term in constraint.region_terms}
    regions |= {units[term.subject].region for term in constraint.unit_terms if term.subject in units}
    for line in solved.state.interconnectors:
        if line.id in crossed:
            regions |= {line.from_region, line.to_region}
    return sorted(regions)
