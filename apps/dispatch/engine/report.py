"""Reads a solution back into the market's terms."""

from collections import defaultdict

from apps.core.products import Direction, Service
from apps.dispatch.engine.fcas_status import fcas_status
from apps.dispatch.engine.flow_limits import flow_limits
from apps.dispatch.engine.formulation import Formulation
from apps.dispatch.engine.inputs import FastStartState, Sense
from apps.dispatch.engine.limits import NOTICEABLE_MW, excess_mw
from apps.dispatch.engine.local_prices import local_prices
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

PRECISION = 1_000_000


def interconnector_results(
    formulation: Formulation, solution: Solution, constraints: dict[str, ConstraintResult]
) -> dict[str, InterconnectorResult]:
    flows_mw = {name: solution.value(each.flow) for name, each in formulation.interconnectors.items()}
    results = {}
    for name, (lowest, highest) in flow_limits(formulation.given, flows_mw, constraints).items():
        results[name] = InterconnectorResult(
            flow_mw=tidy(flows_mw[name]),
            losses_mw=tidy(solution.total(formulation.interconnectors[name].choice.losses)),
            min_mw=tidy(lowest.mw),
            max_mw=tidy(highest.mw),
            min_set_by=lowest.set_by,
            max_set_by=highest.set_by,
        )
    return results


def region_results(
    formulation: Formulation,
    solution: Solution,
    marginal: MarginalPrices,
    flows: dict[str, InterconnectorResult],
) -> dict[str, RegionResult]:
    given = formulation.given
    raw_energy = {name: tidy(prices[Service.ENERGY]) for name, prices in marginal.regions.items()}
    energy = limit_energy_prices(given, raw_energy, flows)
    results = {}
    for name, region in formulation.regions.items():
        raw_prices = {service: tidy(price) for service, price in marginal.regions[name].items()}
        prices = {service: limit_fcas_price(given, price) for service, price in raw_prices.items()}
        results[name] = RegionResult(
            prices=prices | {Service.ENERGY: tidy(energy[name])},
            raw_prices=raw_prices,
            demand_mw=region.given.demand_mw,
            generation_mw=tidy(solution.total(region.side(Direction.GEN))),
            load_mw=tidy(solution.total(region.side(Direction.LOAD))),
            available_generation_mw=tidy(sum(unit.available_mw(Direction.GEN) for unit in region.units)),
            net_export_mw=tidy(solution.total(region.exports)),
        )
    return results


def constraint_results(
    formulation: Formulation, solution: Solution, marginal: MarginalPrices
) -> dict[str, ConstraintResult]:
    results = {}
    for constraint in formulation.given.constraints:
        lhs = solution.total(formulation.left_hand_sides[constraint.id])
        beyond_mw = excess_mw(constraint.sense, lhs, constraint.rhs)
        results[constraint.id] = ConstraintResult(
            lhs=tidy(lhs),
            rhs=constraint.rhs,
            marginal_value=tidy(marginal.constraints.get(constraint.id, 0.0)),
            violation_mw=tidy(beyond_mw) if beyond_mw > NOTICEABLE_MW else 0.0,
        )
    return results


def unit_results(
    formulation: Formulation,
    solution: Solution,
    states: dict[str, FastStartState],
    constraints: dict[str, ConstraintResult],
    regions: dict[str, RegionResult],
) -> dict[str, UnitResult]:
    prices = local_prices(formulation, regions, constraints)
    held_back = _held_back_by_network(formulation, constraints)
    results = {}
    for duid, unit in formulation.units.items():
        energy_mw = 0.0 if unit.target is None else tidy(solution.value(unit.target))
        targets_mw = {Service.ENERGY: energy_mw} | {offer.service: 0.0 for offer in unit.given.fcas}
        targets_mw |= {service: tidy(solution.total(pairs)) for service, pairs in unit.fcas.items()}
        results[duid] = UnitResult(
            targets_mw=targets_mw,
            available_mw=unit.available_mw(unit.main_side),
            fast_start_state=states.get(duid, FastStartState()),
            semi_dispatch_cap=_is_capped(unit, energy_mw, duid in held_back),
            fixed_load_mw=unit.fixed_load_mw,
            local_price=tidy(prices[duid]),
            fcas_status=fcas_status(unit, solution, regions[unit.given.region].raw_prices, prices[duid]),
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
        Violation(kind, subject, tidy(mw), service) for (kind, subject, service), mw in sorted(worst_mw.items())
    )


def _held_back_by_network(formulation: Formulation, results: dict[str, ConstraintResult]) -> set[str]:
    """Units that could not produce more without breaking a network constraint."""
    duids = set()
    for constraint in formulation.given.constraints:
        room_mw = -excess_mw(constraint.sense, results[constraint.id].lhs, constraint.rhs)
        if constraint.region_terms or room_mw > NOTICEABLE_MW:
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


def tidy(number: float) -> float:
    """Without the solver's rounding noise, or a minus sign on zero."""
    return round(number * PRECISION) / PRECISION
