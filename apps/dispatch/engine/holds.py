"""What held a unit at its energy target."""

from collections.abc import Iterator

from apps.core.products import Direction, Service
from apps.dispatch.engine.explanations import Hold, Reason
from apps.dispatch.engine.inputs import Sense
from apps.dispatch.engine.limits import NOTICEABLE_MW, Limit, excess_mw
from apps.dispatch.engine.local_prices import price_adjustments
from apps.dispatch.engine.offers import Stack
from apps.dispatch.engine.run import Run
from apps.dispatch.engine.solver import ZERO_PRICE
from apps.dispatch.engine.units import Unit

HOLDS = {
    "availability": Hold.AVAILABILITY,
    "forecast": Hold.FORECAST,
    "energy_limit": Hold.STORAGE,
    "fixed_load": Hold.FIXED_LOAD,
    "fast_start": Hold.FAST_START,
    "ramp": Hold.RAMP_UP,
    "fcas_ramp": Hold.FCAS,
    "enablement_min": Hold.FCAS,
    "enablement_max": Hold.FCAS,
}
Weighed = tuple[float, Reason]


def target_reasons(run: Run, duid: str) -> tuple[Reason, ...]:
    """Limits in order of what they cost, $/MWh. The unit's bands are a reason unless a limit overrode them."""
    unit = run.formulation.units[duid]
    if unit.target is None:
        return (Reason(Hold.NO_OFFER),)
    own = [*_limits_reached(run, unit), *_storage_reached(run, unit)]
    overridden = any(weight > ZERO_PRICE for weight, _ in own)
    weighed = [*own, *_constraints(run, duid)]
    reasons = [reason for _, reason in sorted(weighed, key=lambda each: -each[0])]
    if not overridden:
        reasons += _bands(run, unit)
    if not reasons:
        reasons = [Reason(Hold.AVAILABILITY, mw=abs(run.result.units[duid].targets_mw[Service.ENERGY]))]
    return tuple(dict.fromkeys(reasons))


def _limits_reached(run: Run, unit: Unit) -> Iterator[Weighed]:
    model = run.formulation.model
    energy = {unit.target, *(stack.target for stack in unit.sides.values())}
    duals = {id(limit): abs(run.optimum.dual(row)) for row, limit in model.limits.items()}
    duals |= {id(limit): -run.optimum.reduced_cost(each) for each, limit in model.ceilings.items() if each in energy}
    for limit in model.all_limits():
        if limit.label.kind not in HOLDS or not any(variable in energy for variable, _ in limit.pairs):
            continue
        weight = max(duals.get(id(limit), 0.0), 0.0)
        if _is_reached(run, limit) and (weight > ZERO_PRICE or _is_worth_naming(limit)):
            yield weight, _reason(limit)


def _is_reached(run: Run, limit: Limit) -> bool:
    return excess_mw(limit.sense, run.solution.total(limit.pairs), limit.rhs) >= -NOTICEABLE_MW


def _is_worth_naming(limit: Limit) -> bool:
    """Whether a limit matters although it costs nothing. A trapezium or a floor at zero does not."""
    return HOLDS[limit.label.kind] is not Hold.FCAS and not (limit.sense is Sense.AT_LEAST and limit.rhs == 0)


def _reason(limit: Limit) -> Reason:
    hold = HOLDS[limit.label.kind]
    if hold is Hold.RAMP_UP and limit.sense is Sense.AT_LEAST:
        hold = Hold.RAMP_DOWN
    return Reason(hold, mw=limit.rhs, service=limit.label.service if hold is Hold.FCAS else None)


def _storage_reached(run: Run, unit: Unit) -> Iterator[Weighed]:
    for stack in unit.sides.values():
        most_mw = run.formulation.model.columns[stack.target].upBound
        if most_mw is not None and run.solution.value(stack.target) >= most_mw - NOTICEABLE_MW:
            yield max(-run.optimum.reduced_cost(stack.target), 0.0), Reason(Hold.STORAGE, mw=most_mw)


def _constraints(run: Run, duid: str) -> Iterator[Weighed]:
    results = run.result.constraints
    for subject, name, price in price_adjustments(run.formulation, results):
        if subject == duid:
            yield abs(price), Reason(Hold.CONSTRAINT, mw=results[name].rhs, price=price, constraint=name)


def _bands(run: Run, unit: Unit) -> list[Reason]:
    """The first band that is not full, on the side in use or, for an idle unit, on each side."""
    in_use = [side for side, stack in unit.sides.items() if run.solution.value(stack.target) > NOTICEABLE_MW]
    reasons = (_next_band(run, unit, side, unit.sides[side]) for side in in_use or unit.sides)
    return [reason for reason in reasons if reason]


def _next_band(run: Run, unit: Unit, side: Direction, stack: Stack) -> Reason | None:
    if run.solution.value(stack.target) >= unit.available_mw(side) - NOTICEABLE_MW:
        return None
    model = run.formulation.model
    for band in sorted(stack.bands, key=lambda band: -band.price if side is Direction.LOAD else band.price):
        taken_mw = run.solution.value(band.variable)
        if taken_mw < band.size_mw - NOTICEABLE_MW:
            hold = Hold.MARGINAL if taken_mw > NOTICEABLE_MW else Hold.PRICE
            return Reason(hold, price=band.price, band=model.column_labels[band.variable].number)
    return None
