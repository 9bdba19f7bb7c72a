"""A teacher writes, starts and stops a scenario, and a student plays the operator."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.core import alerts, clock
from apps.core.market_time import parse
from apps.core.models import Message
from apps.dispatch.models import Flow, UnitDispatch
from apps.dispatch.pricing.selectors import is_suspended
from apps.operations import timetable
from apps.sandbox.models import OwnScenario, ScenarioRun
from apps.sandbox.services import simulation

PAGES, API = "/operations/scenarios/", "/api/v1/operations/scenarios/"
LESSON = """
name = "lesson"
description = "<b>Trouble</b>"
opens = "16:00"
step = [
    { do = "restore_load", region = "SA1", at = "16:00" },
    { do = "trip", unit = "KESTREL1", machines = 2, until = "18:00" },
    { do = "interconnector_outage", interconnector = "V-SA", limit_mw = 10, at = "16:05", foreseen = true },
    { do = "suspend_market", region = "SA1", reason = "Why not", at = "17:00" },
]
"""


def progress(run):
    return [step["progress"] for step in run["steps"]]


@pytest.mark.usefixtures("market")
def test_a_teacher_keeps_scenarios_but_only_the_demo_plays_them(visit):
    operator = visit("operator")
    refused = operator.post(f"{PAGES}write/", {"text": LESSON.replace("KESTREL1", "NOPE")}, format="multipart")
    assert "step 2, unit" in refused.text
    assert not OwnScenario.objects.exists()

    upload = SimpleUploadedFile("lesson.toml", LESSON.encode("utf-16"))
    page = operator.post(f"{PAGES}write/", {"file": upload}, format="multipart", follow=True)
    assert "&lt;b&gt;Trouble" in page.text
    assert "need the demo" in operator.post(f"{API}runs/", {"name": "lesson"}, format="json").text
    built_in = operator.post(f"{API}library/", {"text": LESSON.replace("lesson", "heatwave")}, format="json")
    assert "comes with nemweb" in built_in.text
    assert operator.delete(f"{API}library/heatwave/").status_code == 422
    assert operator.delete(f"{API}library/lesson/").status_code == 204
    assert len(operator.get(f"{API}library/").json()) == 5
    assert visit("alpha").get(f"{API}library/").status_code == 403


@pytest.mark.usefixtures("demo")
def test_a_scenario_goes_on_past_a_refusal_and_stopping_it_restores_the_world(visit):
    operator = visit("operator")
    operator.post(f"{API}library/", {"text": LESSON}, format="json")
    assert "2026-01-31 16:00" in operator.get(f"{PAGES}library/lesson/").text
    page = operator.post(f"{PAGES}library/lesson/").url
    assert clock.now() == parse("2026-01-31 16:00")
    assert operator.post(f"{API}runs/", {"name": "heatwave"}, format="json").status_code == 409

    list(simulation.advance(2))
    assert "No load is shed in SA1" in operator.get(page).text
    assert Message.objects.filter(user__username="trader", subject="KESTREL1 has tripped").exists()
    assert progress(operator.post(f"/api/v1{page}stop/").json()) == ["refused", "done", "done", "cancelled"]

    list(simulation.advance(2))
    kestrel = UnitDispatch.objects.filter(unit="KESTREL1").order_by("interval_end_at")
    assert [row.available_mw for row in kestrel] == [1320, 1320, 2640, 2640]
    flows_mw = [abs(row.flow_mw) for row in Flow.objects.filter(interconnector="V-SA").order_by("run")]
    assert flows_mw[1] <= 10 < flows_mw[3]
    assert "Stopped" in operator.get(PAGES).text


@pytest.mark.usefixtures("demo")
def test_the_clock_waits_for_a_student_who_plays_the_operator(visit):
    operator = visit("operator")
    text = LESSON.replace('"restore_load"', '"suspend_market", reason = "Blind"')
    operator.post(f"{API}library/", {"text": text}, format="json")
    operator.post(f"{API}runs/", {"name": "lesson", "takes_operator_steps": False}, format="json")
    clock.resume(by=None)
    clock.set_speed(0.1, by=None)
    timetable.dispatch_next()

    page = ScenarioRun.objects.get().get_absolute_url()
    assert clock.state().paused
    assert not is_suspended("SA1", clock.now())
    assert "Your turn" in operator.get(page).text
    assert alerts.open_alerts().filter(link=page).exists()
    assert progress(operator.get(f"/api/v1{page}").json())[:2] == ["left", "waiting"]

    list(simulation.advance(1))
    assert progress(operator.get(f"/api/v1{page}").json())[:2] == ["left", "done"]
