"""When runs are made, what is flagged, and who sees what."""

from decimal import Decimal

import pytest

from apps.core import alerts, clock, market_settings
from apps.core.arithmetic import Abandoned
from apps.core.errors import Refused
from apps.dispatch.predispatch import services
from apps.dispatch.predispatch.models import PredispatchRun
from apps.dispatch.predispatch.selectors import runs
from apps.dispatch.rules.predispatch import periods, schedule
from apps.forecasting.models import ForecastKind
from apps.operations import timetable
from apps.operations.schedule import QUEUES
from tests.markets import NOW, at, energy_bid, forecast, submit

RUNS = "/api/v1/operations/predispatch/"


def made():
    return [(run.resolution, run.trigger, run.status) for run in runs.runs().reverse()]


def rebid_gas(mw_by_price):
    submit(energy_bid("GAS", mw_by_price, reason="A private reason"))


def test_a_paused_market_gets_each_run_once(forecasts):
    timetable.dispatch_next()
    for job in QUEUES["forecasts"] * 2:
        job.run(NOW)
    assert made() == [(5, "timetable", "published"), (30, "timetable", "published")]
    assert forecasts.column("price", region="SOUTH") == [100] * 36
    assert forecasts.column("price", region="NORTH", resolution=5) == [20] * 12


def test_runs_that_fall_behind_skip_to_the_newest(forecasts):
    forecasts.run()
    forecasts.step()
    forecasts.step(14)
    assert [resolution for resolution, *_ in made()] == [5, 30, 5, 5, 30]
    assert forecasts.column("interval_end", resolution=5)[0] == "2025-01-02T11:25:00+10:00"


def test_a_second_worker_leaves_the_first_ones_run(forecasts):
    forecasts.run()
    again = PredispatchRun(resolution=5, trigger="timetable", due_at=NOW)
    services.make(again, at("10:05"), periods.five_minute_ends(at("10:05")), at=NOW)
    assert len(made()) == 2


def test_the_best_forecast_is_by_five_minutes_and_then_by_thirty(forecasts):
    forecasts.run()
    ends = [row["interval_end"][11:16] for row in forecasts.rows("prices") if row["region"] == "SOUTH"]
    assert (ends[0], ends[10:14]) == ("10:10", ["11:00", "11:05", "11:30", "12:00"])


def test_an_operator_asks_for_a_run_and_the_earlier_one_does_not_change(forecasts, visit):
    forecasts.run()
    first = runs.latest(30).pk
    rebid_gas({200: 200})
    operator = visit("operator")
    assert [operator.post(RUNS).status_code for _ in range(2)] == [202, 409]
    forecasts.run()
    assert made()[-1] == (30, "operator", "published")
    assert forecasts.column("price", region="SOUTH")[0] == 200
    assert forecasts.column("price", region="SOUTH", run=first)[0] == 100
    assert forecasts.column("price", "history", region="SOUTH", interval_end="2025-01-02 10:45") == [100, 100, 200]
    assert operator.get(f"{RUNS}{first}/input/").json()["periods"][0]["demand_mw"] == {"NORTH": 150, "SOUTH": 150}


def test_a_stored_input_gives_the_same_results_again(forecasts):
    forecasts.run()
    run = runs.latest(30)
    outcome = schedule.work_out(runs.packed(run, "packed_input"), None, runs.criteria_at(NOW))
    assert outcome.packed_published == runs.packed(run, "packed_published")


def test_a_rebid_is_flagged_without_its_unit_and_brings_a_new_run(forecasts):
    forecasts.run()
    rebid_gas({300: 200})
    forecasts.step()
    assert made()[-1] == (30, "price_change", "published")
    [change] = forecasts.rows("changes", resolution=30)
    assert (change["region"], change["before"], change["after"]) == ("SOUTH", 100, 300)
    assert change["last_interval_end"] == "2025-01-03T04:00:00+10:00"
    assert change["cause"] == "Supply offered in SOUTH at $200/MWh or less fell by 200 MW."


def test_higher_demand_is_named_as_a_cause(forecasts):
    rebid_gas({100: 60, 1000: 140})
    forecasts.run()
    forecast(ForecastKind.DEMAND, "SOUTH", 190, first=at("10:30"), intervals=2)
    forecasts.step()
    [change] = forecasts.rows("changes", resolution=5)
    assert (change["first_interval_end"][11:16], change["last_interval_end"][11:16]) == ("10:30", "10:35")
    assert change["cause"] == "Demand in SOUTH rose by 40 MW."


