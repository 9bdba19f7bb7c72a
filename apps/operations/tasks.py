from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from time import monotonic

from celery import shared_task
from django.conf import settings

from apps.core import locks, outages
from apps.core.arithmetic import Abandoned
from apps.operations import schedule, timetable

TURN_SECONDS = 1.0
SOLVES_IN_A_LEASE = 2
_last_tick = {"dispatch": 0.0}


@shared_task
def dispatch_due_intervals() -> None:
    take_turn("dispatch", dispatch_for_a_turn)
    _last_tick["dispatch"] = monotonic()


@shared_task
def run_due_work(queue: str) -> None:
    take_turn(queue, partial(schedule.run_due, queue))


def seconds_since_tick() -> float:
    return monotonic() - _last_tick["dispatch"]


def dispatch_for_a_turn() -> None:
    """Dispatches what is due. A long backlog is taken in turns, so that the worker can stop between them."""
    deadline = monotonic() + TURN_SECONDS
    while timetable.dispatch_next() and monotonic() < deadline:
        pass


@contextmanager
def between_turns() -> Iterator[None]:
    """Keeps workers out while a sandbox is created. One that had read the wall clock would act on it at that time."""
    with ExitStack() as turns:
        for queue in settings.WORKER_QUEUES:
            turns.enter_context(locks.hold(f"queue-{queue}"))
        yield


def take_turn(queue: str, work: Callable[[], None]) -> None:
    """One worker at a time takes a queue's turn. Work that is abandoned, or loses the database, is due at the next."""
    lease_seconds = SOLVES_IN_A_LEASE * settings.WORKER_QUEUES[queue]
    with (
        outages.endured(f"The {queue} queue"),
        locks.hold(f"queue-{queue}", wait=False, lease_seconds=lease_seconds) as is_our_turn,
        suppress(Abandoned),
    ):
        if is_our_turn:
            work()
