"""Constraints as operators define them, and as the engine takes them (NER 3.8.10, 3.8.11)."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping

from apps.core.frozen import Frozen
from apps.core.products import Service, UnitKind
from apps.dispatch.engine.inputs import DispatchInput, GenericConstraint, Sense, Term, UnitInput
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.rules.equations.errors import Mistake, NoValue
from apps.dispatch.rules.equations.evaluation import evaluate
from apps.dispatch.rules.equations.parsing import Equation, parse
from apps.dispatch.rules.equations.snapshot import Snapshot
from apps.registration.rules.units import RegisteredUnit

NON_CONFORMANCE_PREFIX = "NC_"
POINT_CALL = re.compile(r"\bpoint\s*\(", re.IGNORECASE)


class Definition(Frozen, frozen=True):
    """The penalty is in multiples of the price cap. `fallback_rhs` stands in when the formula has no value."""

    id: str
    description: str
    equation: str
    penalty_factor: float
    fallback_rhs: float | None = None


def work_out(
    definitions: Iterable[Definition], snapshot: Snapshot, price_cap: float
) -> tuple[tuple[GenericConstraint, ...], list[str]]:
    """The engine's constraints for one period, and a warning for each stand-in. It never raises."""
    constraints = []
    warnings: list[str] = []
    for definition in definitions:
        try:
            equation = parse(definition.equation)
        except Mistake as mistake:
            warnings.append(f"{definition.id} was left out. {mistake.within(definition.equation)}")
            continue
        rhs, notes = right_hand_side(equation, definition.fallback_rhs, snapshot)
        warnings.extend(f"{definition.id}: {note}" for note in notes)
        if rhs is not None:
            terms = (equation.unit_terms, equation.interconnector_terms, equation.region_terms)
            violation_price = definition.penalty_factor * price_cap
            constraints.append(GenericConstraint(definition.id, equation.sense, rhs, violation_price, *terms))
    return tuple(constraints), warnings


def right_hand_side(equation: Equation, fallback: float | None, snapshot: Snapshot) -> tuple[float | None, list[str]]:
    """The value to dispatch to, and a note of each stand-in."""
    try:
        rhs, defaulted = evaluate(equation.rhs, snapshot)
    except NoValue as fault:
        remedy = "it has no fallback" if fallback is None else f"its fallback of {fallback:,g} stands in"
        return fallback, [f"The formula has no value, because {fault}; {remedy}."]
    return rhs, [f"The point {name} is stale; its default stands in." for name in defaulted]


def reads_a_point(definition: Definition) -> bool:
    """Whether its right-hand side depends on a telemetered point, such as a line's measured flow."""
    return POINT_CALL.search(definition.equation) is not None


def left_hand_side(equation: Equation, case: DispatchInput, result: DispatchResult) -> float:
    """What a solved interval's targets add up to. Anything that was not in it counts as zero."""

    def target_mw(duid: str, service: Service) -> float:
        return result.units[duid].targets_mw.get(service, 0.0) if duid in result.units else 0.0

    total = sum(term.factor * target_mw(term.subject, term.service) for term in equation.unit_terms)
    for term in equation.interconnector_terms:
        if flow := result.interconnectors.get(term.subject):
            total += term.factor * flow.flow_mw
    for term in equation.region_terms:
        within = (unit.duid for unit in case.units if unit.region == term.subject)
        total += term.factor * sum(target_mw(duid, term.service) for duid in within)
    return total


def hold_non_conforming(
    case: DispatchInput, duids: Collection[str], directed_mw: Mapping[tuple[str, Service], float]
) -> Iterator[GenericConstraint]:
    """Holds each unit where it is, or at its directed level, so that it cannot set the price (NER 3.8.23).

    A directed level of FCAS is the most that the unit may be enabled for.
    """
    violation_price = case.penalties.fixed_load * case.price_cap
    for unit in case.units:
        if unit.duid in duids and unit.energy:
            held_mw = _within_reach(unit, directed_mw.get((unit.duid, Service.ENERGY), unit.initial_mw))
            name = NON_CONFORMANCE_PREFIX + unit.duid
            yield GenericConstraint(name, Sense.EQUAL, held_mw, violation_price, (Term(unit.duid, 1.0),))
    for (duid, service), level_mw in directed_mw.items():
        if service != Service.ENERGY:
            name = f"{NON_CONFORMANCE_PREFIX}{duid}_{service}"
            yield GenericConstraint(name, Sense.AT_MOST, level_mw, violation_price, (Term(duid, 1.0, service),))


def hold_non_conforming_links(
    case: DispatchInput, links: Iterable[RegisteredUnit], directed_mw: Mapping[tuple[str, Service], float]
) -> Iterator[GenericConstraint]:
    """The same for a direction of a market link. One held at zero leaves the other direction free."""
    lines = {line.id: line for line in case.interconnectors}
    for link in links:
        if line := lines.get(link.interconnector or ""):
            sign = 1.0 if link.region == line.to_region else -1.0
            held_mw = directed_mw.get((link.duid, Service.ENERGY), max(sign * line.initial_mw, 0.0))
            yield GenericConstraint(
                id=NON_CONFORMANCE_PREFIX + link.duid,
                sense=Sense.EQUAL if held_mw else Sense.AT_MOST,
                rhs=held_mw,
                violation_price=case.penalties.fixed_load * case.price_cap,
                interconnector_terms=(Term(line.id, sign),),
            )


def _within_reach(unit: UnitInput, mw: float) -> float:
    """Only a bi-directional unit's target can be negative, and none can pass its forecast."""
    if unit.kind != UnitKind.BIDIRECTIONAL:
        mw = max(mw, 0.0)
    return mw if unit.forecast_mw is None else min(mw, unit.forecast_mw)
