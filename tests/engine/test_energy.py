import msgspec
import pytest

from apps.dispatch.engine import solver
from apps.dispatch.engine.inputs import Agc, Sense
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.engine.solve import DispatchFailed
from tests.engine.builders import CAP, FLOOR, broken, generator, limit, load, price, raw_price, run, targets

CHEAP = generator("CHEAP", (20, 100))
DEAR = generator("DEAR", (80, 100))


def test_cheapest_bands_run_first_and_the_marginal_band_sets_the_price():
    result = run(130, generator("COAL", (10, 50), (30, 0), (90, 50)), generator("GAS", (40, 100)))
    assert targets(result) == {"COAL": 50, "GAS": 80}
    assert price(result) == 40
    assert result.cost == pytest.approx(50 * 10 + 80 * 40)


@pytest.mark.parametrize(("demand", "expected"), [(0, 20), (99.99, 20), (100, 80), (200, CAP)])
def test_at_a_band_edge_the_price_is_that_of_the_next_mw(demand, expected):
    result = run(demand, CHEAP, DEAR)
    assert price(result) == expected
    assert sum(targets(result).values()) == pytest.approx(demand)
    assert result.violations == ()


def test_a_load_runs_only_in_bands_worth_more_than_the_price():
    result = run(60, CHEAP, DEAR, load("PUMP", (10, 30), (50, 70)))
    assert targets(result) == {"CHEAP": 100, "DEAR": 0, "PUMP": 40}
    assert price(result) == 50
    region = result.regions["A"]
    assert (region.generation_mw, region.load_mw, region.available_generation_mw) == (100, 40, 200)


def test_availability_caps_a_target():
    result = run(90, generator("CHEAP", (20, 100), avail=70), DEAR)
    assert targets(result) == {"CHEAP": 70, "DEAR": 20}


def test_ramp_rates_hold_a_target_both_ways():
    rising = generator("RISING", (10, 100), initial=20, up=2)
    falling = generator("FALLING", (90, 100), initial=60, down=3)
    assert targets(run(100, rising, falling, CHEAP)) == {"RISING": 30, "FALLING": 45, "CHEAP": 25}


@pytest.mark.parametrize(("telemetered", "expected"), [(1, 25), (9, 30), (0, 30), (None, 30)])
def test_the_slower_of_the_bid_and_telemetered_rates_applies(telemetered, expected):
    unit = generator("UNIT", (10, 100), initial=20, up=2, agc=Agc(ramp_up_mw_per_min=telemetered))
    assert targets(run(100, unit, DEAR))["UNIT"] == expected


def test_a_stopped_unit_metering_below_zero_breaks_no_limit():
    assert run(50, CHEAP, generator("OFF", (10, 100), initial=-0.3, up=0)).violations == ()


def test_a_fixed_load_runs_whatever_its_price_and_does_not_set_the_price():
    result = run(100, CHEAP, generator("FIXED", (500, 100), fixed=40))
    assert targets(result) == {"CHEAP": 60, "FIXED": 40}
    assert price(result) == 20


@pytest.mark.parametrize(("bid", "fixed", "expected"), [(0, 30, 30), (0, 80, 50), (500, 30, 0)])
def test_a_semi_scheduled_fixed_load_is_only_a_ceiling(bid, fixed, expected):
    result = run(100, CHEAP, generator("WIND", (bid, 100), forecast_mw=50, fixed=fixed))
    assert targets(result)["WIND"] == expected
    assert result.violations == ()


@pytest.mark.parametrize(
    ("demand", "ceiling", "target", "capped"),
    [(100, 70, 60, False), (40, 70, 40, True), (100, 50, 50, True), (100, 60, 60, True)],
)
def test_semi_dispatch_cap_is_set_below_the_forecast_or_against_a_network_limit(demand, ceiling, target, capped):
    wind = generator("WIND", (-30, 100), forecast_mw=60)
    result = run(demand, wind, CHEAP, constraints=[limit({"WIND": 1}, ceiling)])
    assert targets(result)["WIND"] == target
    assert result.units["WIND"].semi_dispatch_cap is capped
    assert not result.units["CHEAP"].semi_dispatch_cap