@pytest.mark.parametrize(("key", "value"), [("forecast_change_dollars", 201), ("forecast_change_percent", 201)])
def test_a_change_must_meet_both_criteria(forecasts, key, value):
    market_settings.change(key, Decimal(value), NOW, at=NOW, by=None)
    forecasts.run()
    rebid_gas({300: 200})
    forecasts.step()
    assert (forecasts.column("price", region="SOUTH", resolution=5)[0], forecasts.rows("changes")) == (300, [])


def test_a_failure_is_named_to_the_operator_and_the_last_run_stays_up(forecasts, monkeypatch, visit):
    def refuse(*arguments, **named):
        raise Refused("SOUTH has no demand forecast.")

    forecasts.run()
    with monkeypatch.context() as patch:
        patch.setattr("apps.forecasting.outlook.demand", refuse)
        patch.setitem(services.RUNS_KEPT_IN_A_SANDBOX, 5, 1)
        forecasts.step()
    assert "SOUTH has no demand forecast." in alerts.open_alerts().get(key="predispatch-failed:5").message
    assert "SOUTH has no demand forecast." in visit("operator").get("/operations/predispatch/").text
    assert forecasts.column("interval_end", resolution=5)[0] == "2025-01-02T10:10:00+10:00"
    forecasts.step()
    assert not alerts.open_alerts().filter(key="predispatch-failed:5").exists()


def test_a_run_that_a_stopping_server_abandons_is_still_due(forecasts, monkeypatch):
    def abandon(*arguments):
        raise Abandoned

    with monkeypatch.context() as patch:
        patch.setattr(services, "calculate", abandon)
        with pytest.raises(Abandoned):
            forecasts.run()
    forecasts.run()
    assert [status for *_, status in made()] == ["published", "published"]


def test_a_run_asked_for_while_another_solves_is_not_hidden_by_it(forecasts, monkeypatch, visit):
    def ask_meanwhile(work, *arguments):
        rebid_gas({200: 200})
        visit("operator").post(RUNS)
        return work(*arguments)

    timetable.dispatch_next()
    with monkeypatch.context() as patch:
        patch.setattr(services, "calculate", ask_meanwhile)
        services.run_half_hourly(NOW)
    services.run_half_hourly(NOW)
    assert runs.latest(30).trigger == "operator"


def test_a_sandbox_keeps_only_its_newest_runs(forecasts, monkeypatch):
    monkeypatch.setitem(services.RUNS_KEPT_IN_A_SANDBOX, 5, 2)
    forecasts.run()
    forecasts.step()
    forecasts.step()
    assert forecasts.column("ran_at", "runs", resolution=5) == [clock.now().isoformat(), at("10:05").isoformat()]


def test_a_schedule_goes_to_its_owner_alone(forecasts, visit):
    forecasts.run()
    assert set(forecasts.column("duid", "schedule", "alpha-viewer")) == {"COAL", "WIND"}
    assert forecasts.rows("schedule", "beta", participant="ALPHA") == []
    assert "COAL" not in visit("beta").get("/predispatch/schedule/").text


def test_every_page_shows_the_run_and_the_public_ones_name_no_unit(forecasts, visit):
    forecasts.run()
    services.run_sensitivities(NOW)
    rebid_gas({300: 200})
    forecasts.step()
    shown = {
        "?region=SOUTH": "$300.00",
        "?table=totals": "600",
        "?table=fcas": "Raise 6 s",
        "?table=flows": "At limit",
        "?table=constraints": "no such rows",
        "history/?region=SOUTH": "$300.00",
        "sensitivities/": "$17,500.00",
        "changes/": "fell by 200 MW",
    }
    for path, expected in shown.items():
        text = visit().get(f"/predispatch/{path}").text
        assert (expected in text, "GAS" in text) == (True, False), path


@pytest.mark.parametrize("query", ["region=MARS", "resolution=7", "run=999", "run=x", f"run={10**30}"])
def test_a_bad_query_is_named(forecasts, visit, query):
    response = visit().get(f"/api/v1/predispatch/latest/?{query}")
    assert (response.status_code, response.json()["errors"][0]["source"]) == (400, query.split("=")[0])
    assert "errorlist" in visit().get(f"/predispatch/?{query}").text
