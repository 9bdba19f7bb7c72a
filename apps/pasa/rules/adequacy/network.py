"""The operator's constraints as limits on a future period, and what they leave of each interconnector."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from apps.core.products import Service
from apps.dispatch.engine.inputs import Sense
from apps.dispatch.rules.constraints import right_hand_side
from apps.dispatch.rules.equations.errors import Mistake
from apps.dispatch.rules.equations.parsing import Equation, parse
from apps.dispatch.rules.equations.snapshot import Snapshot
from apps.pasa.rules.adequacy.case import Array, Case, Invoked, Line, Term


@dataclass
class Limit:
    """Units' net output and lines' flows, times their factors, come to at most `most_mw`: infinite when not invoked."""

    invoked: Invoked
    units: dict[str, float]
    lines: dict[str, float]
    most_mw: Array


def limits_of(case: Case) -> tuple[list[Limit], list[str]]:
    """The limits, and a warning for each constraint left out. Those on FCAS play no part in PASA."""
    limits: list[Limit] = []
    warnings = []
    for invoked in case.constraints:
        definition = invoked.definition
        try:
            equation = parse(definition.equation)
        except Mistake as mistake:
            warnings.append(f"{definition.id} was left out. {mistake.within(definition.equation)}")
            continue
        if any(term.service != Service.ENERGY for term in (*equation.unit_terms, *equation.region_terms)):
            continue
        rhs, faults = _right_hand_sides(case, invoked, equation)
        warnings.extend(f"{definition.id} was left out. {fault}" for fault in faults[:1])
        limits.extend(_as_limits(case, invoked, equation, rhs))
    return limits, warnings


def transfer_limits(case: Case, line: Line, limits: list[Limit]) -> dict[str, Array]:
    """The most that could flow each way, with and without the line's outages (NER 3.7.3(h)(5)(iv))."""
    columns = {}
    for name, way, sign in (("forward", line.forward, 1), ("reverse", line.reverse, -1)):
        limit_mw, intact_mw = way.available_mw, np.array(way.rating_mw)
        for limit in limits:
            if sign * limit.lines.get(line.id, 0.0) > 0:
                allowed_mw = _most_flow_mw(case, line, limit)
                limit_mw = np.minimum(limit_mw, allowed_mw)
                if not limit.invoked.for_outage:
                    intact_mw = np.minimum(intact_mw, allowed_mw)
        columns[f"{name}_limit_mw"] = limit_mw
        columns[f"{name}_lost_to_outages_mw"] = intact_mw - limit_mw
    return columns


def _most_flow_mw(case: Case, line: Line, limit: Limit) -> Array:
    """What one limit allows, with each other unit and line at zero or helping as much as it can."""
    helping = [
        -limit.units[plant.duid] * np.array(plant.available_mw)
        for plant in case.plant
        if limit.units.get(plant.duid, 0.0) < 0
    ]
    for other in case.lines:
        if other is not line and (factor := limit.lines.get(other.id)):
            helping.append(abs(factor) * (other.reverse if factor > 0 else other.forward).available_mw)
    return (limit.most_mw + case.total_mw(helping)) / abs(limit.lines[line.id])


def _right_hand_sides(case: Case, invoked: Invoked, equation: Equation) -> tuple[Array, list[str]]:
    """A formula that reads what cannot be forecast takes its fallback or, lacking one, what is measured now."""
    rhs = np.full(len(case.periods), np.nan)
    if (fixed := equation.fixed_rhs()) is not None:
        rhs[list(invoked.periods)] = fixed
        return rhs, []
    names = {reference.name for reference in equation.references}
    named = [plant for plant in case.plant if plant.duid in names]
    measured_until = case.blocks[0].stop if case.term == Term.SHORT else 0
    faults = []
    for period in invoked.periods:
        forecast = Snapshot(
            points=case.measured.points if period < measured_until else {},
            demand_mw={region.id: region.demand_mw[period] for region in case.regions},
            availability_mw={plant.duid: plant.available_mw[period] for plant in named},
        )
        value, notes = right_hand_side(equation, invoked.definition.fallback_rhs, forecast)
        if value is None:
            available_mw = case.measured.availability_mw | forecast.availability_mw
            present = replace(case.measured, demand_mw=forecast.demand_mw, availability_mw=available_mw)
            value, notes = right_hand_side(equation, None, present)
        if value is None:
            faults.extend(notes)
        else:
            rhs[period] = value
    return rhs, faults


def _as_limits(case: Case, invoked: Invoked, equation: Equation, rhs: Array) -> list[Limit]:
    """Scheduled loads are fixed, so they move to the right. An equality is two limits."""
    factors: dict[str, float] = defaultdict(float)
    for term in equation.unit_terms:
        factors[term.subject] += term.factor
    regions = {plant.duid: plant.region for plant in case.plant} | {load.duid: load.region for load in case.loads}
    for term in equation.region_terms:
        for duid in (duid for duid, region in regions.items() if region == term.subject):
            factors[duid] += term.factor
    rhs = rhs - case.total_mw(factors[load.duid] * np.array(load.mw) for load in case.loads if load.duid in factors)
    signs = {Sense.AT_MOST: (1,), Sense.AT_LEAST: (-1,), Sense.EQUAL: (1, -1)}[equation.sense]
    return [
        Limit(
            invoked,
            units={duid: sign * factor for duid, factor in factors.items() if factor},
            lines={term.subject: sign * term.factor for term in equation.interconnector_terms},
            most_mw=np.where(np.isnan(rhs), np.inf, sign * rhs),
        )
        for sign in signs
    ]
