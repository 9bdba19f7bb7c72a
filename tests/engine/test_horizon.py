"""Forecast periods, their sensitivities, and the energy limits that link them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from apps.core.errors import Invalid
from apps.core.products import Service
from apps.dispatch.engine.changes import AddDemand, SetAvailability
from apps.dispatch.engine.horizon import Horizon
from apps.dispatch.engine.inputs import GenericConstraint, Sense, Storage, Term
from apps.dispatch.engine.solve import DispatchFailed, dispatch
from tests.engine import builders as build
from tests.engine.builders import battery, broken, fcas, generator, load, market, price, requirement, targets
from tests.engine.test_random_markets import markets, seeded, true_losses

RAISE = Service.RAISE6SEC
CHEAP, DEAR = generator("CHEAP", (20, 100)), generator("DEAR", (80, 500))
RESERVES = (generator("R1", fcas=(fcas(RAISE, 1, 50),)), generator("R2", fcas=(fcas(RAISE, 300, 50),)))


def half_hour(*parts, **more):
    return replace(market(*parts, **more), interval_minutes=30)


def solved(*periods):
    horizon = Horizon()
    return horizon, [horizon.solve(period) for period in periods][-1]


def test_each_period_ramps_for_its_own_length():
    slow = generator("SLOW", (20, 500), up=2)
    horizon = Horizon()
    assert targets(horizon.solve(market(200, slow, DEAR)))["SLOW"] == 10
    assert targets(horizon.solve(half_hour(200, replace(slow, initial_mw=10), DEAR)))["SLOW"] == 70


def test_fcas_that_was_far_out_of_merit_is_bought_when_needed():
    _, result = solved(*(market(50, CHEAP, *RESERVES, constraints=[requirement(RAISE, mw)]) for mw in (20, 70)))
    assert targets(result, RAISE) == {"R1": 50, "R2": 20}
    assert price(result, service=RAISE) == 300


def test_fcas_far_out_of_merit_still_traps_its_unit():
    trapped = generator("TRAPPED", (500, 100), initial=40, fcas=(fcas(RAISE, 300, 10, (30, 30, 90, 100)),))
    period = market(50, CHEAP, trapped, *RESERVES, constraints=[requirement(RAISE, 20)])
    _, result = solved(period, period)
    assert targets(result)["TRAPPED"] == 30
    assert result.units["TRAPPED"].fcas_status == {RAISE: "trapped"}


def test_dear_fcas_that_a_constraint_names_is_bought():
    named = GenericConstraint("NAMED", Sense.AT_LEAST, 5, 1000, unit_terms=(Term("R2", 1, RAISE),))
    period = market(50, CHEAP, *RESERVES, constraints=[requirement(RAISE, 20), named])
    assert targets(solved(period, period)[1], RAISE) == {"R1": 15, "R2": 5}


@settings(seeded, max_examples=25)
@given(st.lists(markets(fast_start=False), min_size=2, max_size=2))
def test_a_period_is_physical_and_within_five_cents_a_megawatt_hour_of_dispatch(periods):
    _, result = solved(*periods)
    gap = 0.05 * sum(region.demand_mw for region in periods[-1].regions)
    assert -1e-3 <= result.cost - dispatch(periods[-1]).cost <= gap + 1e-3
    for each in result.interconnectors.values():
        assert each.losses_mw == pytest.approx(true_losses(each.flow_mw), abs=1e-4)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [([], 20), ([AddDemand("A", 60)], 80), ([SetAvailability("CHEAP", 30)], 80), ([AddDemand("A", 900)], build.CAP)],
)
def test_a_sensitivity_is_the_price_after_a_change_and_leaves_no_trace(changes, expected):
    horizon, _ = solved(half_hour(50, CHEAP, DEAR))
    assert horizon.sensitivity(changes) == {"A": expected}
    assert horizon.sensitivity([AddDemand("A", 1)]) == {"A": 20}


@pytest.mark.parametrize("offered", [50, -50])
def test_a_sensitivity_follows_a_flow_far_along_its_loss_curve(offered):
    lines = [build.line(losses=build.LOSSY, limit=600)]
    horizon, _ = solved(market({"A": 0, "B": 10}, generator("A", (offered, 1000)), lines=lines))
    assert horizon.sensitivity([AddDemand("B", 500)]) == pytest.approx({"A": offered, "B": offered * 1.1})


def test_a_sensitivity_needs_a_period_and_a_possible_change():
    with pytest.raises(DispatchFailed, match="no period"):
        Horizon().sensitivity([])
    with pytest.raises(Invalid):
        solved(market(50, CHEAP))[0].sensitivity([AddDemand("NOWHERE", 1)])


def test_an_energy_limit_holds_a_generator_and_a_load():
    limited = replace(CHEAP, energy_limit_mwh=15), load("PUMP", (900, 100), energy_limit_mwh=5)
    assert targets(dispatch(half_hour(200, DEAR, *limited))) == {"CHEAP": 30, "PUMP": 10, "DEAR": 180}


def test_an_energy_limit_gives_way_to_a_ramp_rate():
    spent = generator("SPENT", (20, 100), initial=100, down=2, energy_limit_mwh=0)
    assert broken(dispatch(half_hour(200, spent, DEAR))) == {("energy_limit", "SPENT"): 40}


@pytest.mark.parametrize(
    ("sell", "buy", "bounds", "expected_mw"),
    [
        (10, 0, {"min_mwh": 40}, 20),
        (10, 0, {"min_mwh": 70}, 0),
        (900, 800, {"max_mwh": 58}, -20),
        (900, 800, {"max_mwh": 30}, 0),
    ],
)
def test_a_battery_keeps_within_its_bid_energy_limits(sell, buy, bounds, expected_mw):
    unit = battery((sell, 100), (buy, 100), storage=Storage(50, 100, 0.8, **bounds))
    result = dispatch(half_hour(200, unit, DEAR))
    assert (targets(result)["BATTERY"], broken(result)) == (expected_mw, {})
