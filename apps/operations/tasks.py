from contextlib import suppress
from time import monotonic

from celery import shared_task

from apps.core import locks
from apps.core.arithmetic import Abandoned
from apps.operations import schedule, timetable

TURN_SECONDS = 1.0


@shared_task
def dispatch_due_intervals() -> None:
    """Dispatches what is due. A long backlog is taken in turns, so that the worker can stop between them."""
    deadline = monotonic() + TURN_SECONDS
    with locks.hold("queue-dispatch", wait=False) as is_our_turn:
        while is_our_turn and timetable.dispatch_next() and monotonic() < deadline:
            pass


@shared_task
def run_due_work(queue: str) -> None:
    """One worker at a time takes a queue's turn. Abandoned work is still due at the next."""
    with locks.hold(f"queue-{queue}", wait=False) as is_our_turn, suppress(Abandoned):
        if is_our_turn:
            schedule.run_due(queue)
