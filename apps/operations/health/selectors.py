"""The system's health, read from the database and the broker, so that every process gives the same answer."""

from datetime import datetime, timedelta
from typing import Any, cast

import numpy as np
from django.conf import settings

from apps.bulletin.inbox.models import Email, EmailState
from apps.core import alerts, clock, market_time, wall_clock
from apps.core.clock import ClockState
from apps.core.frozen import Frozen
from apps.core.market_time import INTERVAL
from apps.core.models import MarketClock
from apps.dispatch.models import DispatchRun, RunStatus
from apps.dispatch.selectors import runs
from apps.operations.health import pulses, readiness
from apps.operations.upkeep import space
from nemweb import __version__
from nemweb.celery import app


class Dispatch(Frozen, frozen=True, omit_defaults=False):
    """Seconds are of wall time. Counts and percentiles are of the last 24 hours that were dispatched."""

    overdue_seconds: float
    last_interval_end: datetime | None = None
    lateness_seconds: float | None = None
    gather_seconds: float | None = None
    solve_seconds: float | None = None
    solve_median_seconds: float | None = None
    solve_95th_percentile_seconds: float | None = None
    solve_slowest_seconds: float | None = None
    runs: int = 0
    failed_runs: int = 0


class Queue(Frozen, frozen=True):
    name: str
    depth: int | None
    last_turn_age_seconds: float | None
    is_busy: bool
    is_alive: bool


class Health(Frozen, frozen=True):
    version: str
    checks: dict[str, str]
    is_sandbox: bool
    is_paused: bool
    dispatch: Dispatch
    beat_age_seconds: float | None
    queues: list[Queue]
    open_alerts: int
    emails_waiting: int
    storage: space.Usage


def health() -> Health:
    state, checks = clock.state(), readiness.findings()
    has_broker = checks.get("redis", readiness.OK) == readiness.OK
    beat = pulses.latest(pulses.BEAT) if has_broker else None
    return Health(
        version=__version__,
        checks=checks,
        is_sandbox=state.sandbox,
        is_paused=state.paused,
        dispatch=dispatch(state),
        beat_age_seconds=beat.age_seconds if beat else None,
        queues=_queues() if has_broker else [Queue(name, None, None, False, False) for name in settings.WORKER_QUEUES],
        open_alerts=alerts.open_alerts().count(),
        emails_waiting=Email.objects.filter(state=EmailState.WAITING).count(),
        storage=space.usage(),
    )


def dispatch(state: ClockState) -> Dispatch:
    last = runs.runs().first()
    if last is None:
        return Dispatch(overdue_seconds=0)
    recent = runs.runs().filter(interval_end_at__gt=last.interval_end_at - timedelta(hours=24))
    rows = list(recent.values_list("status", "solve_ms"))
    solves = [ms / 1000 for status, ms in rows if status == RunStatus.SOLVED]
    median, high, slowest = np.percentile(solves, [50, 95, 100]).tolist() if solves else [None] * 3
    return Dispatch(
        overdue_seconds=_overdue_seconds(state, last.interval_end_at),
        last_interval_end=market_time.in_market_time(last.interval_end_at),
        lateness_seconds=lateness_seconds(last, is_sandbox=state.sandbox),
        gather_seconds=last.gather_ms / 1000,
        solve_seconds=last.solve_ms / 1000,
        solve_median_seconds=median,
        solve_95th_percentile_seconds=high,
        solve_slowest_seconds=slowest,
        runs=len(rows),
        failed_runs=len(rows) - len(solves),
    )


def lateness_seconds(run: DispatchRun, *, is_sandbox: bool) -> float:
    """From the start of its interval until it had solved. A sandbox's interval does not start without its run."""
    waited = timedelta(0) if is_sandbox else run.ran_at - (run.interval_end_at - INTERVAL)
    return max(waited.total_seconds(), 0) + (run.gather_ms + run.solve_ms) / 1000


def _overdue_seconds(state: ClockState, last_interval_end: datetime) -> float:
    """How long the next interval has waited. In a sandbox, that is how long the clock has stood at its limit."""
    if state.now < last_interval_end:
        return 0
    held = MarketClock.objects.first()
    if held is None:
        return (state.now - last_interval_end).total_seconds()
    running_time = timedelta(0) if held.skip_to_at or held.paused else (held.limit_at - held.set_to_at) / held.speed
    return max((wall_clock.now() - held.set_on_wall_at - running_time).total_seconds(), 0)


def _queues() -> list[Queue]:
    queues = []
    for name, depth in _depths().items():
        if pulse := pulses.latest(name):
            queues.append(Queue(name, depth, pulse.age_seconds, pulse.is_busy, pulse.is_alive))
        else:
            queues.append(Queue(name, depth, None, False, False))
    return queues


def _depths() -> dict[str, int]:
    if settings.REDIS_URL:
        with readiness.redis_client() as client:
            return {name: client.llen(name) for name in settings.WORKER_QUEUES}
    with app.connection_for_read() as broker, broker.channel() as channel:
        declare = cast(Any, channel).queue_declare
        return {name: declare(queue=name).message_count for name in settings.WORKER_QUEUES}
