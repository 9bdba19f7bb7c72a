"""The standard FCAS requirements. Only COAL is registered for FCAS, and only for Raise 6 s."""

import pytest
from msgspec.structs import replace

from apps.bidding.rules.bids import PeriodRange
from apps.core.products import FCAS, Service
from apps.dispatch.engine.inputs import Term
from apps.dispatch.rules.equations.parsing import parse
from apps.dispatch.rules.requirements import standard_sets
from apps.network.selectors import interconnectors_at
from apps.registration.selectors import units_at
from tests.markets import NOW, PRICES, bands, energy_bid, measure, submit


def test_the_global_requirement_follows_the_largest_unit_less_load_relief(operator):
    assert operator.send("constraints/standard-fcas", 201) == {"sets": ["FCAS_GLOBAL", "FCAS_NORTH"]}
    for coal_mw, gas_mw, need_mw in [(240, 60, 238.5), (100, 180, 178.5)]:
        measure("COAL", coal_mw, operator.next_start())
        measure("GAS", gas_mw, operator.next_start())
        assert {name: one.rhs for name, one in operator.next_result().constraints.items()} == {
            "F_ALL_RAISE6SEC": need_mw
        }
    assert "already exists" in operator.refusal("constraints/standard-fcas")


def test_a_local_requirement_covers_the_imports_that_would_be_lost(operator):
    """NORTH wants 100 MW of imports. Its 50 MW of raise and 0.75 MW of load relief allow only half."""
    trapezium = {"enablement_min_mw": 0, "low_break_mw": 0, "high_break_mw": 350, "enablement_max_mw": 400}
    offered = (PeriodRange(1, 288, 50, bands({-100: 50}), **trapezium),)
    prices = tuple(price + 100 for price in PRICES)
    raise6 = replace(energy_bid("COAL", {}, reason="FCAS"), service=Service.RAISE6SEC, prices=prices, ranges=offered)
    submit(raise6, energy_bid("COAL", {300: 400}, reason="Coal is wet"))
    submit(energy_bid("GAS", {0: 200}, reason="Gas is cheap"))
    submit(energy_bid("BAT/1#A", {0: 50}, reason="Full"))
    operator.send("constraints/standard-fcas", 201, invoke=False)
    assert operator.flows(1) == [-100]
    operator.invoke("FCAS_NORTH")
    assert operator.flows(1) == [-50.75]


@pytest.mark.parametrize(
    ("name", "factor"),
    [("F_SOUTH_RAISE60SEC", -1), ("F_SOUTH_LOWER6SEC", 1), ("F_NORTH_LOWER5MIN", -1), ("F_NORTH_RAISE1SEC", 0.5)],
)
def test_imports_need_raise_and_exports_need_lower(market, name, factor):
    every_service = dict.fromkeys(FCAS, 10)
    units = [
        replace(unit, capability=replace(unit.capability, fcas_mw=every_service)) for unit in units_at(NOW).values()
    ]
    sets = standard_sets(["NORTH", "SOUTH"], interconnectors_at(NOW), units)
    equations = {one.id: parse(one.equation) for standard in sets for one in standard.definitions}
    assert equations[name].interconnector_terms == (Term("LINE", factor),)
