"""Steps that take out plant and lines, and that constrain dispatch."""

from contextlib import suppress
from datetime import datetime

from django.urls import reverse

from apps.core import market_time
from apps.core.errors import Refused
from apps.dispatch.rules.constraints import Definition
from apps.dispatch.selectors.constraints import earliest_change
from apps.dispatch.services import constraints, invocations
from apps.network.outages import services as outages
from apps.registration.messages import tell_participant
from apps.registration.selectors import units_at
from apps.sandbox.models import RunStep
from apps.sandbox.rules import grid
from apps.sandbox.rules.scenarios.operator_steps import LocalFcas
from apps.sandbox.rules.scenarios.steps import LineOutage, Trip

LINE_PENALTY, FCAS_PENALTY = 360, 8  # multiples of the price cap


def tell_of_trip(step: Trip, row: RunStep, at: datetime) -> None:
    """An automatic bidder rebids by itself. A person has to be told."""
    if unit := units_at(at).get(step.unit):
        body = f"{step}. If you bid for it, rebid its availability."
        tell_participant(unit.participant, f"{step.unit} has tripped", body, reverse("desk"), f"trip-{row.pk}", at)


def take_line_out(step: LineOutage, row: RunStep, at: datetime) -> None:
    """Enters an outage with its constraint set. It cannot reach back into the interval under way."""
    if row.made_id:
        return
    name, flow = grid.interconnectors()[step.interconnector].name, f'flow("{step.interconnector}")'
    start_at = max(row.due_at or at, outages.earliest_change(at))
    end_at = row.until_at and max(row.until_at, start_at + market_time.INTERVAL)
    reason = "Planned outage" if step.foreseen else "Forced outage"
    outage = outages.enter(name, reason, start_at, end_at, at=at, by=None)
    limits = {"MAX": f"{flow} <= {step.limit_mw}", "MIN": f"{flow} >= {-step.limit_mw}"}
    set_id = _write_set(row, f"{name} limited to {step.limit_mw:,} MW", limits, LINE_PENALTY, at)
    invocations.invoke(set_id, outage_id=outage.pk, reason=reason, at=at, by=None)
    row.made_id, row.outcome = outage.pk, f"The set {set_id} applies from {market_time.show(start_at)}."


def require_local_fcas(step: LocalFcas, row: RunStep, at: datetime) -> None:
    needs = {service.value: f'region("{step.region}", {service}) >= {step.mw}' for service in step.services}
    set_id = _write_set(row, f"Frequency control within {step.region}", needs, FCAS_PENALTY, at)
    invocation = invocations.invoke(set_id, earliest_change(at), row.until_at, reason="Local need", at=at, by=None)
    row.made_id, row.outcome = invocation.pk, f"The set {set_id} is invoked."
    row.link = reverse("invocation", args=[invocation.pk])


def put_back(row: RunStep, at: datetime) -> None:
    """Ends a step's outage or requirement early, unless the operator already has."""
    if row.made_id and isinstance(row.step, LocalFcas):
        with suppress(Refused):
            invocations.revoke(row.made_id, at=at, by=None)
    elif row.made_id and isinstance(row.step, LineOutage):
        for undo in (outages.end, outages.cancel):
            with suppress(Refused):
                undo(row.made_id, at=at, by=None)


def _write_set(row: RunStep, description: str, equations: dict[str, str], penalty: float, at: datetime) -> str:
    set_id = f"SCENARIO{row.run_id}_STEP{row.number}"
    for suffix, equation in equations.items():
        constraints.write(Definition(f"{set_id}_{suffix}", description, equation, penalty), at=at, by=None)
    constraints.write_set(set_id, description, [f"{set_id}_{suffix}" for suffix in equations], at=at, by=None)
    return set_id
