from datetime import date

import pytest

from apps.bidding import services as bidding
from apps.bidding.models import Method
from apps.core import alerts
from apps.core.errors import Conflict, Invalid
from apps.core.market_time import INTERVAL
from apps.core.products import Service, UnitKind
from apps.dispatch.selectors import runs
from apps.dispatch.services import running
from apps.forecasting.models import ForecastKind
from apps.network.models import ConnectionPoint
from apps.registration import services as registration
from apps.registration.aggregation import services
from apps.registration.models import Participant, UnitRegistration
from apps.registration.rules.units import Capability, Fuel, Schedule
from apps.registration.selectors import units_at
from tests.markets import LONG_AGO, NOW, SET_UP, at, energy_bid, forecast, measure

START, END = date(2025, 1, 4), date(2025, 1, 6)
START_AT, END_AT = at("04:00", START), at("04:00", END)
ACT = {"at": NOW, "by": None}
JUDGED = ["security", "control"]
APPLICATION = {"duid": "both", "name": "Both", "units": ["COAL", "COAL2"], "start_date": START}


def add_unit(duid, kind, schedule, capability):
    unit = registration.add_unit(duid, duid, kind, Fuel.BLACK_COAL, **SET_UP)
    holder, point = Participant.objects.get(id="ALPHA"), ConnectionPoint.objects.get(id="CP-COAL")
    registration.register_unit(unit, holder, point, schedule, capability, valid_from_at=LONG_AGO, **SET_UP)


@pytest.fixture(autouse=True)
def second_machine(market):
    add_unit("COAL2", UnitKind.GENERATOR, Schedule.SCHEDULED, Capability(100, 400))


def apply(**changes):
    return services.apply("ALPHA", **APPLICATION | changes, **ACT).pk


def bid(duid, day, ramp=10):
    draft = energy_bid(
        duid, {40: 800 if duid == "BOTH" else 400}, day=day, ramp_up_mw_per_min=ramp, ramp_down_mw_per_min=ramp
    )
    bidding.submit("ALPHA", [draft], method=Method.API, **ACT)


def targets_mw(start_at, measured_mw):
    for duid, mw in measured_mw.items():
        measure(duid, mw, start_at - INTERVAL / 5)
    for region in ("NORTH", "SOUTH"):
        forecast(ForecastKind.DEMAND, region, 150, start_at + INTERVAL)
    result = runs.result_of(running.dispatch_interval(start_at + INTERVAL, at=start_at))
    return {duid: unit.targets_mw[Service.ENERGY] for duid, unit in result.units.items() if duid[0] in "CB"}


def test_an_aggregate_is_dispatched_as_one_and_its_members_again_once_it_ends():
    number = apply()
    services.approve(number, JUDGED, **ACT)
    bid("BOTH", START)
    with pytest.raises(Invalid, match="COAL ENERGY"):
        bid("COAL", START)
    assert targets_mw(START_AT - INTERVAL, {"COAL": 240}) == pytest.approx({"COAL": 250, "COAL2": 0, "BAT/1#A": 0})
    # At 10 MW a minute it reaches 250 only because it starts from its own telemetry.
    assert targets_mw(START_AT, {"BOTH": 240}) == pytest.approx({"BOTH": 250, "BAT/1#A": 0})
    expected = Capability(200, 800, fcas_mw={Service.RAISE6SEC: 50}, machines=2, min_ramp_mw_per_min=6)
    assert units_at(START_AT)["BOTH"].capability == expected

    services.end(number, END, "Sold apart", **ACT)
    assert targets_mw(END_AT, {"COAL": 240}) == pytest.approx({"COAL": 250, "COAL2": 0, "BAT/1#A": 0})
    assert units_at(END_AT) == units_at(NOW)
    assert units_at(END_AT - INTERVAL)["BOTH"].products()


def test_one_that_is_ended_before_it_starts_never_does(visit):
    number = apply()
    services.approve(number, JUDGED, **ACT)
    services.end(number, date(2025, 1, 3), "Changed our minds", **ACT)
    assert units_at(START_AT - INTERVAL) == units_at(START_AT) == units_at(NOW)
    assert visit().get("/api/v1/network/aggregates/").json()["count"] == 0
    assert UnitRegistration.objects.get(unit="COAL").valid_to_at is None
    services.approve(apply(duid="AGAIN"), JUDGED, **ACT)
    assert units_at(START_AT)["AGAIN"].products()


