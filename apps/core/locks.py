"""Named locks that hold across every process of a market, and go when their holder dies."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.db import Error, connection
from filelock import FileLock, Timeout


@contextmanager
def hold(name: str, *, wait: bool = True) -> Iterator[bool]:
    """Gives whether the lock was taken, which it always is after waiting."""
    take = _in_postgresql if connection.vendor == "postgresql" else _on_a_file
    with take(name, wait) as taken:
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
            with suppress(Error), connection.cursor() as cursor:  # a lost connection has released it
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_number_of(name)])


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
