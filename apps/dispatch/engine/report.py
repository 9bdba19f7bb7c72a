"""Reads a solution back into the market's terms."""

from collections import defaultdict

from apps.core.products import Direction, Service
from apps.dispatch.engine.formulation import Formulation
from apps.dispatch.engine.inputs import FastStartState, GenericConstraint, Sense
from apps.dispatch.engine.interconnectors import Interconnector
from apps.dispatch.engine.price_limits import limit_energy_prices, limit_fcas_price
from apps.dispatch.engine.pricing import MarginalPrices
from apps.dispatch.engine.results import (
    ConstraintResult,
    InterconnectorResult,
    RegionResult,
    UnitResult,
    Violation,
)
from apps.dispatch.engine.solver import Solution
from apps.dispatch.engine.units import Unit

DECIMALS = 6
NOTICEABLE_MW = 1e-5


def interconnector_results(formulation: Formulation, solution: Solution) -> dict[str, InterconnectorResult]:
    return {name: _flow_and_losses(each, solution) for name, each in formulation.interconnectors.items()}


def region_results(
    formulation: Formulation,
    solution: Solution,
    marginal: MarginalPrices,
    flows: dict[str, InterconnectorResult],
) -> dict[str, RegionResult]:
    given = formulation.given
    raw_energy = {name: _tidy(prices[Service.ENERGY]) for name, prices in marginal.regions.items()}
    energy = limit_energy_prices(given, raw_energy, flows)
    results = {}
    for name, region in formulation.regions.items():
        raw_prices = {service: _tidy(price) for service, price in marginal.regions[name].items()}
        prices = {service: limit_fcas_price(given, price) for service, price in raw_prices.items()}
        results[name] = RegionResult(
            prices=prices | {Service.ENERGY: _tidy(energy[name])},
            raw_prices=raw_prices,
            demand_mw=region.given.demand_mw,
            generation_mw=_tidy(solution.total(region.side(Direction.GEN))),
            load_mw=_tidy(solution.total(region.side(Direction.LOAD))),
            available_generation_mw=_tidy(sum(unit.available_mw(Direction.GEN) for unit in region.units)),
            net_export_mw=_tidy(solution.total(region.exports)),
        )
    return results


def constraint_results(
    formulation: Formulation, solution: Solution, marginal: MarginalPrices
) -> dict[str, ConstraintResult]:
    results = {}
    for constraint in formulation.given.constraints:
        lhs = solution.total(formulation.left_hand_sides[constraint.id])
        excess_mw = _excess_mw(constraint, lhs)
        results[constraint.id] = ConstraintResult(
            lhs=_tidy(lhs),
            rhs=constraint.rhs,
            marginal_value=_tidy(marginal.constraints.get(constraint.id, 0.0)),
            violation_mw=_tidy(excess_mw) if excess_mw > NOTICEABLE_MW else 0.0,
        )
    return results


def unit_results(
    formulation: Formulation,
    solution: Solution,
    states: dict[str, FastStartState],
    constraints: dict[str, ConstraintResult],
) -> dict[str, UnitResult]:
    held_back = _held_back_by_network(formulation, constraints)
    results = {}
    for duid, unit in formulation.units.items():
        services = [Service.ENERGY, *(offer.service for offer in unit.given.fcas)]
        targets_mw = {service: _tidy(solution.total(unit.pairs(service))) for service in services}
        results[duid] = UnitResult(
            targets_mw=targets_mw,
            available_mw=unit.available_mw(unit.main_side),
            fast_start_state=states.get(duid, FastStartState()),
            semi_dispatch_cap=_is_capped(unit, targets_mw[Service.ENERGY], duid in held_back),
        )
    return results


def violations(formulation: Formulation, solution: Solution) -> tuple[Violation, ...]:
    """Every limit that gave way (NER 3.8.1(c)(2)), once for each kind, subject and service."""
    model = formulation.model
    worst_mw: dict[tuple[str, str, Service], float] = defaultdict(float)
    for column in model.violation_columns:
        if column < len(solution.values) and solution.values[column] > NOTICEABLE_MW:
            label = model.column_labels[column]
            key = (label.kind, label.subject, label.service)
            worst_mw[key] = max(worst_mw[key], solution.values[column])
    return tuple(
        Violation(kind, subject, _tidy(mw), service) for (kind, subject, service), mw in sorted(worst_mw.items())
    )


def _flow_and_losses(interconnector: Interconnector, solution: Solution) -> InterconnectorResult:
    losses_mw = solution.total(interconnector.choice.losses)
    return InterconnectorResult(_tidy(solution.value(interconnector.flow)), _tidy(losses_mw))


def _excess_mw(constraint: GenericConstraint, lhs: float) -> float:
    """How far the left-hand side is beyond its limit; negative while there is room."""
    if constraint.sense is Sense.EQUAL:
        return abs(lhs - constraint.rhs)
    return lhs - constraint.rhs if constraint.sense is Sense.AT_MOST else constraint.rhs - lhs


def _held_back_by_network(formulation: Formulation, results: dict[str, ConstraintResult]) -> set[str]:
    """Units that could not produce more without breaking a network constraint."""
    duids = set()
    for constraint in formulation.given.constraints:
        if constraint.region_terms or _excess_mw(constraint, results[constraint.id].lhs) < -NOTICEABLE_MW:
            continue
        for term in constraint.unit_terms:
            opposing = Sense.AT_MOST if term.factor > 0 else Sense.AT_LEAST
            if term.service is Service.ENERGY and term.factor and constraint.sense in (opposing, Sense.EQUAL):
                duids.add(term.subject)
    return duids


def _is_capped(unit: Unit, target_mw: float, held_back: bool) -> bool:
    """Whether a semi-scheduled unit must keep to its target even if the wind or sun would give more."""
    forecast_mw = unit.given.forecast_mw
    return forecast_mw is not None and (held_back or target_mw < forecast_mw - NOTICEABLE_MW)


def _tidy(number: float) -> float:
    """Without the solver's rounding noise, or a minus sign on zero."""
    return round(number, DECIMALS) + 0.0
