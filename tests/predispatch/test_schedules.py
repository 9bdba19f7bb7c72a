"""What a run works out. The line is full, so GAS makes 50 MW and sets SOUTH's price at $100."""

from datetime import date
from decimal import Decimal

import pytest
from msgspec.structs import replace

from apps.bidding.rules.bids import InflexibilityProfile, PeriodRange
from apps.core import clock
from apps.core.products import Direction, Service
from apps.dispatch.predispatch import services
from apps.dispatch.rules.constraints import Definition
from apps.dispatch.rules.predispatch import periods
from apps.dispatch.selectors import runs as dispatch_runs
from apps.dispatch.services import constraints, invocations
from apps.forecasting.models import ForecastKind
from apps.forecasting.rules.telemetry import Quantity
from apps.network.outages import services as outages
from tests.markets import LONG_AGO, NOW, at, bands, energy_bid, forecast, measure, submit

TOMORROW = date(2025, 1, 3)
BATTERY = "BAT/1#A"
BY_OPERATOR = {"at": NOW, "by": None}


def invoke(equation, fallback_rhs=None, **when):
    constraints.write(Definition("LIMIT", "A limit", equation, 30, fallback_rhs), **BY_OPERATOR)
    constraints.write_set("SET", "A set", ["LIMIT"], **BY_OPERATOR)
    invocations.invoke("SET", **when, **BY_OPERATOR)


def bid(duid, mw_by_price, whole_bid=None, **periods):
    submit(replace(energy_bid(duid, mw_by_price, **periods), **(whole_bid or {})), at=LONG_AGO)


@pytest.mark.parametrize(
    ("dispatched", "count", "first", "last"),
    [
        ("10:05", 36, "10:30", "03 04:00"),
        ("12:30", 31, "13:00", "03 04:00"),
        ("12:35", 79, "13:00", "04 04:00"),
        ("04:00", 48, "04:30", "03 04:00"),
    ],
)
def test_the_horizon_gains_a_day_when_bids_close_at_1230(dispatched, count, first, last):
    ends = periods.half_hour_ends(at(dispatched))
    assert (len(ends), f"{ends[0]:%H:%M}", f"{ends[-1]:%d %H:%M}") == (count, first, last)


def test_the_first_five_minute_period_is_the_dispatch_that_follows(forecasts):
    """COAL is ramping, and the battery empties in that period, so the starting point matters."""
    bid("COAL", {20: 300, 40: 100}, ramp_up_mw_per_min=3, ramp_down_mw_per_min=3)
    bid(BATTERY, {0: 50}, max_avail_mw=24)
    measure("COAL", 180)
    measure(BATTERY, 2.5, quantity=Quantity.STORED_MWH)
    forecasts.run()
    targets = {row["duid"]: row["target_mw"] for row in forecasts.rows("schedule", "operator", resolution=5)[:4]}
    prices = {row["region"]: row["price"] for row in forecasts.rows("latest", resolution=5)[:2]}
    assert targets == {"COAL": 210, BATTERY: 18, "GAS": 72, "WIND": 0}

    measure(BATTERY, 1.5, at("10:05"), quantity=Quantity.STORED_MWH)  # it ramped from 0 to 24 MW
    forecasts.step()
    result = dispatch_runs.result_of(dispatch_runs.runs().first())
    assert {duid: unit.targets_mw[Service.ENERGY] for duid, unit in result.units.items()} == targets
    assert {name: region.prices[Service.ENERGY] for name, region in result.regions.items()} == prices


def test_a_fast_start_profile_holds_dispatch_back_but_not_the_forecast(forecasts):
    bid("GAS", {100: 200}, {"fast_start": InflexibilityProfile(20, 15, 5, 10, 5)})
    measure("GAS", 0)
    forecasts.run()
    assert forecasts.unit("GAS", resolution=5)[0] == 50
    forecasts.step()
    assert dispatch_runs.runs().first().units.get(unit="GAS").target_mw == 0


def test_each_period_ramps_from_the_one_before(forecasts):
    bid("COAL", {20: 400}, ramp_up_mw_per_min=3, ramp_down_mw_per_min=3)
    measure("COAL", 100)
    forecasts.run()
    assert forecasts.unit("COAL", resolution=5)[:3] == [130, 145, 160]
    assert forecasts.unit("COAL")[:2] == [115 + 25 * 3, 250]


def test_a_daily_energy_limit_counts_what_is_used_and_renews_with_the_trading_day(forecasts):
    """At 60 MW it uses 5 MWh in the interval dispatched, 25 MWh to 13:00, 30 MWh to 13:30, and the last 15 after."""
    bid("GAS", {0: 200}, {"daily_energy_mwh": 75}, max_avail_mw=60)
    clock.set_to(at("12:30"), by=None)
    measure("GAS", 60, at("12:30"))
    forecasts.run()
    loading = forecasts.unit("GAS")
    assert loading[:4] == [60, 60, 30, 0]
    assert loading[30:35] == [0, 60, 60, 30, 0]
    assert forecasts.unit("GAS", "daily_energy_left_mwh")[:3] == [45, 15, 0]
    assert forecasts.column("unserved_mw", region="SOUTH")[:4] == [0, 0, 20, 50]


def test_a_battery_runs_until_it_is_empty(forecasts):
    bid(BATTERY, {0: 50}, max_avail_mw=48)
    forecasts.run()
    assert forecasts.unit(BATTERY, "stored_mwh")[:4] == [28, 4, 0, 0]
    assert forecasts.unit(BATTERY)[:4] == [48, 48, 8, 0]


