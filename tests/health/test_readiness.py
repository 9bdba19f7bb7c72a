import threading

import pytest

from apps.operations.health import readiness
from tests.programs import own_redis

pytestmark = pytest.mark.django_db


def test_a_migrated_database_is_ready_for_anyone(client):
    response = client.get("/readyz")
    assert (response.status_code, response.json()["checks"]) == (200, {"database": "ok", "migrations": "ok"})
    assert "no-store" in response["Cache-Control"]


def test_a_migration_still_to_run_is_named(client, monkeypatch):
    monkeypatch.setattr(readiness, "_latest_migrations", lambda: {("core", "9999_future")})
    response = client.get("/readyz")
    assert (response.status_code, response.json()["checks"]) == (503, {"database": "ok", "migrations": "pending"})


@pytest.mark.once
def test_a_stopped_redis_is_named_but_not_its_address(client, settings):
    with own_redis() as redis:
        settings.REDIS_URL = redis.url
        assert client.get("/readyz").json()["checks"]["redis"] == "ok"
    response = client.get("/readyz")
    assert response.status_code == 503
    assert response.json() == {
        "status": "not ready",
        "checks": {"database": "ok", "migrations": "ok", "redis": "failed"},
    }


@pytest.mark.once
def test_a_hung_database_holds_up_no_answer_and_only_one_thread(client, monkeypatch):
    released, asked = threading.Event(), []
    monkeypatch.setattr(readiness, "PATIENCE_SECONDS", 0.01)
    monkeypatch.setattr(readiness, "_probes", {})
    monkeypatch.setattr(readiness, "_ask_database", lambda: asked.append(1) or (released.wait() and {}))
    answers = [client.get("/readyz").json()["checks"] for _ in range(3)]
    released.set()
    readiness._probes["database"].result()
    assert answers == [{"database": "failed", "migrations": "unknown"}] * 3
    assert asked == [1]
