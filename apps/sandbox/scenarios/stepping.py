"""Takes a scenario's steps, in order, as they fall due."""

import logging
from datetime import datetime

from django.db import transaction

from apps.bulletin import services as bulletin
from apps.core import alerts, clock, outages
from apps.core.errors import Refused
from apps.core.market_time import INTERVAL
from apps.pasa.assessments import services as pasa
from apps.sandbox.models import Progress, RunStep, ScenarioRun
from apps.sandbox.rules.scenarios.steps import Assess, Jump
from apps.sandbox.scenarios import acts, running, selectors
from apps.sandbox.services import back_office

logger = logging.getLogger(__name__)


def feed(interval_end: datetime) -> None:
    """The steps that bear on this interval's dispatch."""
    while _take_next(interval_end - INTERVAL, with_books=False):
        pass


def run_due(at: datetime) -> bool:
    """Takes one step that needs the books, or ends the scenario, once settlement has caught up with the clock."""
    run = selectors.under_way()
    if run is None or not awaits_books(run, at):
        return False
    back_office.catch_up(at)
    if (row := selectors.next_step(run)) and isinstance(row.step, Assess):
        pasa.run_short_term(at)  # too slow to be inside the step's transaction
    return _take_next(at, with_books=True) or _finish(at)


def awaits_books(run: ScenarioRun, at: datetime) -> bool:
    row = selectors.next_step(run)
    return _is_over(run, at) if row is None else row.step.needs_books and _is_due(run, row, at)


def _is_due(run: ScenarioRun, row: RunStep, at: datetime) -> bool:
    """While a person is to act, nothing else happens until the clock moves."""
    is_held = run.held_at is not None and at <= run.held_at and not row.step.is_operators
    return row.due_at is not None and row.due_at <= at and not is_held


def _is_over(run: ScenarioRun, at: datetime) -> bool:
    is_held = run.held_at is not None and at <= run.held_at
    return not (is_held or selectors.next_step(run) or run.steps.filter(until_at__gt=at).exists())


@transaction.atomic
def _take_next(at: datetime, *, with_books: bool) -> bool:
    run = ScenarioRun.objects.select_for_update().filter(is_under_way=True).first()
    row = selectors.next_step(run) if run else None
    if not run or not row or row.step.needs_books != with_books or not _is_due(run, row, at):
        return False
    if row.step.is_operators and not run.takes_operator_steps:
        _leave_to_a_person(run, row, at)
    else:
        _take(row, at)
    row.link = row.link or acts.page_for(row.step)
    row.save()
    if isinstance(row.step, Jump):
        running.time_next_leg(run, row.until_at or at)
    return True


def _take(row: RunStep, at: datetime) -> None:
    """A refusal or a fault is kept on the timeline, and the scenario goes on, so that it always ends."""
    try:
        with transaction.atomic():
            acts.perform(row, at)
    except Refused as refusal:
        row.progress, row.outcome = Progress.REFUSED, str(refusal)
    except Exception as error:
        outages.let_through(error)
        logger.exception("Step %s of a scenario failed", row.number)
        row.progress, row.outcome = Progress.REFUSED, f"It failed: {error}"
    else:
        row.progress = Progress.DONE


def _leave_to_a_person(run: ScenarioRun, row: RunStep, at: datetime) -> None:
    clock.pause(by=None)
    run.held_at, row.progress = clock.now(), Progress.LEFT
    run.save(update_fields=["held_at"])
    message = f"Your turn as the operator: {row.step}. Then run the clock."
    alerts.raise_alert(running.ALERT, message, at=at, link=run.get_absolute_url())
    bulletin.publish_clock()


@transaction.atomic
def _finish(at: datetime) -> bool:
    run = ScenarioRun.objects.select_for_update().filter(is_under_way=True).first()
    if run is None or not _is_over(run, at):
        return False
    running.end(run, at=at, by=None)
    return True
