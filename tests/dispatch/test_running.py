"""From stored bids to stored prices, on the market of `tests.markets`."""

from decimal import Decimal

import pytest
from msgspec.structs import replace

from apps.bidding.rules.bids import InflexibilityProfile
from apps.core import alerts
from apps.core.products import Direction
from apps.dispatch.engine.solve import dispatch
from apps.dispatch.models import DispatchRun, Price, RunStatus
from apps.dispatch.selectors import runs
from apps.dispatch.services.running import dispatch_interval
from apps.forecasting.models import Forecast, ForecastKind
from apps.forecasting.rules.telemetry import Quantity, Source
from tests.markets import FIRST_INTERVAL, NOW, at, energy_bid, forecast, measure, submit

pytestmark = pytest.mark.usefixtures("market")


def run(end="10:05"):
    return dispatch_interval(at(end), at=NOW)


def prices(run):
    return {price.region_id: price.energy for price in run.prices.all()}


def targets(run):
    return {row.unit_id: row.target_mw for row in run.units.all() if row.target_mw}


def test_a_full_line_parts_the_prices():
    first = run()
    assert (first.status, first.warnings) == (RunStatus.SOLVED, [])
    assert prices(first) == {"NORTH": 20, "SOUTH": 100}
    assert targets(first) == {"COAL": 250, "GAS": 50}
    assert first.flows.get().flow_mw == 100
    assert first.regions.get(region="NORTH").fuel_mw == {"black_coal": 240}


def test_a_rebid_changes_the_next_interval_and_not_the_last():
    first = run()
    submit(energy_bid("COAL", {40: 400}, reason="Coal is wet"))
    assert prices(run("10:10"))["NORTH"] == 40
    assert prices(run("10:05")) == prices(first) == {"NORTH": 20, "SOUTH": 100}
    assert DispatchRun.objects.count() == 2


def test_wind_runs_to_its_forecast_at_its_price_over_its_loss_factor():
    submit(energy_bid("WIND", {20: 100}))
    forecast(ForecastKind.DEMAND, "NORTH", 250)
    first = run()
    assert prices(first)["NORTH"] == 25
    assert targets(first) == {"COAL": 300, "WIND": 50, "GAS": 50}
    forecast(ForecastKind.INTERMITTENT, "WIND", 30)
    assert targets(run("10:10")) == {"COAL": 320, "WIND": 30, "GAS": 50}


def test_a_battery_gives_no_more_than_it_holds():
    submit(energy_bid("BAT/1#A", {40: 50}), energy_bid("BAT/1#A", {0: 50}, direction=Direction.LOAD))
    measure("BAT/1#A", 1, quantity=Quantity.STORED_MWH)
    assert targets(run())["BAT/1#A"] == 12  # 1 MWh over five minutes


def test_a_battery_keeps_the_energy_that_its_bid_holds_back():
    submit(energy_bid("BAT/1#A", {40: 50}, energy_limit_mwh=48))
    assert targets(run())["BAT/1#A"] == 24  # 2 of its 50 MWh over five minutes


def test_a_fast_start_units_mode_carries_from_run_to_run():
    profile = InflexibilityProfile(min_load_mw=40, t1_min=5, t2_min=10, t3_min=10, t4_min=5)
    submit(replace(energy_bid("GAS", {100: 200}, reason="Profile"), fast_start=profile))
    measure("GAS", 0)
    assert [targets(run(end)).get("GAS", 0) for end in ("10:05", "10:10")] == [0, 20]


def test_a_unit_that_is_already_running_is_not_sent_back_to_synchronise():
    profile = InflexibilityProfile(min_load_mw=40, t1_min=5, t2_min=10, t3_min=10, t4_min=5)
    submit(replace(energy_bid("GAS", {100: 200}, reason="Profile"), fast_start=profile))
    assert targets(run())["GAS"] == 50


def test_a_shortage_is_priced_at_the_cap_of_the_day():
    forecast(ForecastKind.DEMAND, "SOUTH", 301)
    price = run().prices.get(region="SOUTH")
    assert (price.energy, price.raw_energy) == (17_500, Decimal(150 * 17_500))


def test_the_stored_input_solves_to_the_stored_result():
    first = run()
    assert dispatch(runs.input_of(first)) == runs.result_of(first)


def test_stale_telemetry_is_flagged_and_the_last_target_stands_in():
    run()
    second = run("10:10")
    assert "COAL's telemetry is stale; 250.0 MW was used." in second.warnings
    assert second.units.get(unit="COAL").initial_mw == 250


def test_measured_demand_stands_in_for_a_missing_forecast():
    Forecast.objects.filter(subject="SOUTH").delete()
    measure("SOUTH", 120, source=Source.REGION)
    first = run()
    assert first.warnings == ["SOUTH has no demand forecast; its measured demand was used."]
    assert targets(first)["GAS"] == 20


def test_a_failed_run_carries_the_last_values_forward_and_alerts_the_operator():
    first = run()
    Forecast.objects.filter(subject="SOUTH").delete()
    run("10:10")
    failed = run("10:15")
    assert (failed.status, failed.carried_from) == (RunStatus.FAILED, first)
    assert (prices(failed), targets(failed)) == ({"NORTH": 20, "SOUTH": 100}, {"COAL": 250, "GAS": 50})
    alert = alerts.open_alerts().get()
    assert alert.count == 2
    assert "SOUTH has no demand forecast" in alert.message


@pytest.mark.parametrize("part", ["running.dispatch", "outcomes._flows"])
def test_a_crash_while_solving_or_storing_leaves_one_failed_run_with_its_input(monkeypatch, part):
    run()
    submit(energy_bid("COAL", {40: 400}, reason="Coal is wet"))
    monkeypatch.setattr(f"apps.dispatch.services.{part}", lambda *arguments: 1 / 0)
    failed = run("10:10")
    assert failed.error.startswith("ZeroDivisionError")
    assert prices(failed) == {"NORTH": 20, "SOUTH": 100}
    assert Price.objects.count() == 4
    assert runs.input_of(failed).interval_end == at("10:10")


def test_a_first_run_that_fails_invents_no_price():
    Forecast.objects.all().delete()
    assert dispatch_interval(FIRST_INTERVAL, at=NOW).status == RunStatus.FAILED
    assert not Price.objects.exists()
    assert "has no prices" in alerts.open_alerts().get().message
