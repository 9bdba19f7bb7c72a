"""Exclusion between the machines of a market on PostgreSQL."""

import threading

import psycopg
import pytest
from django.db import Error, connection, connections

from apps.core import locks, outages, storage
from apps.core.errors import Refused

pytestmark = pytest.mark.once("postgresql")


@pytest.fixture(autouse=True)
def on_postgresql(db):
    if connection.vendor != "postgresql":
        pytest.skip("SQLite serves one process")


def test_a_frozen_holder_loses_its_lock_and_can_do_no_more():
    is_held, thaw, errors = threading.Event(), threading.Event(), []

    def freeze():
        try:
            with locks.hold("turn", lease_seconds=0.5), connection.cursor() as cursor:
                is_held.set()
                thaw.wait(60)
                cursor.execute("SELECT 1")
        except Error as error:
            errors.append(error)
        finally:
            connections.close_all()

    holder = threading.Thread(target=freeze)
    holder.start()
    assert is_held.wait(60)
    with locks.hold("turn"):
        thaw.set()
        holder.join()
    assert [outages.is_outage(error) for error in errors] == [True]


def test_serve_and_simulate_are_refused_while_a_worker_runs():
    session = connection.get_connection_params() | {"application_name": storage.WORKERS_SESSION}
    with psycopg.connect(**session), pytest.raises(Refused, match="Stop its workers"), storage.sole_runner():
        pass
