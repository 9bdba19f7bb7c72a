"""Trying equations and sets on the last interval that solved. Nothing here is stored."""

from collections.abc import Collection
from datetime import datetime

from msgspec.structs import replace

from apps.core.arithmetic import calculate
from apps.core.errors import Invalid, Problem, Refused
from apps.core.frozen import Frozen
from apps.core.market_time import INTERVAL
from apps.core.products import UnitKind
from apps.dispatch.engine.inputs import DispatchInput, GenericConstraint
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.engine.solve import DispatchFailed, dispatch
from apps.dispatch.rules.comparison import Comparison, compare
from apps.dispatch.rules.constraints import left_hand_side, right_hand_side, work_out
from apps.dispatch.rules.equations.errors import Mistake, suggestion
from apps.dispatch.rules.equations.functions import Kind
from apps.dispatch.rules.equations.parsing import Equation, check_names, parse
from apps.dispatch.rules.equations.snapshot import Snapshot, snapshot_of
from apps.dispatch.selectors import constraints, runs
from apps.forecasting import selectors as forecasting
from apps.forecasting.models import LatestReading
from apps.forecasting.rules.telemetry import Source
from apps.network import selectors as network
from apps.network.models import Interconnector, Outage
from apps.registration import selectors as registration
from apps.registration.models import Unit

Names = dict[Kind, Collection[str]]


class PresentValue(Frozen, frozen=True):
    """An equation's two sides in the last interval. They are None until one has solved."""

    sense: str
    needs_fallback: bool
    notes: list[str]
    interval_end: datetime | None = None
    lhs: float | None = None
    rhs: float | None = None


class Effect(Frozen, frozen=True):
    """The last interval as it was dispatched, beside the same interval with a set invoked."""

    interval_end: datetime
    warnings: list[str]
    comparison: Comparison


def known_names() -> Names:
    """A market network service is named by its interconnector, not by its units."""
    return {
        Kind.UNIT: set(Unit.objects.exclude(kind=UnitKind.LINK).values_list("duid", flat=True)),
        Kind.INTERCONNECTOR: set(Interconnector.objects.values_list("id", flat=True)),
        Kind.REGION: set(network.region_ids()),
        Kind.POINT: set(LatestReading.objects.filter(source=Source.POINT).values_list("subject", flat=True)),
    }


def checked(text: str, names: Names) -> Equation:
    """A sound equation about things that exist, or a refusal that names the column and the cause."""
    try:
        equation = parse(text)
        check_names(equation, names)
        equation.fixed_rhs()
    except Mistake as mistake:
        raise Invalid([Problem("equation", mistake.within(text))]) from None
    return equation


def present_value(equation: str, fallback_rhs: float | None = None, *, at: datetime) -> PresentValue:
    names = known_names()
    parsed = checked(equation, names)
    points = names[Kind.POINT]
    unreported = {used.name for used in parsed.references if used.optional and used.name not in points}
    notes = [f'The point "{name}" has never been reported.{suggestion(name, points)}' for name in sorted(unreported)]
    present = PresentValue(parsed.sense, parsed.fixed_rhs() is None, notes)
    last = last_solved(at)
    if last is None:
        return present
    case, result = last
    rhs, stand_ins = right_hand_side(parsed, fallback_rhs, _snapshot(case))
    lhs = left_hand_side(parsed, case, result)
    return replace(present, notes=notes + stand_ins, interval_end=case.interval_end, lhs=lhs, rhs=rhs)


def effect_of(set_id: str, from_at: datetime | None = None, outage_id: int | None = None, *, at: datetime) -> Effect:
    """Solves the last interval again with the set as it will stand when such an invocation starts."""
    last = last_solved(at)
    if last is None:
        raise Refused("No interval has been dispatched yet, so there is none to try the set on.")
    case, before = last
    earliest = constraints.earliest_change(at)
    if outage_id is not None:
        from_at = Outage.objects.get(pk=outage_id).start_at
    definitions = constraints.held_by(set_id, max(from_at or earliest, earliest))
    added, warnings = work_out(definitions, _snapshot(case), case.price_cap)
    try:
        after = calculate(dispatch, _with_constraints(case, added))
    except DispatchFailed as failure:
        raise Refused(f"The interval does not solve with this set: {failure}") from None
    return Effect(case.interval_end, warnings, compare(before, after))


def last_solved(at: datetime) -> tuple[DispatchInput, DispatchResult] | None:
    run = runs.last_solved_before(at + 2 * INTERVAL)
    case, result = (runs.input_of(run), runs.result_of(run)) if run else (None, None)
    return (case, result) if case and result else None


def _snapshot(case: DispatchInput) -> Snapshot:
    """Only the latest reading of a point is kept, so it stands for the interval's."""
    start = case.interval_end - INTERVAL
    return snapshot_of(case, registration.units_at(start), forecasting.telemetry_at(start))


def _with_constraints(case: DispatchInput, added: tuple[GenericConstraint, ...]) -> DispatchInput:
    by_id = {constraint.id: constraint for constraint in (*case.constraints, *added)}
    pricing_case = _with_constraints(case.pricing_case, added) if case.pricing_case else None
    return replace(case, constraints=tuple(by_id.values()), pricing_case=pricing_case)
