from contextlib import suppress
from time import monotonic

from celery import shared_task

from apps.core.arithmetic import Abandoned
from apps.operations import schedule, timetable

TURN_SECONDS = 1.0


@shared_task
def dispatch_due_intervals() -> None:
    """Dispatches what is due. A long backlog is taken in turns, so that the worker can stop between them."""
    deadline = monotonic() + TURN_SECONDS
    while timetable.dispatch_next() and monotonic() < deadline:
        pass


@shared_task
def run_due_work(queue: str) -> None:
    with suppress(Abandoned):  # it is still due when the market next starts
        schedule.run_due(queue)
