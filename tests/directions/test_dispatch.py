import pytest
from django.urls import reverse

from apps.core.products import Service
from apps.dispatch.engine.horizon import Horizon
from apps.dispatch.predispatch.selectors.inputs import run_input
from apps.dispatch.rules.predispatch.inputs import pack_input, unpack_input
from apps.dispatch.rules.predispatch.solving import solve_periods
from apps.forecasting.models import ForecastKind
from apps.forecasting.rules.telemetry import Quantity
from apps.interventions.directions import selectors, services
from apps.operations.verification import verify
from apps.settlements.rules.amounts.runs import facts_of
from tests.directions.events import BAT, acting, directed, dispatch_to, foreseen, price, rebid, result_at, target
from tests.markets import NOW, at, energy_bid, forecast, measure, submit

pytestmark = pytest.mark.usefixtures("market")


@pytest.mark.parametrize(("passes", "published"), [(True, 100), (False, 20)])
def test_the_node_test_decides_which_run_sets_the_price(passes, published):
    """GAS at 120 leaves the line at 30 MW, so SOUTH would clear at COAL's $20."""
    event = directed(passes=passes).event
    result = dispatch_to("10:05")
    assert (target(result, "GAS"), target(result, "COAL"), price("10:05")) == (120, 180, published)
    without = selectors.what_if(at("10:05")).without
    assert (target(without, "GAS"), target(without, "COAL")) == (50, 250)
    assert selectors.price_pairs(event)[1] == (at("10:05"), "SOUTH", 20, 100, passes)
    assert verify().problems == []


@pytest.mark.parametrize(
    "periods",
    [{"max_avail_mw": 0}, {"ramp_up_mw_per_min": 3}, {"fixed_load_mw": 60}, {}],
    ids=["unavailable", "slow", "inflexible", "priced out"],
)
def test_a_direction_overrides_the_bid_and_breaks_no_limit(periods):
    rebid("GAS", {10000: 200}, **periods)
    directed(passes=False)
    result = dispatch_to("10:05")
    assert (target(result, "GAS"), result.violations, price("10:05")) == (120, (), 20)


def test_a_unit_ramps_to_its_level_no_faster_than_it_can():
    measure("GAS", 8, quantity=Quantity.RAMP_UP_MW_PER_MIN)
    directed(passes=False)
    first = dispatch_to("10:05")
    assert (target(first, "GAS"), first.violations, price("10:05")) == (100, (), 20)
    measure("GAS", 100, at("10:05"))
    assert target(dispatch_to("10:15"), "GAS") == 120


@pytest.mark.parametrize(
    ("duid", "sense", "mw", "expected"),
    [
        (BAT, ">=", 30, 30),
        (BAT, "<=", -30, -30),
        ("COAL", "<=", 200, 200),
        ("COAL", "=", 170, 170),
        ("WIND", ">=", 95, 80),
    ],
)
def test_each_kind_of_plant_obeys_as_far_as_it_can(duid, sense, mw, expected):
    """The battery and WIND have no bid at all, and WIND has only 80 MW of wind."""
    directed(duid, mw, sense=sense)
    result = dispatch_to("10:05")
    assert (target(result, duid), result.violations) == (expected, ())


def test_a_unit_with_no_fcas_offer_is_enabled_and_paid_on_the_physical_run():
    directed("COAL", 40, "RAISE6SEC")
    result = dispatch_to("10:05")
    assert (target(result, "COAL", Service.RAISE6SEC), result.violations) == (40, ())
    assert result.regions["NORTH"].prices[Service.RAISE6SEC] == 0
    facts = facts_of(selectors.what_if(at("10:05")).physical_case, result, {"COAL": "ALPHA"})
    assert [each.duid for each in facts.enabled] == ["COAL"]


@pytest.mark.parametrize("passes", [True, False])
def test_the_what_if_starts_from_its_own_last_targets(passes):
    """From the directed 120 MW, 3 MW a minute could not get GAS back to 50."""
    rebid("GAS", {100: 200}, ramp_down_mw_per_min=3)
    directed(passes=passes)
    dispatch_to("10:15")
    runs = selectors.what_if(at("10:15"))
    starts = [
        {unit.duid: unit.initial_mw for unit in case.units}["GAS"] for case in (runs.physical_case, runs.without_case)
    ]
    assert starts == pytest.approx([120, 50])
    assert target(runs.without, "GAS") == 50


def test_a_trip_happens_in_the_what_if_too():
    directed()
    dispatch_to("10:10")
    submit(energy_bid("COAL", {20: 400}, reason="Trip", max_avail_mw=0, ramp_down_mw_per_min=3), at=at("10:09"))
    measure("COAL", 0, at("10:10"))
    dispatch_to("10:15")
    assert target(selectors.what_if(at("10:15")).without, "COAL") == 0


def test_unscheduled_reserve_is_added_back_for_the_price():
    forecast(ForecastKind.DEMAND, "SOUTH", 320)
    event = services.open_event("reserve", "SOUTH", "Hot.", NOW, **acting())
    services.reduce_demand(event, "SOUTH", 40, NOW, at("10:30"), **acting())
    result = dispatch_to("10:05")
    assert (result.regions["SOUTH"].demand_mw, target(result, "GAS"), result.violations) == (280, 180, ())
    assert price("10:05") == 17_500


def test_only_the_event_that_passes_is_left_out_of_prices():
    """The 60 MW off demand stays in the pricing run, where it frees the line. The what-if has neither."""
    services.reduce_demand(foreseen(False), "SOUTH", 60, NOW, at("10:30"), **acting())
    directed(BAT, 30)
    result = dispatch_to("10:10")
    assert (target(result, BAT), target(result.pricing_run, BAT), price("10:10")) == (30, 0, 20)
    assert selectors.what_if(at("10:10")).without.regions["SOUTH"].prices[Service.ENERGY] == 100


def test_a_direction_acts_only_within_its_span():
    services.direct(foreseen(), "GAS", "ENERGY", 120, at("10:05"), at("10:10"), **acting())
    dispatch_to("10:15")
    assert [target(result_at(end), "GAS") for end in ("10:05", "10:10", "10:15")] == [50, 120, 50]
    assert selectors.what_if(at("10:15")) is None


def test_predispatch_sees_the_direction_and_its_end():
    directed(end="10:20")
    dispatch_to("10:10")
    given = unpack_input(pack_input(run_input(5, at("10:10"), [at("10:15"), at("10:20"), at("10:25")], at=at("10:10"))))
    results = [solved.result for solved in solve_periods(given, Horizon())]
    assert [target(result, "GAS") for result in results] == [120, 120, 50]
    assert [result.regions["SOUTH"].prices[Service.ENERGY] for result in results] == [100, 100, 100]


def test_the_explore_pages_explain_the_what_if_price(visit):
    directed()
    dispatch_to("10:05")
    assert visit("operator").get(reverse("run", args=[at("10:05")])).status_code == 200
    for user in (None, "operator"):
        page = visit(user).get(reverse("why-price", args=[at("10:05")]), {"region": "SOUTH"})
        assert "$100.00" in page.text
        assert "intervention" in page.text
