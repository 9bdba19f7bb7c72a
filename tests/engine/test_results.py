"""Reruns, interventions, limits, local prices and notices."""

import pytest
from msgspec.structs import replace

from apps.core.products import Service
from apps.dispatch.engine.inputs import FastStartProfile, GenericConstraint, Sense, Term
from apps.dispatch.engine.results import FcasStatus
from apps.dispatch.engine.solve import dispatch
from tests.engine import builders as build
from tests.engine.builders import CAP, fcas, generator, limit, line, load, market, price, raw_price, run, targets

RAISE = Service.RAISE6SEC
DEAR = generator("DEAR", (80, 500))


@pytest.mark.parametrize("sense", [Sense.AT_MOST, Sense.EQUAL])
def test_the_rerun_sets_prices_and_the_first_run_targets(sense):
    result = run(100, DEAR, constraints=[limit({"DEAR": 1}, 60, sense)])
    assert (result.relaxed_constraints, targets(result)) == (("LIMIT",), {"DEAR": 100})
    assert raw_price(result) == 30 * CAP + 80
    assert (result.constraints["LIMIT"].rhs, result.constraints["LIMIT"].violation_mw) == (60, 40)
    assert price(result) == 80


def test_a_price_at_the_floor_is_rerun_too():
    result = run(100, DEAR, constraints=[limit({"DEAR": 1}, 130, Sense.AT_LEAST)])
    assert (price(result), raw_price(result)) == (80, 80 - 30 * CAP)


def test_a_violation_that_leaves_prices_alone_is_not_rerun():
    result = run(100, DEAR, generator("STUCK", (9, 50), fixed=50), constraints=[limit({"STUCK": 1}, 10)])
    assert (build.broken(result), result.relaxed_constraints) == ({("constraint", "LIMIT"): 40}, ())


def test_a_true_shortage_stays_at_the_cap_after_the_rerun():
    assert price(run(600, DEAR, constraints=[limit({"DEAR": 1}, 60)])) == CAP


def test_an_intervention_has_physical_targets_and_the_pricing_run_s_prices():
    without = market(60, generator("CHEAP", (20, 50)), DEAR)
    direction = limit({"DEAR": 1}, 40, Sense.AT_LEAST)
    result = dispatch(replace(without, constraints=(direction,), pricing_case=without))
    assert (targets(result), price(result), raw_price(result)) == ({"CHEAP": 20, "DEAR": 40}, 80, 20)
    assert targets(result.pricing_run) == {"CHEAP": 50, "DEAR": 10}


def test_fixed_loading_is_reported():
    units = run(100, DEAR, generator("FIXED", (90, 50), fixed=25)).units
    assert (units["FIXED"].fixed_load_mw, units["DEAR"].fixed_load_mw) == (25, None)


def test_a_constraint_moves_the_local_prices_of_generators_and_loads_behind_it():
    units = generator("WIND", (20, 90)), load("PUMP", (50, 10))
    result = run(100, DEAR, *units, constraints=[limit({"WIND": 1, "PUMP": -0.5}, 30)])
    assert {duid: unit.local_price for duid, unit in result.units.items()} == {"DEAR": 80, "WIND": 20, "PUMP": 50}


def flow_limit(name, factor, rhs, sense=Sense.AT_MOST, unit_terms=()):
    return GenericConstraint(name, sense, rhs, 30 * CAP, unit_terms, (Term("A-B", factor),))


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        ([flow_limit("LOOSE", 1, 300)], (-200, None, 200, None)),
        ([flow_limit("LOOSE", 1, 150), flow_limit("TIGHT", 2, 240)], (-200, None, 120, "TIGHT")),
        ([flow_limit("BACK", -1, 70)], (-70, "BACK", 200, None)),
        ([flow_limit("FLOOR", 1, 10, Sense.AT_LEAST)], (10, "FLOOR", 200, None)),
        ([flow_limit("SHARED", 1, 130, unit_terms=(Term("DEAR", 0.5),))], (-200, None, 105, "SHARED")),
        ([flow_limit("FIXED", 1, 50, Sense.EQUAL)], (50, "FIXED", 50, "FIXED")),
    ],
)
def test_the_tightest_constraint_sets_each_flow_limit(constraints, expected):
    found = run({"A": 0, "B": 50}, DEAR, lines=[line()], constraints=constraints).interconnectors["A-B"]
    assert (found.min_mw, found.min_set_by, found.max_mw, found.max_set_by) == expected


@pytest.mark.parametrize(
    ("energy_price", "initial", "fcas_price", "status"),
    [
        (20, 50, 1, FcasStatus.TRAPPED),
        (90, 50, 1, FcasStatus.TRAPPED),
        (20, 10, 1, FcasStatus.STRANDED),
        (20, 10, 99, None),
    ],
)
def test_a_unit_kept_from_a_use_in_merit_is_trapped_or_stranded(energy_price, initial, fcas_price, status):
    unit = generator("U", (energy_price, 100), initial=initial, fcas=(fcas(RAISE, fcas_price, 5, (30, 30, 55, 60)),))
    spare = generator("SPARE", fcas=(fcas(RAISE, 7, 50),))
    result = run(200, DEAR, unit, spare, constraints=[build.requirement(RAISE, 20)])
    assert result.units["U"].fcas_status.get(RAISE) == status


def test_a_unit_that_stops_at_its_limit_by_choice_is_not_trapped():
    unit = generator("U", (20, 60), (90, 40), initial=50, fcas=(fcas(RAISE, 1, 5, (30, 30, 55, 60)),))
    assert run(200, DEAR, unit).units["U"].fcas_status == {}


def test_the_first_of_two_identical_constraints_has_the_marginal_value():
    twins = [limit({"WIND": 1}, 30, name=name) for name in ("ONE", "TWO")]
    results = run(100, DEAR, generator("WIND", (20, 90)), constraints=twins).constraints
    assert {name: each.marginal_value for name, each in results.items()} == {"ONE": -60, "TWO": 0}


def test_tied_fcas_goes_the_same_way_whatever_the_order_of_the_units():
    units = [generator(duid, fcas=(fcas(RAISE, 5, 10),)) for duid in "WXYZ"]
    need = [build.requirement(RAISE, 15)]
    one, other = (targets(run(10, DEAR, *each, constraints=need), RAISE) for each in (units, units[::-1]))
    assert one == other
    assert sum(one.values()) == 15


def test_tied_fast_start_units_are_all_started():
    profile = FastStartProfile(5, 1, 1, 10, 10)
    result = run(40, *(generator(duid, (50, 100), fast_start=profile) for duid in "XY"))
    assert targets(result) == {"X": 20, "Y": 20}
