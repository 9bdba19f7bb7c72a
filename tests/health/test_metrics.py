from datetime import timedelta
from types import SimpleNamespace

import pytest
from celery import beat, signals
from django.core.management import CommandError, call_command
from prometheus_client.parser import text_string_to_metric_families

from apps.core import accounts, clock
from apps.core.models import MarketClock, User
from apps.dispatch.models import DispatchRun
from apps.operations import timetable
from apps.operations.health import pulses, readiness
from nemweb.celery import app
from nemweb.runtime.ticks import TickScheduler
from tests.markets import NOW, advance
from tests.programs import own_redis

pytestmark = pytest.mark.usefixtures("market")


def scraped(client):
    families = text_string_to_metric_families(client.get("/metrics").content.decode())
    samples = (sample for family in families for sample in family.samples)
    return {" ".join([each.name.removeprefix("nemweb_"), *each.labels.values()]): each.value for each in samples}


def turn(signal, queue):
    signal.send(sender=None, task=SimpleNamespace(request=SimpleNamespace(delivery_info={"routing_key": queue})))


def test_a_live_market_is_late_from_the_start_of_its_interval(visit, wall):
    MarketClock.objects.all().delete()
    wall.at = NOW + timedelta(seconds=7)
    timetable.dispatch_next()
    DispatchRun.objects.update(gather_ms=250, solve_ms=1500)
    operator = visit("operator")
    found = scraped(operator)
    assert (found["dispatch_lateness_seconds"], found["dispatch_solve_seconds"]) == (8.75, 1.5)
    assert (found["dispatch_overdue_seconds"], found["sandbox"]) == (0, 0)
    wall.at = NOW + timedelta(minutes=5, seconds=40)
    assert scraped(operator)["dispatch_overdue_seconds"] == 40


def test_a_sandbox_is_overdue_by_the_wall_time_that_its_clock_has_waited(visit, wall):
    timetable.dispatch_next()
    operator = visit("operator")
    wall.wait(100)
    assert scraped(operator)["dispatch_overdue_seconds"] == 0  # it is paused
    clock.resume(by=None)
    wall.wait(4)  # at 60 times, an interval lasts 5 s
    assert scraped(operator)["dispatch_overdue_seconds"] == 0
    wall.wait(13)
    assert scraped(operator)["dispatch_overdue_seconds"] == 12


def test_failed_runs_are_counted_and_left_out_of_the_solve_times(visit):
    advance(3)
    for run, solve_ms in zip(DispatchRun.objects.order_by("id"), (100, 200, 900, 60_000), strict=True):
        DispatchRun.objects.filter(pk=run.pk).update(solve_ms=solve_ms)
    DispatchRun.objects.filter(solve_ms=60_000).update(status="failed")
    found = scraped(visit("operator"))
    assert (found["dispatch_day_runs solved"], found["dispatch_day_runs failed"]) == (3, 1)
    assert (found["dispatch_day_solve_seconds 50"], found["dispatch_day_solve_seconds 100"]) == (0.2, 0.9)


@pytest.mark.once
def test_a_tick_shows_beat_alive_and_waits_in_its_queue(visit, wall):
    operator = visit("operator")
    with app.connection_for_write() as broker, broker.channel() as channel:
        channel.queue_purge("billing")
        before = scraped(operator)
        entry = beat.ScheduleEntry("billing", "unheard", schedule=1, options={"queue": "billing"}, app=app)
        TickScheduler(app, lazy=True).apply_entry(entry)
        wall.wait(3)
        after = scraped(operator)
        channel.queue_purge("billing")
    assert (before["queue_depth billing"], "beat_age_seconds" in before) == (0, False)
    assert (after["queue_depth billing"], after["beat_age_seconds"]) == (1, 3)


@pytest.mark.once
def test_depth_is_read_from_redis_and_left_out_while_it_is_down(visit, settings):
    operator = visit("operator")
    with own_redis() as redis:
        settings.REDIS_URL = redis.url
        with readiness.redis_client() as client:
            client.rpush("studies", "one", "two")
        assert scraped(operator)["queue_depth studies"] == 2
    found = scraped(operator)
    assert (found["ready redis"], "queue_depth studies" in found) == (0, False)


@pytest.mark.once
def test_a_queue_is_alive_for_a_minute_after_a_turn_or_while_a_turn_is_within_its_limit(visit, wall, settings):
    operator = visit("operator")
    turn(signals.task_postrun, "messages")
    turn(signals.task_prerun, "billing")
    wall.wait(61)
    found = scraped(operator)
    assert [found[f"queue_alive {queue}"] for queue in ("messages", "billing", "studies")] == [0, 1, 0]
    assert found["queue_last_turn_age_seconds messages"] == 61
    wall.wait(settings.WORKER_QUEUES["billing"])
    assert scraped(operator)["queue_alive billing"] == 0


@pytest.mark.once
def test_the_probe_looks_only_at_its_own_host(visit, settings, monkeypatch):
    settings.REDIS_URL = "the pulses are in this process's cache"
    pulses.record("dispatch")
    call_command("probe", "dispatch")
    with pytest.raises(CommandError, match=r"from: beat\. No beat is heard"):
        call_command("probe", "dispatch", "beat")
    monkeypatch.setattr("socket.gethostname", lambda: "another")
    with pytest.raises(CommandError, match="from: dispatch"):
        call_command("probe", "dispatch")


@pytest.mark.once
def test_metrics_are_for_operators_and_the_scrape_token_which_opens_nothing_else(visit, settings):
    def status(token, path="/metrics"):
        return visit().get(path, headers={"Authorization": f"Bearer {token}", "Accept": "text/plain, */*"}).status_code

    tokens = {user.username: accounts.issue_token(user, at=NOW, by=None) for user in User.objects.all()}
    assert (status(tokens["operator"]), status(tokens["regulator"]), status(tokens["alpha"])) == (200, 403, 403)
    assert (status(""), visit().get("/metrics").status_code) == (401, 401)
    settings.METRICS_TOKEN = "the-scrapers"
    assert (status("the-scrapers"), status("the-scraper"), status("the-scrapers", "/api/v1/health/")) == (200, 401, 401)


def test_the_page_and_the_api_show_storage_and_retention(visit):
    operator = visit("operator")
    assert "Nothing has been dispatched" in operator.get("/operations/health/").text
    advance(1)
    assert "A sandbox keeps 245 market days" in operator.get("/operations/health/").text
    health = operator.get("/api/v1/health/").json()
    assert health["retention"]["oldest_interval_end"] == "2025-01-02T10:05:00+10:00"
    assert health["storage"]["database_bytes"] > 1_000_000
    assert health["dispatch"]["runs"] == 2
