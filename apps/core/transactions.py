"""How work in different processes is kept apart. Locks are taken in the order in which they stand here."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, transaction

from apps.core import locks


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """A transaction that waits for every other act, so that what it has checked still holds when it writes.

    It must be the outermost, or else it could wait while holding a row that the act before it needs. Dispatch,
    bids, telemetry, forecasts and meter data have locks of their own, and do not wait for this one.
    """
    with transaction.atomic():
        locks.hold_until_commit("acts")
        yield


def hold_prices_and_notices() -> None:
    """Until the commit, nobody else sets a price or issues a notice. Dispatch waits for this, so do slow work first."""
    locks.hold_until_commit("prices-and-notices")


@contextmanager
def snapshot() -> Iterator[None]:
    """Its queries all see the database as the first did, and no writer waits. Within a transaction it adds nothing."""
    connection: Any = connections[DEFAULT_DB_ALIAS]
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic():
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    else:
        with _deferring(connection), transaction.atomic():
            yield


@contextmanager
def _deferring(connection: Any) -> Iterator[None]:
    """SQLite's transactions otherwise begin by taking the right to write."""
    connection.ensure_connection()
    usual, connection.transaction_mode = connection.transaction_mode, "DEFERRED"
    try:
        yield
    finally:
        connection.transaction_mode = usual
