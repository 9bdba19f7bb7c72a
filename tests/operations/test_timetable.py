import io
import json

import pytest
from django.core.management import CommandError, call_command

from apps.core import alerts, clock, market_time
from apps.dispatch.models import DispatchRun
from apps.dispatch.services.running import dispatch_interval
from apps.operations import timetable
from apps.operations.tasks import dispatch_due_intervals
from tests import markets
from tests.markets import NOW, at


def dispatched():
    while timetable.dispatch_next():
        pass
    runs = DispatchRun.objects.order_by("interval_end_at")
    return [(market_time.show(run.interval_end_at)[-5:], run.status) for run in runs]


def test_the_task_dispatches_the_interval_under_way_once(market):
    dispatch_due_intervals()
    dispatch_due_intervals()
    assert DispatchRun.objects.get().interval_end_at == at("10:05")


def test_an_operator_steps_the_clock_on_the_page_or_by_api(market, visit):
    dispatched()
    visit("operator").post("/operations/clock/", {"action": "step"}, format="multipart")
    visit("operator").post("/api/v1/clock/control/", {"action": "step", "intervals": 2})
    assert [end for end, _ in dispatched()] == ["10:05", "10:10", "10:15", "10:20"]
    assert visit().get("/api/v1/clock/").json()["now"] == "2025-01-02T10:15:00+10:00"


def test_a_refused_speed_is_explained(market, visit):
    page = visit("operator").post(
        "/operations/clock/", {"action": "speed", "speed": 0}, format="multipart", follow=True
    )
    assert "Speed is 0.1 to 100,000" in page.text


def test_a_stop_between_storing_a_run_and_releasing_the_clock_does_not_wedge_it(market, wall):
    dispatch_interval(at("10:05"), at=NOW)
    clock.resume(by=None)
    dispatched()
    wall.wait(5)
    assert dispatched() == [("10:05", "solved"), ("10:10", "solved")]


def test_a_live_market_gives_missed_intervals_the_last_prices(db, wall):
    markets.build(sandbox=False)
    wall.at = at("10:00:01")
    dispatched()
    wall.at = at("10:17")
    assert dispatched() == [("10:05", "solved"), ("10:10", "failed"), ("10:15", "failed"), ("10:20", "solved")]
    assert DispatchRun.objects.get(interval_end_at=at("10:15")).prices.get(region="SOUTH").energy == 100


def test_an_empty_market_dispatches_nothing(db):
    assert dispatched() == []


def test_a_broken_feed_raises_an_alert_that_the_operator_can_acknowledge(market, visit, monkeypatch):
    monkeypatch.setattr(timetable, "_feeds", [lambda interval_end: 1 / 0])
    assert dispatched() == [("10:05", "solved")]
    operator = visit("operator")
    assert "could not supply its inputs" in operator.get("/operations/").text
    (alert,) = operator.get("/api/v1/alerts/").json()["results"]
    operator.post(f"/operations/alerts/{alert['id']}/acknowledge/")
    assert not alerts.open_alerts().exists()


def test_the_clock_command_jumps_forward_and_never_back_over_a_run(market):
    dispatched()
    output = io.StringIO()
    call_command("clock", "--set", "2025-01-02 10:30", "--json", stdout=output)
    assert json.loads(output.getvalue())["now"] == "2025-01-02T10:30:00+10:00"
    assert [end for end, _ in dispatched()] == ["10:05", "10:35"]
    with pytest.raises(CommandError, match="Choose 2025-01-02 10:30 or later"):
        call_command("clock", "--set", "2025-01-02 10:29")
