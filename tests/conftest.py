import gc
from datetime import UTC, datetime, timedelta

import pytest

from nemweb.cli import OBJECTS_PER_COLLECTION

gc.set_threshold(OBJECTS_PER_COLLECTION)


@pytest.fixture(scope="session", autouse=True)
def quick_flush():
    from django.test import TransactionTestCase

    from tests import snapshots

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TransactionTestCase, "_fixture_teardown", lambda case: snapshots.empty_tables())
        yield


@pytest.fixture(scope="session")
def migrated_settings(django_db_setup, django_db_blocker):
    from apps.core.models import Setting

    with django_db_blocker.unblock():
        return list(Setting.objects.all())


@pytest.fixture(autouse=True)
def dated_settings(request):
    """A test with real transactions empties every table, so the next one gets the migrations' settings back."""
    if {"db", "transactional_db"} & set(request.fixturenames) or request.node.get_closest_marker("django_db"):
        from apps.core.models import Setting

        migrated = request.getfixturevalue("migrated_settings")
        request.getfixturevalue("db")
        if not Setting.objects.exists():
            Setting.objects.bulk_create(migrated)


@pytest.fixture
def market(db):
    """The market of `tests.markets`, paused at 10:00 with nothing dispatched yet."""
    from tests import markets, snapshots

    snapshots.build_once(markets.build)


@pytest.fixture
def visit(db):
    """`visit("alpha")` is a client signed in as that user, and `visit()` is the public."""
    from django.core.cache import cache
    from rest_framework.test import APIClient

    from apps.core.models import User

    def client_of(username=None):
        client = APIClient()
        if username:
            client.force_login(User.objects.get(username=username))
        return client

    cache.clear()
    return client_of


class Wall:
    def __init__(self):
        self.at = datetime(2030, 1, 1, tzinfo=UTC)

    def wait(self, seconds):
        self.at += timedelta(seconds=seconds)


@pytest.fixture
def wall(monkeypatch):
    """A wall clock that moves only when told to."""
    wall = Wall()
    monkeypatch.setattr("apps.core.wall_clock.now", lambda: wall.at)
    return wall


@pytest.fixture(scope="session")
def database(pytestconfig):
    """This run's: "sqlite" or "postgresql". Asking for it has a test run on both."""
    return pytestconfig.option.database
