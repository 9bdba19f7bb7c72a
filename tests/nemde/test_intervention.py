"""The small case with GAS directed to at least 250 MW, where it would have been at 100 MW."""

import json
import re

import pytest

from apps.dispatch.engine.inputs import FastStartState
from tests.nemde.cases import PLAIN, adding, element, read, replay, rows, saved

GAS_INITIAL = '<TraderInitialCondition InitialConditionID="InitialMW" Value="150"/>'
LINE_INITIAL = '<InterconnectorInitialCondition InitialConditionID="InitialMW" Value="50"/>'


def intervention_case():
    text = PLAIN.replace('Intervention="False"', 'Intervention="True"')
    for initial, what_if_mw in ((GAS_INITIAL, 100), (LINE_INITIAL, 80)):
        what_if = re.sub(r'InitialMW" Value="\d+', f'WhatIfInitialMW" Value="{what_if_mw}', initial)
        text = text.replace(initial, initial + what_if)
    text = text.replace('CurrentMode="4"', 'CurrentMode="4" WhatIfCurrentMode="3" WhatIfCurrentModeTime="1"')
    factor = element("TraderFactor", Factor=1, TradeType="ENOF", TraderID="GAS")
    return adding(
        text,
        RHSTermCollection=element("RHSTerm", TermID=2, Multiplier=0.1, SpdType="T", SpdID="GAS"),
        GenericConstraintCollection=element(
            "GenericConstraint", factor, ConstraintID="DIRECTION", Type="GE", ViolationPrice=3800000, RHS=250
        ),
        GenericConstraintPeriodCollection=element("GenericConstraintPeriod", ConstraintID="DIRECTION", Intervention=1),
        NemSpdOutputs=element("ConstraintSolution", ConstraintID="THERMAL", Intervention=1, RHS=135)
        + element("RegionSolution", RegionID="NORTH", Intervention=1, EnergyPrice=7)
        + element("TraderSolution", TraderID="GAS", Intervention=1, EnergyTarget=251),
    )


def rhs(given):
    return {each.id: each.rhs for each in given.constraints}


def test_each_run_has_its_own_constraints_and_right_hand_sides():
    physical = read(intervention_case()).input
    assert rhs(physical) == {"THERMAL": 135, "RESERVE": 15, "DIRECTION": 250}
    assert rhs(physical.pricing_case) == {"THERMAL": 120, "RESERVE": 15}


def test_the_pricing_run_starts_from_where_the_market_would_have_been():
    physical = read(intervention_case()).input
    pricing = physical.pricing_case
    assert [unit.initial_mw for unit in physical.units] == [250, 150, 40, 30]
    assert [unit.initial_mw for unit in pricing.units] == [250, 100, 40, 30]
    assert [run.units[1].fast_start_state for run in (physical, pricing)] == [
        FastStartState(4, 2),
        FastStartState(3, 1),
    ]
    assert [run.regions[0].demand_mw for run in (physical, pricing)] == pytest.approx([175 - 5, 175 - 8])


def test_each_run_computes_from_its_own_starting_point():
    physical = read(intervention_case(), rhs="computed").input
    assert (rhs(physical)["THERMAL"], rhs(physical.pricing_case)["THERMAL"]) == (120 + 15, 120 + 10)


def test_a_constraint_may_have_a_version_for_each_run():
    text = intervention_case().replace('"DIRECTION"', '"RESERVE" Version="2"')
    physical = read(text).input
    assert (rhs(physical)["RESERVE"], rhs(physical.pricing_case)["RESERVE"]) == (250, 15)


def test_json_has_physical_targets_and_pricing_run_prices(tmp_path):
    # Directed, GAS leaves room on LINE and COAL would price SOUTH at about $22. Undirected, GAS is marginal.
    line = json.loads(replay(saved(tmp_path, intervention_case()), "--json"))
    assert line["targets"]["GAS"]["ENERGY"] == pytest.approx(250)
    assert line["prices"]["SOUTH"]["ENERGY"] == line["raw_prices"]["SOUTH"]["ENERGY"] == pytest.approx(80.5)


def test_each_run_is_compared_with_its_own_solution(tmp_path):
    shown = rows(replay(saved(tmp_path, intervention_case()), "--rhs", "computed"))
    assert "NORTH 20.000 20.250 -0.250" in shown
    assert "GAS 250.000 251.000 -1.000" in shown
    assert "Right-hand sides: 1 of 1 computed values match AEMO's to 0.01" in shown
    assert "THERMAL 130.000 120.000 10.000" in shown


def test_each_run_makes_its_own_choice_in_the_switch_run(tmp_path):
    # THERMAL gains 2 x (GAS - 125) with the controller on: 135 + 50 physically, and 130 - 50 for prices.
    # With GAS directed to only 50 MW, each run is cheaper with the higher of its two limits.
    terms = [("T", "GAS", None, 1), ("C", "", None, -125), ("W", "ON", "MUL", 2)]
    group = "".join(
        element("RHSTerm", TermID=n, GroupTerm=9, SpdType=kind, SpdID=name, Operation=operation, Multiplier=factor)
        for n, (kind, name, operation, factor) in enumerate(terms, 3)
    )
    status = element("ScadaValuesCollection", element("ScadaValues", SpdID="ON", Value=1))
    text = adding(
        intervention_case().replace('RHS="250"', 'RHS="50"'),
        RHSTermCollection=group + element("RHSTerm", TermID=9, SpdType="G", Multiplier=1),
        NemSpdInputs=element("ConstraintScadaDataCollection", element("ConstraintScadaData", status, SpdType="W")),
    )
    shown = rows(replay(saved(tmp_path, text), "--rhs", "computed"))
    assert "THERMAL 185.000 135.000 50.000" in shown
    assert "THERMAL 130.000 120.000 10.000" in shown
