"""Signs of life from beat and each queue's workers. They are kept in the cache, which all processes share."""

import socket
from typing import Any, NamedTuple

from celery import Task, signals
from django.conf import settings
from django.core.cache import cache

from apps.core import wall_clock

BEAT = "beat"
PATIENCE_SECONDS = 60
KEPT_SECONDS = 7 * 24 * 3600


class Pulse(NamedTuple):
    """How long ago a queue's turn began, if it `is_busy`, or else ended. For beat, when it last reached the broker."""

    name: str
    age_seconds: float
    is_busy: bool

    @property
    def is_alive(self) -> bool:
        allowance = settings.WORKER_QUEUES[self.name] if self.is_busy else 0
        return bool(self.age_seconds <= PATIENCE_SECONDS + allowance)


def listen() -> None:
    signals.task_prerun.connect(_turn_began)
    signals.task_postrun.connect(_turn_ended)


def latest(name: str, *, on_this_host: bool = False) -> Pulse | None:
    if held := cache.get(_key(name, on_this_host)):
        at, is_busy = held
        return Pulse(name, max((wall_clock.now() - at).total_seconds(), 0), is_busy)
    return None


def record(name: str, *, is_busy: bool = False) -> None:
    pulse = (wall_clock.now(), is_busy)
    for on_this_host in (False, True):
        cache.set(_key(name, on_this_host), pulse, KEPT_SECONDS)


def _key(name: str, on_this_host: bool) -> str:
    return f"pulse:{name}:{socket.gethostname() if on_this_host else ''}"


def _turn_began(task: "Task[Any, Any]", **others: Any) -> None:
    if queue := _queue_of(task):
        record(queue, is_busy=True)


def _turn_ended(task: "Task[Any, Any]", **others: Any) -> None:
    if queue := _queue_of(task):
        record(queue)


def _queue_of(task: "Task[Any, Any]") -> str | None:
    queue = (task.request.delivery_info or {}).get("routing_key")
    return queue if queue in settings.WORKER_QUEUES else None