def test_a_battery_charges_until_it_is_full(forecasts):
    bid(BATTERY, {300: 50}, max_avail_mw=48, direction=Direction.LOAD)
    forecasts.run()
    assert forecasts.unit(BATTERY)[:4] == [-48, -48, -8, 0]


def test_an_outage_limits_the_periods_that_it_covers(forecasts):
    outage = outages.enter("Circuit 1", "Repairs", at("11:00"), at("12:00"), **BY_OPERATOR)
    invoke('flow("LINE") <= 60', outage_id=outage.pk)
    forecasts.run()
    assert forecasts.column("flow_mw", "flows")[:5] == [100, 100, 60, 60, 100]
    assert forecasts.column("max_set_by", "flows")[1:3] == ["", "LIMIT"]
    binding = [(row["interval_end"][11:16], row["rhs"], row["marginal_value"]) for row in forecasts.rows("constraints")]
    assert binding == [("11:30", 60, -80), ("12:00", 60, -80)]


def test_a_limit_on_one_unit_is_told_to_its_owner_and_withheld_from_others(forecasts):
    invoke('unit("COAL") <= 222', from_at=at("11:00"))
    forecasts.run()
    assert forecasts.unit("COAL", "network_constraints")[1:3] == [[], ["LIMIT"]]
    assert forecasts.column("rhs", "constraints")[0] is None


def test_bids_change_within_a_day_and_from_day_to_day(forecasts):
    ramps = {"ramp_up_mw_per_min": 100, "ramp_down_mw_per_min": 100}
    until_11, after = PeriodRange(1, 84, 200, bands({100: 200}), **ramps), {"band_mw": bands({200: 200})}
    bid("GAS", {}, {"ranges": (until_11, replace(until_11, first=85, last=288, **after))})
    bid("GAS", {300: 200}, day=TOMORROW)
    forecasts.run()
    assert forecasts.column("price", region="SOUTH")[:3] == [100, 100, 200]
    clock.set_to(at("12:30"), by=None)
    forecasts.run()
    assert forecasts.column("price", region="SOUTH")[30:32] == [200, 300]


def test_a_slow_start_unit_is_told_when_it_commits(forecasts):
    off = PeriodRange(85, 96, 0, bands({20: 400}), ramp_up_mw_per_min=100, ramp_down_mw_per_min=100)
    on = replace(off, max_avail_mw=400)
    bid("COAL", {}, {"ranges": (replace(on, first=1, last=84), off, replace(on, first=97, last=288))})
    forecasts.run()
    assert [time for time in forecasts.unit("COAL", "decommit_at") if time] == ["2025-01-02T11:30:00+10:00"]
    assert [time for time in forecasts.unit("COAL", "commit_at") if time] == ["2025-01-02T12:00:00+10:00"]


def test_a_regions_deficit_is_met_from_its_neighbour(forecasts):
    bid("GAS", {100: 200}, max_avail_mw=80)
    forecasts.run()
    expected = {
        "price": 100,
        "demand_mw": 150,
        "energy_mwh": 75,
        "available_mw": 80,
        "surplus_mw": -70,
        "reserve_required_mw": 200,
        "demand_and_reserve_mw": 350,
        "reserve_surplus_mw": -270,
        "net_import_mw": 100,
        "deficit_met_by_imports_mw": 70,
    }
    assert expected.items() <= forecasts.rows("latest", region="SOUTH")[0].items()
    whole = {"demand_mw": 300, "available_mw": 480, "surplus_mw": 180, "reserve_surplus_mw": -220}
    assert whole.items() <= forecasts.rows("totals")[0].items()


def test_fcas_has_its_requirement_availability_and_price(forecasts):
    trapezium = {"enablement_min_mw": 0, "low_break_mw": 0, "high_break_mw": 350, "enablement_max_mw": 400}
    offer = PeriodRange(1, 288, 50, (0, 0, 50, *[0] * 7), **trapezium)
    bid("COAL", {}, {"service": Service.RAISE6SEC, "prices": tuple(map(Decimal, range(1, 11))), "ranges": (offer,)})
    invoke('region("NORTH", RAISE6SEC) + region("SOUTH", RAISE6SEC) >= 0.1 * demand()', 0, from_at=at("10:10"))
    forecasts.run()
    north, south = forecasts.rows("fcas", service="RAISE6SEC")[:2]
    names = ("required_mw", "enabled_mw", "available_mw", "surplus_mw", "price")
    assert ([north[name] for name in names], [south[name] for name in names]) == (
        [30, 30, 50, 20, 3],
        [30, 0, 0, 20, 3],
    )
    assert forecasts.column("raise6sec", region="NORTH")[0] == 3
    assert forecasts.unit("COAL", "fcas_mw")[0] == {"RAISE6SEC": 30}


def test_sensitivities_follow_the_run(forecasts):
    forecast(ForecastKind.DEMAND, "SOUTH", 120, intervals=576)
    forecasts.run()
    assert forecasts.rows("sensitivities") == []
    services.run_sensitivities(NOW)
    rows = forecasts.rows("sensitivities", region="NORTH", changed_region="NORTH")[:6]
    assert {row["scenario"]: row["price"] for row in rows} == {
        "demand-200": 20,
        "demand-100": 20,
        "demand+100": 40,
        "demand+200": 100,
        "demand+500": 17500,
        "largest_unit_lost": 17500,
    }
