"""Every kept database opens whole: on SQLite by a restore, and on PostgreSQL by the move."""

import zipfile
from collections import Counter

import pytest
from django.core.cache import cache
from django.test import Client
from django.urls import reverse

from apps.core import clock
from apps.operations import verification
from apps.operations.upkeep import checksums
from apps.sandbox.services import simulation
from apps.settlements.billing import selectors as billing
from tests.releases import fixtures
from tests.upkeep.places import command, elsewhere

PAGES = {
    "trader": ["dashboard", "desk", "bid-history", "statements", "disputes", "prudentials", "predispatch"],
    "operator": [
        "console",
        "audit",
        "billing",
        "ledger",
        "seven-day-outlook",
        "reserve-calendar",
        "compensation-office",
    ],
}


@pytest.fixture(scope="module", params=fixtures.kept() or [None], ids=lambda path: path.stem if path else "none")
def manifest(request, database, django_db_setup, django_db_blocker, tmp_path_factory):
    assert request.param, fixtures.MAKE_ONE
    with zipfile.ZipFile(request.param) as backup, django_db_blocker.unblock():
        key, folder = backup.read("secret-key").decode(), tmp_path_factory.mktemp("release")
        with elsewhere(folder, key, migrated=database == "postgresql"):
            if database == "sqlite":
                command("restore", request.param)
            else:
                backup.extractall(folder)
                command("to_postgresql")
            yield fixtures.manifest_of(request.param)


def test_every_row_is_there_with_every_value(manifest):
    models, lost = checksums.tables(), {}
    for table, then in manifest["tables"].items():
        if missing := Counter(then["rows"]) - Counter(fixtures.digests(models[table], then["fields"])):
            lost[table] = missing.total()
    assert lost == {}
    assert sum(bool(then["rows"]) for then in manifest["tables"].values()) > 100


def test_stored_runs_solve_again_and_the_books_and_the_trail_hold(manifest):
    verdict = verification.verify(sample_size=4, seed=1)
    assert verdict.problems == []
    assert min(verdict.runs_checked, verdict.billing_runs_checked, verdict.audit_entries_checked) > 1


def test_a_token_still_works(manifest):
    answer = Client().get("/api/v1/settlements/statements/", headers={"Authorization": f"Bearer {manifest['token']}"})
    assert len(answer.json()["results"]) == billing.issued_statements().filter(participant="PARDALOTE").count() > 0


@pytest.mark.parametrize("username", PAGES)
def test_a_user_signs_in_and_the_main_pages_open(manifest, username, settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]
    cache.clear()
    client = Client()
    assert client.post(reverse("sign-in"), {"username": username, "password": manifest["password"]}).status_code == 302
    for name in PAGES[username]:
        page = client.get(reverse(name), follow=True)
        assert (name, page.status_code, page.wsgi_request.user.username) == (name, 200, username)


def test_the_market_carries_on(manifest):
    before = clock.now()
    [run] = simulation.advance(1)
    assert (run.status, run.interval_end_at > before) == ("solved", True)
