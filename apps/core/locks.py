"""Named locks that hold across every process of a market, and go when their holder dies."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress

from django.conf import settings
from django.db import Error, connection
from filelock import FileLock, Timeout


@contextmanager
def hold(name: str, *, wait: bool = True, lease_seconds: float | None = None) -> Iterator[bool]:
    """Gives whether the lock was taken, which it always is after waiting.

    PostgreSQL cuts off a holder that asks it nothing for `lease_seconds`, so a frozen one can write no more either.
    """
    if connection.vendor != "postgresql":
        with _on_a_file(name, wait) as taken:
            yield taken
        return
    with _cut_off_if_idle(lease_seconds) if lease_seconds else nullcontext(), _in_postgresql(name, wait) as taken:
        yield taken


def hold_until_commit(name: str) -> None:
    """Makes other transactions that ask for the same name wait. SQLite's transactions take turns anyway."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_number_of(name)])


@contextmanager
def _in_postgresql(name: str, wait: bool) -> Iterator[bool]:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT pg_{'' if wait else 'try_'}advisory_lock(%s)", [_number_of(name)])
        taken = wait or cursor.fetchone()[0]
    try:
        yield taken
    finally:
        if taken:
            _undo("SELECT pg_advisory_unlock(%s)", _number_of(name))


@contextmanager
def _cut_off_if_idle(seconds: float) -> Iterator[None]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT set_config('idle_session_timeout', %s, false)", [f"{seconds * 1000:.0f}"])
    try:
        yield
    finally:
        _undo("RESET idle_session_timeout")


def _undo(statement: str, *values: int) -> None:
    """A lost session has undone it already, and is not worth waiting to replace."""
    if connection.connection is not None:
        with suppress(Error), connection.cursor() as cursor:
            cursor.execute(statement, list(values))


@contextmanager
def _on_a_file(name: str, wait: bool) -> Iterator[bool]:
    try:
        held = FileLock(settings.DATA_DIR / f"{name}.lock").acquire(blocking=wait)
    except Timeout:
        yield False
        return
    with held:
        yield True


def _number_of(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], signed=True)
