from datetime import date
from decimal import Decimal

import pytest

from apps.core import clock
from apps.network import services as network
from apps.operations import timetable
from apps.registration.aggregation.models import Aggregation
from apps.registration.selectors import units_at
from tests.markets import FIRST_INTERVAL, LONG_AGO, NOW, SET_UP, at, energy_bid, submit
from tests.registration.acts import act, approved, faults, lodge

SIX_WEEKS_ON = at("10:00", date(2025, 2, 13))
UNIT = {
    "duid": "peak/1#a",
    "name": "Peaker",
    "unit_kind": "generator",
    "fuel": "gas",
    "connection_point": "SPARE",
    "generation_mw": 30,
    "max_ramp_mw_per_min": 5,
    "closure_year": 2050,
    "has_telemetry": True,
}
EXCEPTION = {"accept_exceptions": True, "text": "Agreed, as it is unplanned"}


@pytest.fixture(autouse=True)
def spare_point(market):
    point = network.add_connection_point("SPARE", "NORTH", **SET_UP)
    network.set_loss_factor(point, Decimal(1), valid_from_at=LONG_AGO, **SET_UP)


def apply_for(client, **changes):
    return lodge(client, "units", **UNIT | changes)


def test_a_scheduled_unit_starts_after_six_weeks(alpha, operator, visit):
    approved(operator, apply_for(alpha, fcas_mw={"raise6sec": 10}))
    assert "PEAK/1#A" not in units_at(at("09:55", date(2025, 2, 13)))
    unit = units_at(SIX_WEEKS_ON)["PEAK/1#A"]
    assert (unit.schedule, unit.participant, unit.capability.fcas_mw) == ("scheduled", "ALPHA", {"RAISE6SEC": 10})
    (coming,) = visit().get("/api/v1/units/?standing=coming").json()["results"]
    assert (coming["duid"], coming["closure_year"]) == ("PEAK/1#A", 2050)


def test_a_small_non_market_unit_needs_no_notice_and_bids_nothing(alpha, operator):
    approved(operator, apply_for(alpha, generation_mw=29, is_market=False))
    unit = units_at(FIRST_INTERVAL)["PEAK/1#A"]
    assert (unit.schedule, unit.is_market, unit.products()) == ("non_scheduled", False, [])


def test_a_group_at_one_point_counts_registered_units_and_open_applications(alpha, beta, operator):
    approved(operator, apply_for(alpha, duid="ONE", generation_mw=10))
    assert apply_for(beta, duid="TWO", generation_mw=19).json()["details"]["schedule"] == "non_scheduled"
    third = apply_for(alpha, duid="THREE", generation_mw=1).json()
    assert third["details"]["schedule"] == "scheduled"
    assert "non-scheduled ONE" in third["review"]["notes"][1]


def test_an_unusual_classification_needs_the_reasons_of_both_sides(alpha, operator):
    assert faults(apply_for(alpha, schedule="non_scheduled")) == ["reason"]
    lodged = apply_for(alpha, schedule="non_scheduled", reason="It supplies the mill")
    assert faults(act(operator, lodged, "approve", text="Local use")) == ["accept_exceptions"]
    assert faults(act(operator, lodged, "approve", accept_exceptions=True)) == ["text"]
    assert "2.2.3(b)" in approved(operator, lodged, **EXCEPTION)["steps"][-1]["text"]
    assert units_at(FIRST_INTERVAL)["PEAK/1#A"].schedule == "non_scheduled"


