"""COAL is told to go to 250 MW. With 400 MW available, an error over 12 MW is small and one over 20 MW is large."""

from types import SimpleNamespace

import pytest

from apps.core import alerts, clock
from apps.dispatch.engine.inputs import DispatchInput, InterconnectorInput, LossCurve
from apps.dispatch.models import Departure, UnitDispatch
from apps.dispatch.rules.conformance import LARGE, SMALL, Performance
from apps.dispatch.rules.constraints import hold_non_conforming_links
from apps.dispatch.services.monitoring import check_conformance
from apps.operations import timetable
from tests.markets import NOW, measure


@pytest.mark.parametrize(
    ("changes", "small", "large"),
    [
        ({"actual_mw": 262}, False, False),
        ({"actual_mw": 262.1}, True, False),
        ({"actual_mw": 229.9}, True, True),
        ({"actual_mw": 259, "ramp_mw_per_min": 4}, True, False),
        ({"actual_mw": 256, "ramp_mw_per_min": 1}, False, False),
        ({"actual_mw": 280, "room_above_mw": 20}, False, False),
        ({"actual_mw": 220, "room_above_mw": 20}, True, True),
        ({"actual_mw": 400, "semi_scheduled": True}, False, False),
        ({"actual_mw": 0, "semi_scheduled": True, "capped": True}, False, False),
        ({"actual_mw": 280, "semi_scheduled": True, "capped": True}, True, True),
    ],
)
def test_an_error_is_judged_by_the_units_size_ramp_rate_and_regulation(changes, small, large):
    performance = Performance(**{"target_mw": 250, "available_mw": 400, "ramp_mw_per_min": 100} | changes)
    assert (performance.is_outside(SMALL), performance.is_outside(LARGE)) == (small, large)


def coal_reaches(*outputs_mw):
    """Runs an interval for each output, and gives COAL's standing after each."""
    timetable.dispatch_next()
    standings = []
    for mw in outputs_mw:
        clock.step(by=None)
        if mw is not None:
            measure("COAL", mw, clock.now())
        timetable.dispatch_next()
        standings.append(Departure.objects.filter(ended_at=None).values_list("standing", flat=True).first())
    return standings


def coal_target_mw():
    return UnitDispatch.objects.filter(unit="COAL").latest("interval_end_at").target_mw


def test_five_large_errors_make_a_unit_non_conforming_and_it_no_longer_sets_the_price(market, visit):
    assert coal_reaches(*[200] * 5) == ["off_target"] * 2 + ["not_responding"] * 2 + ["non_conforming"]
    assert coal_target_mw() == 200
    assert visit().get("/api/v1/prices/?region=NORTH").json()["results"][0]["price"] == 100
    assert "COAL is non-conforming" in alerts.open_alerts().get().message
    assert "Give a reason" in visit("alpha").get("/desk/").text


def test_small_errors_take_eight_intervals(market):
    assert coal_reaches(*[235] * 8)[4:] == ["off_target", "not_responding", "not_responding", "non_conforming"]


def test_reaching_the_target_ends_the_spell_and_stale_telemetry_is_not_counted(market):
    assert coal_reaches(200, 200, None, 250, 200) == ["off_target"] * 3 + [None, "off_target"]


def test_judging_an_interval_twice_counts_it_once(market):
    coal_reaches(200)
    check_conformance(clock.now(), at=clock.now())
    assert Departure.objects.get().large_errors == 1


def test_the_procedure_runs_from_declaration_to_restoration(market, visit):
    operator, owner = visit("operator"), visit("alpha")
    declared = operator.post("/api/v1/operations/non-conformance/", {"duid": "COAL", "grounds": "By telephone"}).json()
    page, steps = f"/conformance/{declared['id']}/", f"/api/v1/conformance/{declared['id']}/steps/"

    def take(client, step, **extra):
        return client.post(steps, {"step": step, "text": "Noted", **extra}).status_code

    assert [take(operator, "restored"), take(owner, "restored"), take(visit("beta"), "reason")] == [422, 403, 404]
    assert [take(operator, "fixed", fixed_mw=401), take(operator, "fixed", fixed_mw=220)] == [422, 201]
    coal_reaches(200)
    assert coal_target_mw() == 220

    owner.post(page, {"step": "reason", "text": "Governor <fault>"}, format="multipart")
    assert "Governor &lt;fault&gt;" in operator.get(page).text
    assert [take(operator, "restored"), take(operator, "request")] == [201, 422]
    coal_reaches(220)
    assert coal_target_mw() == 250
    logged = owner.get("/api/v1/conformance/").json()["results"][0]["steps"]
    assert [step["step"] for step in logged] == ["declared", "fixed", "reason", "restored"]


@pytest.mark.parametrize(
    ("into", "directed", "held"),
    [("B", {}, (1, "=", 90)), ("A", {}, (-1, "<=", 0)), ("A", {("LINK", "ENERGY"): 10}, (-1, "=", 10))],
)
def test_a_non_conforming_link_is_held_through_its_flow(into, directed, held):
    line = InterconnectorInput("LINE", "A", "B", 90, -100, 100, LossCurve((-100, 100), (0,), 0.5))
    case = DispatchInput(NOW, 1000, -1000, regions=(), units=(), interconnectors=(line,))
    link = SimpleNamespace(duid="LINK", region=into, interconnector="LINE")
    (hold,) = hold_non_conforming_links(case, [link], directed)
    assert (hold.interconnector_terms[0].factor, hold.sense, hold.rhs) == held


def test_a_unit_cannot_be_declared_for_a_service_that_it_does_not_offer(market, visit):
    declaration = {"duid": "GAS", "service": "RAISE6SEC", "grounds": "No response"}
    form = visit("operator").post("/conformance/", declaration, format="multipart").context["form"]
    assert list(form.errors) == ["duid"]
    assert not Departure.objects.exists()
