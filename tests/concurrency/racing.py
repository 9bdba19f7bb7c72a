"""Runs two pieces of work on two connections, in the order that does most harm."""

import time
from concurrent.futures import ThreadPoolExecutor, wait

from django.db import connection, transaction

PATIENCE_SECONDS = 30


def overlap(first, second):
    """Starts `second` once `first` has written, and commits `first` once `second` has ended or is waiting for it.

    Gives whether `second` had to wait, and raises whatever it raised.
    """
    with ThreadPoolExecutor(1) as pool:
        with transaction.atomic():
            first()
            running = pool.submit(_on_its_own_connection, second)
            has_waited = _comes_to_wait(running)
        running.result(PATIENCE_SECONDS)
    return has_waited


def elsewhere(work):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(_on_its_own_connection, work).result(PATIENCE_SECONDS)


def _on_its_own_connection(work):
    try:
        return work()
    finally:
        connection.close()


def _comes_to_wait(running):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not wait([running], timeout=0.02).done:
        if connection.vendor == "sqlite" or _is_blocking_another():
            return True
        assert time.monotonic() < deadline
    return False


def _is_blocking_another():
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))")
        return cursor.fetchone() is not None
