"""What each part does while the database, Redis or another process is away."""

import sys
import threading

import django.conf
import pytest
from celery import Celery
from django.contrib.auth.models import AnonymousUser
from django.core.cache import cache
from django.db import OperationalError, connection, transaction
from redis import StrictRedis

from apps.core import alerts, rates, storage
from apps.core.errors import TooOften
from apps.dispatch.models import DispatchRun
from apps.dispatch.services import running
from apps.operations import schedule, tasks, timetable
from nemweb.runtime import workers
from nemweb.runtime.cache import RedisOrMemoryCache
from nemweb.runtime.ticks import TickScheduler
from tests import markets
from tests.markets import at
from tests.programs import own_redis


def lose_the_database(*arguments, **options):
    raise OperationalError("server closed the connection unexpectedly")


def test_a_run_that_loses_the_database_is_tried_again_and_not_recorded_as_failed(market, monkeypatch):
    with monkeypatch.context() as outage:
        outage.setattr(running, "market_state", lose_the_database)
        tasks.dispatch_due_intervals()
    assert not DispatchRun.objects.exists()
    tasks.dispatch_due_intervals()
    assert DispatchRun.objects.get().status == "solved"


def test_a_job_that_loses_the_database_ends_the_turn_and_raises_no_alert(market, monkeypatch):
    times, lost = [], schedule.Job("Lost", lose_the_database)
    monkeypatch.setitem(schedule.QUEUES, "forecasts", [lost, schedule.Job("Next", times.append)])
    tasks.run_due_work("forecasts")
    assert (times, lost.rested_by, alerts.open_alerts().count()) == ([], 0, 0)


def test_a_faulty_query_is_no_outage(market, monkeypatch):
    monkeypatch.setattr(running, "market_state", lambda end: _ask("SELECT * FROM no_such_table"))
    assert timetable.dispatch_next().status == "failed"


def _ask(statement):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


def test_a_live_interval_that_was_stored_but_not_announced_is_announced_once(db, wall, monkeypatch):
    markets.build(sandbox=False)
    cache.clear()
    announced = []
    monkeypatch.setattr(timetable.bulletin, "publish_interval", announced.append)
    wall.at = at("10:00:01")
    running.dispatch_interval(at("10:05"), at=wall.at)
    assert (timetable.dispatch_next(), timetable.dispatch_next()) == (None, None)
    assert announced == [at("10:05")]


@pytest.mark.parametrize("path", ["/api/v1/clock/", "/"])
def test_a_request_that_loses_the_database_is_told_to_try_again(market, visit, monkeypatch, path):
    client = visit()
    client.raise_request_exception = False
    monkeypatch.setattr("apps.core.clock.state", lose_the_database)
    response = client.get(path)
    assert (response.status_code, response["Retry-After"]) == (503, "5")
    assert "The database is not answering." in response.text


def test_a_limit_of_rate_holds_while_redis_is_away(rf, monkeypatch):
    request = rf.get("/")
    request.user = AnonymousUser()
    with own_redis() as redis:
        monkeypatch.setattr(rates, "cache", RedisOrMemoryCache(redis.url, {}))
        rates.count(request, "studies", 1)
        with pytest.raises(TooOften):
            rates.count(request, "studies", 1)
        redis.crash()
        rates.count(request, "studies", 1)
        with pytest.raises(TooOften):
            rates.count(request, "studies", 1)


def test_beat_leaves_one_tick_for_an_absent_worker_and_carries_on_after_redis_restarts():
    with (
        own_redis() as redis,
        Celery(broker=redis.url, set_as_current=False) as app,
        StrictRedis(port=redis.port) as queues,
    ):
        app.conf.beat_schedule = {"look": {"task": "look", "schedule": 1, "options": {"queue": "idle"}}}
        scheduler = TickScheduler(app)

        def tick_thrice():
            for _ in range(3):
                scheduler.apply_entry(scheduler.schedule["look"])

        tick_thrice()
        assert queues.llen("idle") == 1
        redis.crash()
        tick_thrice()
        redis.start()
        tick_thrice()
        assert queues.llen("idle") == 1


def test_a_thread_that_fails_starts_again(monkeypatch):
    monkeypatch.setattr(workers, "RESTART_SECONDS", 0)
    stopping = threading.Event()
    steps = [lambda: 1 / 0, sys.exit, stopping.set]
    workers._keep_running("test", lambda: steps.pop(0)(), stopping).join()
    assert steps == []


def test_a_process_that_made_up_a_secret_key_takes_the_one_that_was_saved_first(db, settings, tmp_path, monkeypatch):
    monkeypatch.delenv("NEMWEB_SECRET_KEY", raising=False)
    monkeypatch.setattr(storage, "_migrate", lambda: None)
    settings.SECRET_KEY_FILE = tmp_path / "secret-key"
    for settings.SECRET_KEY in ("the first", "the second"):
        storage.prepare()
    assert django.conf.settings.SECRET_KEY == "the first"
