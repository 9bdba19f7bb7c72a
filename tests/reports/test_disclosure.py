"""In `tests.markets` every reading is from 10:00, so it is fresh for the interval to 10:05 and stale for the next."""

import pytest

from apps.bulletin.history import jobs as history
from apps.core import clock
from apps.core.products import UnitKind
from apps.dispatch.models import RegionDispatch, UnitDispatch
from apps.network.models import ConnectionPoint
from apps.operations import timetable
from apps.registration import services as registration
from apps.registration.models import Participant
from apps.registration.rules.units import Capability, Fuel, Schedule
from tests.markets import FIRST_INTERVAL, LONG_AGO, SET_UP, advance, at, measure
from tests.reports.reading import close_day, column, current, fetch, monthly, publish, tables

SECOND = at("10:10")


@pytest.fixture
def stale_coal(market):
    """COAL was told to reach 250 MW, and has not been heard from since. GAS has."""
    timetable.dispatch_next()
    measure("GAS", 51, when=FIRST_INTERVAL)
    advance(1)
    publish(clock.now())


def live(client, folder, table):
    return [tables(fetch(client, address))[table] for address in current(client, folder)]


def test_a_stand_in_is_marked_and_left_out_of_the_fuel_mix(stale_coal):
    coal = UnitDispatch.objects.filter(unit="COAL").order_by("interval_end_at")
    assert list(coal.values_list("initial_mw", "is_measured")) == [(240, True), (250, False)]
    fuel_mw = RegionDispatch.objects.filter(interval_end_at=SECOND).values_list("region", "fuel_mw")
    assert dict(fuel_mw) == {"NORTH": {}, "SOUTH": {"gas": 51}}


@pytest.mark.parametrize("subject", ["units/COAL", "participants/ALPHA"])
def test_a_stand_in_is_not_output_but_its_owner_still_sees_the_target(stale_coal, visit, subject):
    for user, target_mw in {None: None, "beta": None, "alpha": 250}.items():
        rows = visit(user).get(f"/api/v1/history/{subject}/").json()["results"]
        assert [(row["output_mw"], row["target_mw"]) for row in rows] == [(240, target_mw), (None, target_mw)]
    (day,) = visit().get(f"/api/v1/history/{subject}/?span=30d").json()["results"]
    assert (day["output_mw"], day["max_output_mw"]) == (240, 240)
    assert visit().get(f"/history/{subject}/").status_code == 200


def test_a_stand_in_is_in_neither_the_list_of_units_nor_the_index(stale_coal, visit):
    outputs = column(visit().get("/api/v1/history/units/").json()["results"], "unit", "output_mw")
    assert (outputs["COAL"], outputs["GAS"]) == (None, 51)
    north = next(row for row in visit().get("/api/v1/emissions/").json()["results"] if row["region"] == "NORTH")
    assert north["energy_mwh"] == 20  # 240 MW for five minutes


def test_a_stand_in_is_never_scada_and_is_published_with_the_targets(stale_coal, visit):
    assert column(live(visit(), "Dispatch_SCADA", "UNIT_SCADA")[1], "DUID", "SCADAVALUE") == {"GAS": "51"}
    close_day()
    scada = tables(fetch(visit(), monthly("DISPATCH_UNIT_SCADA")))["UNIT_SCADA"]
    assert [row["SCADAVALUE"] for row in scada if row["DUID"] == "COAL"] == ["240"]
    (targets,) = live(visit(), "Next_Day_Dispatch", "UNIT_SOLUTION")
    assert [row["INITIALMW"] for row in targets if row["DUID"] == "COAL"][:2] == ["240", "250"]


def test_regional_sums_of_targets_wait_for_the_end_of_the_day(stale_coal, visit):
    UnitDispatch.objects.filter(unit="COAL").update(fcas_mw={"RAISE6SEC": 20})
    UnitDispatch.objects.filter(unit="WIND").update(fcas_mw={"RAISE6SEC": 5}, target_mw=30, semi_dispatch_cap=True)
    close_day()
    expected = {"RAISE6SECLOCALDISPATCH": "25", "LOWERREGLOCALDISPATCH": "0", "UIGF": "80", "SS_WIND_UIGF": "80"}
    expected |= {"SS_SOLAR_UIGF": "0", "SEMISCHEDULE_CLEAREDMW": "30", "SS_WIND_COMPLIANCEMW": "30"}
    on_the_day = live(visit(), "DispatchIS_Reports", "REGIONSUM")[0][0]
    north, south, *_ = tables(fetch(visit(), monthly("DISPATCHREGIONSUM")))["REGIONSUM"]
    assert {on_the_day[name] for name in expected} == {""}
    assert {name: north[name] for name in expected} == expected
    assert {south[name] for name in expected} == {"0"}


def test_each_run_records_non_scheduled_generation(market, visit):
    unit = registration.add_unit("MILL", "Mill", UnitKind.GENERATOR, Fuel.BIOENERGY, **SET_UP)
    owner, point = Participant.objects.get(pk="ALPHA"), ConnectionPoint.objects.get(pk="CP-COAL")
    small = Capability(10, 20)
    registration.register_unit(unit, owner, point, Schedule.NON_SCHEDULED, small, valid_from_at=LONG_AGO, **SET_UP)
    measure("MILL", 12)
    advance(1)
    history.run_due(clock.now())
    publish(clock.now())
    rows = visit().get("/api/v1/statistics/demand/NORTH/").json()["results"]
    assert [row["demand_with_non_scheduled_mw"] for row in rows] == [162, None]
    cells = [
        [(row["TOTALINTERMITTENTGENERATION"], row["DEMAND_AND_NONSCHEDGEN"]) for row in regions]
        for regions in live(visit(), "DispatchIS_Reports", "REGIONSUM")
    ]
    assert cells == [[("12", "162"), ("0", "150")], [("", ""), ("0", "150")]]