@pytest.mark.parametrize(
    ("changes", "source"),
    [
        ({"duid": "coal"}, "duid"),
        ({"duid": "../A"}, "duid"),
        ({"connection_point": "NOWHERE"}, "connection_point"),
        ({"interconnector": "LINE"}, "interconnector"),
        ({"generation_mw": 10**30}, "generation_mw"),
        ({"load_mw": 5}, "load_mw"),
        ({"max_ramp_mw_per_min": 0}, "max_ramp_mw_per_min"),
        ({"fcas_mw": {"RAISE6SEC": 31}}, "fcas_mw.RAISE6SEC"),
        ({"fcas_mw": {"RAISE7SEC": 1}}, "fcas_mw"),
        ({"fcas_mw": {"RAISE6SEC": 30}, "is_market": False}, "is_market"),
        ({"has_telemetry": False}, "has_telemetry"),
        ({"closure_year": 2024}, "closure_year"),
        ({"emission_factor": -1}, "emission_factor"),
        ({"effective_at": "2025-01-01T10:00", "reason": "Late"}, "effective_at"),
        ({"unit_kind": "bidirectional", "load_mw": 30, "storage_mwh": 60}, "unit_kind"),
    ],
)
def test_each_fault_is_refused_alone(alpha, changes, source):
    assert faults(apply_for(alpha, **changes)) == [source]


def test_approval_judges_the_register_as_it_then_stands(beta, operator):
    lodged = apply_for(beta, unit_kind="bidirectional", load_mw=30, storage_mwh=60)
    approved(operator, lodge(beta, "unit-deregistrations", duid="BAT/1#A"))
    approved(operator, lodge(beta, "deregistrations", categories=["bidirectional_provider"]))
    assert faults(act(operator, lodged, "approve")) == ["unit_kind"]


def test_a_change_keeps_what_it_leaves_out_and_the_old_data_until_its_day(alpha, operator, visit):
    approved(operator, lodge(alpha, "unit-changes", duid="COAL", generation_mw=420))
    before, after = (units_at(when)["COAL"].capability for when in (NOW, SIX_WEEKS_ON))
    assert (before.generation_mw, after.generation_mw, after.fcas_mw) == (400, 420, {"RAISE6SEC": 50})
    assert (
        visit().get("/api/v1/units/COAL/history/").json()["results"][0]["what"] == "Maximum generation: 400 MW → 420 MW"
    )


@pytest.mark.parametrize(("starts", "exceptions"), [("2025-02-13T09:55", 1), ("2025-02-13T10:00", 0)])
def test_less_than_six_weeks_is_an_exception(alpha, starts, exceptions):
    lodged = lodge(alpha, "unit-changes", duid="COAL", generation_mw=380, effective_at=starts, reason="Damage")
    assert len(lodged.json()["review"]["exceptions"]) == exceptions


def test_the_change_page_starts_from_the_present_data(beta, operator):
    page = "/company/change/BAT/1%23A/"
    shown = {field.name: field.value() for field in beta.get(page).context["form"] if field.value() is not None}
    assert "changes nothing" in beta.post(page, shown, format="multipart").text
    assert "None → 20 MW" in beta.post(page, shown | {"RAISEREG": 20}, format="multipart", follow=True).text


def test_a_change_does_not_undo_a_deregistration(alpha, operator):
    approved(operator, lodge(alpha, "unit-deregistrations", duid="COAL", effective_at="2025-02-01T04:00"))
    change = lodge(alpha, "unit-changes", duid="COAL", generation_mw=300, effective_at=NOW, reason="Damage")
    approved(operator, change, **EXCEPTION)
    assert units_at(FIRST_INTERVAL)["COAL"].capability.generation_mw == 300
    assert "COAL" not in units_at(at("04:00", date(2025, 2, 1)))


def test_a_transfer_needs_both_parties_and_then_the_operator(alpha, beta, operator, visit):
    lodged = lodge(alpha, "transfers", duid="COAL", to_participant="beta")
    assert act(operator, lodged, "approve").status_code == 409
    assert [act(client, lodged, "agree").status_code for client in (alpha, visit("beta"), beta)] == [403, 403, 200]
    approved(operator, lodged)
    assert [units_at(when)["COAL"].participant for when in (NOW, FIRST_INTERVAL)] == ["ALPHA", "BETA"]
    assert "Transferred from ALPHA" in visit().get("/units/COAL/").text
    assert faults(lodge(alpha, "unit-deregistrations", duid="COAL")) == ["duid"]


