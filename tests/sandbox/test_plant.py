"""How plant answers its targets."""

from datetime import date, timedelta

import pytest

from apps.core.market_time import parse
from apps.sandbox.rules import demand, fleet, grid, opening, outages, resource
from apps.sandbox.rules.plant import Instruction, State, energy_gained_mwh, follow

NOON = parse("2026-01-15 12:00")
COAL = fleet.plants()["TALLOW1"]  # three machines of 700 MW; 26 MW a minute
BATTERY = fleet.plants()["LANTRNB1"]  # 500 MW, 1,600 MWh
SOLAR = fleet.plants()["CHAFFSF1"]
YEAR = [date(2026, 1, 1) + timedelta(days=day) for day in range(365)]


def test_plant_reaches_a_near_target_with_a_small_error():
    after = follow(1, COAL, State(1000), Instruction(1100), 2100, NOON)
    assert after.mw == pytest.approx(1100, rel=0.003)


@pytest.mark.parametrize(("target_mw", "reached_mw"), [(2000, 1130), (0, 870)])
def test_plant_moves_no_faster_than_its_ramp_rate(target_mw, reached_mw):
    assert follow(1, COAL, State(1000), Instruction(target_mw), 2100, NOON).mw == reached_mw


def test_a_trip_takes_output_away_at_once():
    assert follow(1, COAL, State(2000), Instruction(2000), 1400, NOON).mw == 1400


def test_a_stopped_unit_stays_at_exactly_zero():
    assert follow(1, COAL, State(0), Instruction(0), 2100, NOON).mw == 0


def test_a_farm_follows_the_sun_unless_it_is_capped():
    possible_mw = resource.resource_mw(1, SOLAR, NOON)
    assert possible_mw > 100
    assert follow(1, SOLAR, State(0), Instruction(100), 800, NOON).mw == possible_mw
    assert follow(1, SOLAR, State(0), Instruction(100, capped=True), 800, NOON).mw == 100


@pytest.mark.parametrize(("from_mw", "to_mw", "gained_mwh"), [(120, 120, -10), (0, 120, -5), (-120, -120, 8)])
def test_a_battery_loses_energy_only_on_charging(from_mw, to_mw, gained_mwh):
    assert energy_gained_mwh(from_mw, to_mw, charge_efficiency=0.8) == pytest.approx(gained_mwh)


def test_a_discharging_battery_runs_down():
    after = follow(1, BATTERY, State(240, 800), Instruction(240), 500, NOON)
    assert after.stored_mwh == pytest.approx(780, abs=0.05)


@pytest.mark.parametrize(("mw", "stored_mwh", "left_mwh"), [(500, 10, 0), (-500, 1590, 1600)])
def test_a_battery_stops_when_it_is_empty_or_full(mw, stored_mwh, left_mwh):
    assert follow(1, BATTERY, State(mw, stored_mwh), Instruction(mw), 500, NOON) == State(0, left_mwh)


def test_trips_come_about_as_often_as_the_fleet_table_says_and_end_with_the_day():
    trips = [trip for seed in range(10) for day in YEAR if (trip := outages.trip_on(seed, COAL, day))]
    assert len(trips) == pytest.approx(10 * COAL.trips_per_year, rel=0.2)
    assert all(1 <= trip.first < trip.last <= 288 for trip in trips)


def test_maintenance_is_mostly_in_spring_and_autumn():
    months = [day.month for seed in range(10) for day in YEAR if outages.in_maintenance(seed, COAL, day)]
    assert months.count(4) + months.count(10) > 4 * (months.count(1) + months.count(7))


def test_a_demo_opens_with_a_region_meeting_its_own_demand():
    states = opening.states(1, NOON)
    output_mw = sum(states[duid].mw for duid, plant in fleet.plants().items() if plant.region == "NSW1")
    assert output_mw == pytest.approx(demand.demand_mw(1, grid.regions()["NSW1"], NOON))
