"""Whether this process can serve. The answer comes quickly, whatever hangs, and names no host or cause."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import cache

import redis
from django.conf import settings
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

logger = logging.getLogger(__name__)

PATIENCE_SECONDS = 2
OK, FAILED, PENDING, UNKNOWN = "ok", "failed", "pending", "unknown"
Findings = dict[str, str]

_probes: dict[str, Future[Findings]] = {}
_starting = threading.Lock()


def findings() -> Findings:
    """The state of the database, its migrations and, if there is one, Redis."""
    _latest_migrations()
    found = {"database": FAILED, "migrations": UNKNOWN}
    probes = [_under_way("database", _ask_database)]
    if settings.REDIS_URL:
        found["redis"] = FAILED
        probes.append(_under_way("redis", _ask_redis))
    for probe in wait(probes, timeout=PATIENCE_SECONDS).done:
        found |= probe.result()
    return found


def all_ok(found: Findings) -> bool:
    return set(found.values()) == {OK}


def redis_client() -> redis.Redis:
    return redis.Redis.from_url(
        settings.REDIS_URL, socket_timeout=PATIENCE_SECONDS, socket_connect_timeout=PATIENCE_SECONDS
    )


def _under_way(name: str, ask: Callable[[], Findings]) -> Future[Findings]:
    """Callers share a probe that has not come back, so that a hung service holds one thread and no more."""
    with _starting:
        if name not in _probes or _probes[name].done():
            _probes[name] = Future()
            threading.Thread(target=_probe, args=(name, ask, _probes[name]), daemon=True).start()
        return _probes[name]


def _probe(name: str, ask: Callable[[], Findings], answer: Future[Findings]) -> None:
    try:
        answer.set_result(ask())
    except Exception as error:
        logger.warning("The %s is not ready: %s", name, error)
        answer.set_result({})


def _ask_database() -> Findings:
    try:
        applied = MigrationRecorder(connection).applied_migrations()
    finally:
        connection.close()
    return {"database": OK, "migrations": OK if _latest_migrations() <= applied.keys() else PENDING}


def _ask_redis() -> Findings:
    with redis_client() as client:
        client.ping()
    return {"redis": OK}


@cache
def _latest_migrations() -> set[tuple[str, str]]:
    return set(MigrationLoader(None).graph.leaf_nodes())