def test_a_transfer_cannot_be_undone_by_a_later_change(alpha, operator):
    approved(operator, lodge(alpha, "unit-changes", duid="COAL", generation_mw=420))
    assert faults(lodge(alpha, "transfers", duid="COAL", to_participant="BETA")) == ["effective_at"]


@pytest.mark.parametrize("to", ["ALPHA", "BETA", "NOBODY"])
def test_a_unit_goes_only_to_another_participant_whose_category_allows_it(beta, to):
    assert faults(lodge(beta, "transfers", duid="BAT/1#A", to_participant=to)) == ["to_participant"]


@pytest.mark.parametrize("what", ["unit-changes", "transfers", "unit-deregistrations", "closure-years"])
def test_a_rivals_unit_is_not_found(beta, what):
    assert lodge(beta, what, duid="COAL", to_participant="BETA", closure_year=2030).status_code == 404


def test_dispatch_goes_on_without_a_deregistered_unit(beta, operator, visit):
    approved(operator, lodge(beta, "unit-deregistrations", duid="GAS"))
    timetable.dispatch_next()
    clock.step(1, by=None)
    timetable.dispatch_next()
    assert operator.get("/api/v1/instructions/?duid=GAS").json()["count"] == 1
    assert operator.get("/api/v1/instructions/?duid=COAL").json()["count"] == 2
    assert [row["duid"] for row in visit().get("/api/v1/units/?standing=ceased").json()["results"]] == ["GAS"]


def test_the_latest_closure_year_holds_and_the_earlier_stays_in_the_history(alpha, visit):
    for year in (2035, 2031):
        lodge(alpha, "closure-years", duid="COAL", closure_year=year)
    assert [row["closure_year"] for row in visit().get("/api/v1/units/?closes_by=2040").json()["results"]] == [2031]
    assert "Closure expected in 2035" in visit().get("/units/COAL/").text


def test_the_old_holders_bids_are_neither_dispatched_for_nor_shown_to_the_new(alpha, beta, operator):
    submit(energy_bid("COAL", {20: 400}, reason="A secret reason"))
    lodged = lodge(alpha, "transfers", duid="COAL", to_participant="BETA")
    act(beta, lodged, "agree")
    approved(operator, lodged)
    timetable.dispatch_next()
    clock.step(1, by=None)
    timetable.dispatch_next()
    assert beta.get("/api/v1/instructions/?duid=COAL").json()["results"][0]["target_mw"] == 0
    for path in ("/desk/", "/desk/bids/2025-01-02/COAL/", "/desk/history/", "/api/v1/bids/"):
        assert "secret reason" not in beta.get(path).text, path


def test_a_member_of_an_aggregate_cannot_leave_it_by_application(alpha):
    dates = {"start_date": date(2025, 1, 5), "due_date": date(2025, 1, 31), "applied_at": NOW}
    Aggregation.objects.create(participant_id="ALPHA", duid="BOTH", status="approved", **dates).units.add("COAL")
    assert faults(lodge(alpha, "transfers", duid="COAL", to_participant="BETA")) == ["duid"]
    assert lodge(alpha, "transfers", duid="WIND", to_participant="BETA").status_code == 201


@pytest.mark.parametrize(
    ("page", "typed", "outcome"),
    [
        ("new-category/", {"categories": ["trader"]}, "New category: ALPHA"),
        ("leave/", {"categories": ["generator"]}, "First transfer or deregister COAL, WIND"),
        ("transfer/COAL/", {"to_participant": "BETA"}, "once BETA agrees"),
        ("retire/COAL/", {"effective_at": "2025-03-01T04:00"}, "2025-03-01 04:00"),
        ("closure/COAL/", {"closure_year": 2033}, "Closure expected in 2033"),
    ],
)
def test_each_page_lodges_its_kind(alpha, page, typed, outcome):
    assert alpha.get(f"/company/{page}").status_code == 200
    assert outcome in alpha.post(f"/company/{page}", typed, format="multipart", follow=True).text