def test_approval_despite_a_condition_needs_the_finding_of_paragraph_c():
    number = apply(units=["COAL", "WIND"])
    with pytest.raises(Invalid, match=r"same technology(.|\n)*3\.8\.3\(c\)"):
        services.approve(number, [*JUDGED, "site", "conversion", "technology"], **ACT)
    services.approve(number, JUDGED, no_distortion=True, **ACT)
    assert units_at(START_AT)["BOTH"].capability.generation_mw == 500
    with pytest.raises(Conflict):
        services.refuse(number, "Too late", **ACT)


def test_ancillary_service_loads_must_meet_every_condition():
    for duid in ("L1", "L2"):
        add_unit(duid, UnitKind.LOAD, Schedule.NON_SCHEDULED, Capability(1, load_mw=9, fcas_mw={Service.RAISE6SEC: 4}))
    number = apply(units=["L1", "L2"])
    with pytest.raises(Invalid, match=r"3\.8\.3\(b1\)\(3\)"):
        services.approve(number, ["security"], no_distortion=True, **ACT)
    services.approve(number, JUDGED, **ACT)
    units = units_at(START_AT)
    assert (units["BOTH"].capability.fcas_mw, units["L1"].products()) == ({Service.RAISE6SEC: 8}, [])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"units": ["COAL"]}, "2 to 200"),
        ({"units": ["COAL", "GAS"]}, "GAS is not registered to ALPHA"),
        ({"duid": "gas"}, "GAS is taken"),
        ({"start_date": date(2025, 1, 2)}, "2025-01-03 or later"),
    ],
)
def test_an_application_that_could_never_work_is_refused(changes, cause):
    with pytest.raises(Invalid, match=cause):
        apply(**changes)


def test_a_unit_is_in_one_aggregation_at_a_time():
    apply()
    with pytest.raises(Invalid, match="COAL is part of another"):
        apply(duid="OTHER", units=["COAL", "WIND"])


def test_the_operator_is_alerted_as_the_20_business_days_run_out():
    number = apply()  # Thursday 2 January. Australia Day moves the last day to Friday 31 January.
    for day, news in ((22, "Decide it by 2025-01-31"), (23, "must be decided"), (31, "must be decided")):
        services.watch(at("12:00", date(2025, 1, day)))
        assert [news in alert.message for alert in alerts.open_alerts()] == [True]
    late = at("00:00", "2025-02-01")
    services.watch(late)
    assert "was due" in alerts.open_alerts().get().message
    with pytest.raises(Invalid, match="or later"):
        services.approve(number, JUDGED, at=late, by=None)
    services.approve(number, JUDGED, start_date=date(2025, 2, 3), at=late, by=None)
    assert not alerts.open_alerts()


def test_it_is_applied_for_approved_and_ended_on_the_pages(visit):
    def post(username, path, **form):
        return visit(username).post(path, form, format="multipart", follow=True)

    assert "The same technology" in post("alpha", "/aggregation/apply/", action="check", **APPLICATION).text
    page = post("alpha", "/aggregation/apply/", action="apply", **APPLICATION).request["PATH_INFO"]
    assert post("alpha", page, action="approve", confirmed=JUDGED, start_date=START).status_code == 403
    assert "Not fulfilled" in post("operator", page, action="approve", start_date=START).text
    post("operator", page, action="approve", confirmed=JUDGED, start_date=START, conditions="Declare each machine")
    assert "Declare each machine" in visit().get("/network/aggregates/").text
    post("alpha", page, action="end", end_date=END, reasons="Sold apart")
    register = visit().get("/api/v1/network/aggregates/?format=csv&unit=coal2").text.splitlines()
    assert register[1] == 'BOTH,Both,ALPHA,"[""COAL"", ""COAL2""]",2025-01-04,2025-01-06,approved,Declare each machine'


def test_a_refusal_by_api_gives_reasons_to_the_applicant_alone(visit):
    assert visit("alpha-viewer").post("/api/v1/aggregation/", APPLICATION).status_code == 403
    lodged = visit("alpha").post("/api/v1/aggregation/", APPLICATION).json()
    assert [check["key"] for check in lodged["checks"] if check["finding"] != "met"] == JUDGED
    own, refuse = f"/api/v1/aggregation/{lodged['id']}/", f"/api/v1/operations/aggregation/{lodged['id']}/refuse/"
    assert [visit(name).post(f"{own}withdraw/").status_code for name in ("beta", "alpha-viewer")] == [404, 403]
    assert visit("operator").post(refuse, {"reasons": " "}).status_code == 400
    visit("operator").post(refuse, {"reasons": "One AGC cannot drive both"})
    assert visit("alpha").get(own).json()["reasons"] == "One AGC cannot drive both"
    assert (visit("beta").get(own).status_code, visit().get("/api/v1/network/aggregates/").json()["count"]) == (404, 0)
