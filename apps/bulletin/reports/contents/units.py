"""Units and constraints. Output is public at once; targets wait for the end of the day (NER 3.13.4(q), (r))."""

from collections.abc import Iterator, Mapping
from itertools import chain

from apps.bulletin.reports.contents.span import Span, pricing_runs, stamp_of, stored
from apps.bulletin.rules.reports.sources import ConstraintsSolved, UnitsGiven, UnitState
from apps.bulletin.rules.reports.tables import dispatch as tables
from apps.bulletin.rules.reports.writing import Row, Section
from apps.core.products import FCAS, Service
from apps.dispatch.engine.results import ConstraintResult
from apps.dispatch.models import DispatchRun, RunStatus
from apps.dispatch.selectors.cases import OpenCase

PLACES = 5
MINUTES_PER_HOUR = 60
TARGET_COLUMNS = {
    "DUID": "unit_id",
    "INITIALMW": "initial_mw",
    "TOTALCLEARED": "target_mw",
    "AVAILABILITY": "available_mw",
    "DISPATCHMODE": "fast_start_mode",
    "SEMIDISPATCHCAP": "semi_dispatch_cap",
}


def scada(span: Span) -> Section:
    """Fresh readings only. A failed run holds an earlier one's values, which are not measurements of its own time."""
    return tables.SCADA.section(
        {"SETTLEMENTDATE": run.interval_end_at, "DUID": duid, "SCADAVALUE": mw}
        for run in _solved(span)
        for duid, mw in sorted(run.units.filter(is_measured=True).values_list("unit_id", "initial_mw"))
    )


def targets(span: Span, points: Mapping[str, str]) -> Section:
    runs = span.runs()
    physical = (row for run in runs for row in _target_rows(run, points))
    return tables.UNITS.section(chain(physical, _pricing_targets(runs)))


def constraints(span: Span) -> Section:
    """In full, for trading days that are public."""
    return tables.CONSTRAINTS.section(
        {**stamp, "CONSTRAINTID": name, "MARGINALVALUE": round(outcome.marginal_value, PLACES), **_sides(outcome)}
        for run in _solved(span)
        for stamp in [stamp_of(run)]
        for name, outcome in sorted(stored(run, "packed_result", ConstraintsSolved).constraints.items())
    )


def public_constraints(span: Span) -> Section:
    """As the public may see them on the day itself: without whatever would give away a unit's target."""
    return tables.CONSTRAINTS.section(row for run in _solved(span) for row in _public_constraint_rows(run))


def _solved(span: Span) -> list[DispatchRun]:
    return [run for run in span.runs() if run.status == RunStatus.SOLVED]


def _target_rows(run: DispatchRun, points: Mapping[str, str]) -> Iterator[Row]:
    stamp = stamp_of(run)
    states = {unit.duid: unit for unit in stored(run, "packed_input", UnitsGiven).units}
    for *values, fcas_mw in sorted(run.units.values_list(*TARGET_COLUMNS.values(), "fcas_mw")):
        duid = values[0]
        row = stamp | dict(zip(TARGET_COLUMNS, values, strict=True)) | {"CONNECTIONPOINTID": points.get(duid)}
        row |= {service: fcas_mw.get(service, 0) for service in FCAS}
        yield {**row, **_state_cells(states[duid])} if duid in states else row


def _pricing_targets(runs: list[DispatchRun]) -> Iterator[Row]:
    for stamp, result in pricing_runs(runs):
        for duid, unit in sorted(result.units.items()):
            fcas_mw = {service.value: _rounded(unit.targets_mw.get(service, 0)) for service in FCAS}
            yield {**stamp, **fcas_mw, "DUID": duid, "TOTALCLEARED": _rounded(unit.targets_mw[Service.ENERGY])}


def _state_cells(unit: UnitState) -> Row:
    """The ramp rates are those telemetered (NER 3.13.4(p)(5)), in MW an hour."""
    return {
        "AGCSTATUS": unit.agc.on,
        "RAMPUPRATE": _rounded(unit.agc.ramp_up_mw_per_min, MINUTES_PER_HOUR),
        "RAMPDOWNRATE": _rounded(unit.agc.ramp_down_mw_per_min, MINUTES_PER_HOUR),
        "UIGF": _rounded(unit.forecast_mw),
        "INITIAL_ENERGY_STORAGE": _rounded(unit.storage.stored_mwh) if unit.storage else None,
    }


def _rounded(value: float | None, scale: int = 1) -> float | None:
    return None if value is None else round(value * scale, PLACES)


def _sides(outcome: ConstraintResult) -> Row:
    return {
        "RHS": _rounded(outcome.rhs),
        "LHS": _rounded(outcome.lhs),
        "VIOLATIONDEGREE": _rounded(outcome.violation_mw),
    }


def _public_constraint_rows(run: DispatchRun) -> Iterator[Row]:
    owners = dict(run.units.values_list("unit", "participant"))
    case = OpenCase("", bytes(run.record.packed_input or b""), owners=owners, disclosed=set())
    outcomes, stamp = stored(run, "packed_result", ConstraintsSolved).constraints, stamp_of(run)
    for constraint in sorted(case.given.constraints, key=lambda each: each.id):
        if case.shows_constraint(constraint) and (outcome := outcomes.get(constraint.id)):
            sides = _sides(outcome) if case.shows_sides_of(constraint) else {}
            yield {**stamp, "CONSTRAINTID": constraint.id, "MARGINALVALUE": _rounded(outcome.marginal_value), **sides}