def test_a_constraint_reports_its_sides_and_marginal_value():
    result = run(100, CHEAP, DEAR, constraints=[limit({"CHEAP": 2}, 60), limit({"DEAR": 1}, 150, name="SLACK")])
    assert msgspec.structs.astuple(result.constraints["LIMIT"]) == (60, 60, (20 - 80) / 2, 0)
    assert msgspec.structs.astuple(result.constraints["SLACK"]) == (70, 150, 0, 0)


def test_terms_for_the_same_unit_add_up():
    once = limit({"CHEAP": 1}, 60)
    twice = msgspec.structs.replace(once, unit_terms=once.unit_terms * 2)
    assert targets(run(100, CHEAP, DEAR, constraints=[twice]))["CHEAP"] == 30


def test_a_shortfall_is_reported_and_priced_at_the_cap():
    result = run(130, CHEAP)
    assert broken(result) == {("energy_deficit", "A"): 30}
    assert (price(result), raw_price(result)) == (CAP, 150 * CAP)


def test_a_surplus_is_reported_and_priced_at_the_floor():
    result = run(50, generator("SLOW", (20, 100), initial=100, down=2))
    assert broken(result) == {("energy_surplus", "A"): 40}
    assert (price(result), raw_price(result)) == (FLOOR, -150 * CAP)


@pytest.mark.parametrize(
    ("penalty", "expected"), [(30, {("constraint", "LIMIT"): 20}), (360, {("energy_deficit", "A"): 20})]
)
def test_the_limit_with_the_lower_penalty_gives_way(penalty, expected):
    assert broken(run(80, CHEAP, constraints=[limit({"CHEAP": 1}, 60, penalty=penalty)])) == expected


def test_a_unit_starting_beyond_every_limit_keeps_only_its_ramp_rate():
    unit = generator("UNIT", (20, 100), initial=150, down=2, avail=90, forecast_mw=80)
    result = run(140, unit, constraints=[limit({"UNIT": 1}, 120)])
    # Breaking the ramp (1155) costs less than breaking offer, forecast and availability together (1890).
    assert targets(result) == {"UNIT": 100}
    assert broken(result) == {
        ("ramp", "UNIT"): 40,
        ("availability", "UNIT"): 10,
        ("forecast", "UNIT"): 20,
        ("energy_deficit", "A"): 40,
    }


def test_a_limit_that_looked_unreachable_is_still_enforced():
    must_run = limit({"CHEAP": 1}, 80, Sense.AT_LEAST, penalty=500, name="MUST RUN")
    ceiling = limit({"CHEAP": 1}, 70, penalty=1000, name="CEILING")
    result = run(100, generator("CHEAP", (20, 100), avail=50), DEAR, constraints=[ceiling, must_run])
    assert broken(result) == {("availability", "CHEAP"): 20, ("constraint", "MUST RUN"): 10}


def test_empty_regions_silent_units_and_absent_terms_still_dispatch():
    result = run(
        {"A": 50, "B": 10},
        CHEAP,
        generator("SILENT", initial=30),
        constraints=[limit({"GONE": 1, "SILENT": 1}, 5, Sense.EQUAL)],
    )
    assert targets(result) == {"CHEAP": 50, "SILENT": 0}
    assert broken(result) == {("energy_deficit", "B"): 10, ("constraint", "LIMIT"): 5}


def test_a_result_survives_json():
    result = run(230, CHEAP, DEAR)
    assert msgspec.json.decode(msgspec.json.encode(result), type=DispatchResult) == result


@pytest.mark.parametrize(
    ("demand", "units", "cause"),
    [
        (50, [CHEAP, CHEAP], "unit CHEAP appears more than once"),
        (50, [generator("LOST", region="Z")], "unknown region, Z"),
        (float("nan"), [CHEAP], "not finite"),
        (50, [generator("ODD", (float("nan"), 100))], "not finite"),
        (50, [generator("ODD", (20, 100), initial=float("nan"))], "not finite"),
    ],
)
def test_input_that_is_not_a_market_fails_by_name(demand, units, cause):
    with pytest.raises(DispatchFailed, match=cause):
        run(demand, *units)


def test_a_solver_that_stops_early_is_a_failure(monkeypatch):
    monkeypatch.setitem(solver.OPTIONS, "simplex_iteration_limit", 0)
    with pytest.raises(DispatchFailed, match="Iteration limit"):
        run(150, CHEAP, DEAR)
