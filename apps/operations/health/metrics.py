"""The system's health in Prometheus's format. A figure that is not known is left out."""

from collections.abc import Iterator, Mapping

from prometheus_client import Metric, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from apps.operations.health import readiness
from apps.operations.health.selectors import Dispatch, Health


def exposition(health: Health) -> bytes:
    return generate_latest(_Reading(health))


class _Reading(Collector):
    def __init__(self, health: Health) -> None:
        self.health = health

    def collect(self) -> Iterator[Metric]:
        yield from _of_the_system(self.health)
        yield from _of_dispatch(self.health.dispatch)
        yield from _of_queues(self.health)


def _of_the_system(health: Health) -> Iterator[Metric]:
    checks = {name: finding == readiness.OK for name, finding in health.checks.items()}
    yield _by("version", "info", "The release that answered", {health.version: 1})
    yield _by("check", "ready", "1 if the readiness check passes", checks)
    yield _one("sandbox", "1 for a sandbox, 0 for a live market", health.is_sandbox)
    yield _one("clock_paused", "1 if a sandbox's clock is paused", health.is_paused)
    yield _one("open_alerts", "Alerts that no operator has acknowledged", health.open_alerts)
    yield _one("emails_waiting", "Emails in the outbox", health.emails_waiting)
    storage = health.storage
    parts = {"database": storage.database_bytes, "files": storage.files_bytes}
    yield _by("part", "storage_bytes", "Space that the market takes", parts)
    yield _one("storage_free_bytes", "Free space on the data folder's disk", storage.free_bytes)
    yield _one("storage_limit_bytes", "The size at which a sandbox is paused", storage.limit_bytes)


def _of_dispatch(dispatch: Dispatch) -> Iterator[Metric]:
    yield _one("dispatch_overdue_seconds", "How long a due interval has waited for a run", dispatch.overdue_seconds)
    yield _one("dispatch_lateness_seconds", "From the last interval's start to its prices", dispatch.lateness_seconds)
    yield _one("dispatch_gather_seconds", "The last run's time to read its input", dispatch.gather_seconds)
    yield _one("dispatch_solve_seconds", "The last run's time to solve", dispatch.solve_seconds)
    spread = {
        "50": dispatch.solve_median_seconds,
        "95": dispatch.solve_95th_percentile_seconds,
        "100": dispatch.solve_slowest_seconds,
    }
    yield _by("percentile", "dispatch_day_solve_seconds", "Time to solve over the last market day", spread)
    counts = {"solved": dispatch.runs - dispatch.failed_runs, "failed": dispatch.failed_runs}
    yield _by("status", "dispatch_day_runs", "Runs in the last market day", counts)


def _of_queues(health: Health) -> Iterator[Metric]:
    ages = {queue.name: queue.last_turn_age_seconds for queue in health.queues}
    yield _one("beat_age_seconds", "Since beat last reached the broker", health.beat_age_seconds)
    yield _by("queue", "queue_depth", "Tasks in the broker", {queue.name: queue.depth for queue in health.queues})
    yield _by("queue", "queue_last_turn_age_seconds", "Since a worker began or ended a turn", ages)
    yield _by("queue", "queue_alive", "1 if it takes turns", {queue.name: queue.is_alive for queue in health.queues})


def _one(name: str, meaning: str, value: float | None) -> Metric:
    return GaugeMetricFamily(f"nemweb_{name}", meaning, value=value)


def _by(label: str, name: str, meaning: str, values: Mapping[str, float | None]) -> Metric:
    family = GaugeMetricFamily(f"nemweb_{name}", meaning, labels=[label])
    for key, value in values.items():
        if value is not None:
            family.add_metric([key], value)
    return family
