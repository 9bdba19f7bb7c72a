"""Starts and ends a scenario."""

from datetime import datetime

import msgspec
from django.db import transaction
from django.db.models import Q

from apps.core import alerts, audit, market_time
from apps.core.errors import Conflict, Refused
from apps.core.models import User
from apps.dispatch.selectors.constraints import earliest_change
from apps.operations import services as operations
from apps.registration import acting
from apps.sandbox.models import Demo, Progress, RunStep, ScenarioRun
from apps.sandbox.rules.scenarios import timeline
from apps.sandbox.rules.scenarios.scripts import Script
from apps.sandbox.rules.scenarios.steps import Lasting, LineOutage, StopPaying
from apps.sandbox.scenarios import selectors
from apps.sandbox.scenarios.acts import network

ALERT = "scenario-your-turn"


def opening(script: Script, at: datetime) -> datetime:
    """When it would open if it were started now."""
    return timeline.opening(script.heading, market_time.in_market_time(earliest_change(at)))


@transaction.atomic
def start(script: Script, takes_operator_steps: bool = True, *, at: datetime, by: User | None) -> ScenarioRun:
    """Jumps the clock to the scenario's opening. The clock then runs, or stays paused, as it was."""
    acting.check_operator(by)
    if not Demo.objects.select_for_update().first():
        raise Refused("Scenarios need the demo market, whose weather and bidders they change. Start one with --demo.")
    if other := selectors.under_way():
        raise Conflict(f'The scenario "{other.name}" is under way. Let it finish, or stop it.')
    opened_at, name = opening(script, at), script.heading.name
    run = ScenarioRun.objects.create(
        name=name, text=script.text, takes_operator_steps=takes_operator_steps, opened_at=opened_at
    )
    RunStep.objects.bulk_create(
        RunStep(run=run, number=number, kind=step.kind, facts=msgspec.to_builtins(step))
        for number, step in enumerate(script.steps, start=1)
    )
    audit.record("scenario.started", name, at=at, by=by, run=run.pk, opened_at=opened_at)
    operations.set_clock(opened_at, by=by)
    time_next_leg(run, opened_at)
    return run


def time_next_leg(run: ScenarioRun, at: datetime) -> None:
    """Gives a time to each step up to the next jump, and enters its planned outages."""
    rows = list(run.steps.filter(due_at=None))
    start_at = market_time.in_market_time(earliest_change(at))
    for row, times in zip(rows, timeline.leg([row.step for row in rows], start_at), strict=False):
        row.due_at, row.until_at = times
        if isinstance(row.step, LineOutage) and row.step.foreseen:
            network.take_line_out(row.step, row, at)
        row.save()


@transaction.atomic
def stop(run_id: int, *, at: datetime, by: User | None) -> ScenarioRun:
    """The world returns to normal. What the operator has done, such as a suspension, stands."""
    acting.check_operator(by)
    run = ScenarioRun.objects.select_for_update().filter(pk=run_id, is_under_way=True).first()
    if run is None:
        raise Conflict("This scenario has already ended.")
    run.was_stopped = True
    end(run, at=at, by=by)
    return run


def end(run: ScenarioRun, *, at: datetime, by: User | None) -> None:
    end_at = earliest_change(at)
    for row in run.steps.filter(Q(until_at=None) | Q(until_at__gt=end_at) | Q(progress=Progress.WAITING)):
        network.put_back(row, at)
        if row.progress == Progress.WAITING:
            row.progress = Progress.CANCELLED
        elif isinstance(row.step, Lasting | StopPaying):
            row.until_at = end_at
        row.save()
    run.is_under_way, run.ended_at = False, at
    run.save()
    alerts.withdraw(ALERT, at=at)
    audit.record("scenario.ended", run.name, at=at, by=by, run=run.pk, was_stopped=run.was_stopped)
