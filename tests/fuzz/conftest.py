import logging
from contextlib import contextmanager

import pytest
from django.db import connection, transaction

from tests.fuzz.faults import Faults


@pytest.fixture
def busy(db, monkeypatch, settings, tmp_path):
    from tests.fuzz import busy_market
    from tests.site.routes import lift_rate_limits

    settings.DATA_DIR = tmp_path
    monkeypatch.setattr(logging.getLogger("django.request"), "disabled", True)
    lift_rate_limits(monkeypatch)
    busy_market.build()
    connection.check_constraints()


@pytest.fixture
def faults():
    return Faults()


@pytest.fixture
def trial(faults):
    """Notes any exception within, or any broken constraint that a commit would have met, and then undoes it all."""

    @contextmanager
    def undone(given, *, writes):
        with faults.noted(given), transaction.atomic():
            yield
            if writes and connection.vendor == "postgresql":
                connection.check_constraints()
            transaction.set_rollback(True)

    return undone
