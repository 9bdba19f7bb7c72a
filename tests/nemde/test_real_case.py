"""The real dispatch of 2019-01-10 12:05, against AEMO's answer and against independently computed variants."""

import json

import pytest
from lxml import etree

from apps.core.files import UserFile
from apps.core.products import Service
from apps.dispatch.engine.solve import dispatch
from apps.dispatch.nemde.case import case_files
from apps.dispatch.nemde.replay import replay
from tests.engine.builders import broken, raw_price, targets
from tests.nemde.cases import read
from tests.sample_data import sample

FCAS_PRICES = {
    "R6Price": Service.RAISE6SEC,
    "R60Price": Service.RAISE60SEC,
    "R5Price": Service.RAISE5MIN,
    "R5RegPrice": Service.RAISEREG,
    "L6Price": Service.LOWER6SEC,
    "L60Price": Service.LOWER60SEC,
    "L5Price": Service.LOWER5MIN,
    "L5RegPrice": Service.LOWERREG,
}


@pytest.fixture(scope="module")
def content():
    (file,) = case_files(sample("nemde/NEMSPDOutputs_2019011009700.zip"))
    return file.content


@pytest.fixture(scope="module")
def aemo(content):
    return etree.fromstring(content).find("NemSpdOutputs")


@pytest.fixture(scope="module")
def result(content):
    return dispatch_without_answers(content, {})


def dispatch_without_answers(content, extra_demand_mw):
    root = etree.fromstring(content)
    kept = [(each.get("ConstraintID"), each.get("RHS")) for each in root.iter("ConstraintSolution")]
    del root[1:]
    outputs = etree.SubElement(root, "NemSpdOutputs")
    for name, rhs in kept:
        etree.SubElement(outputs, "ConstraintSolution", ConstraintID=name, RHS=rhs)
    for period in root.iter("RegionPeriod"):
        period.set("DF", str(float(period.get("DF")) + extra_demand_mw.get(period.get("RegionID"), 0)))
    return dispatch(read(etree.tostring(root)).input)


def column(aemo, kind, attribute):
    return {each.get(f"{kind}ID"): float(each.get(attribute)) for each in aemo.iter(f"{kind}Solution")}


def flows(result):
    return {name: each.flow_mw for name, each in result.interconnectors.items()}


def losses(result):
    return {name: each.losses_mw for name, each in result.interconnectors.items()}


@pytest.mark.parametrize(("attribute", "service"), [("EnergyPrice", Service.ENERGY), *FCAS_PRICES.items()])
def test_prices_match_aemo_to_the_cent(result, aemo, attribute, service):
    prices = {name: region.prices[service] for name, region in result.regions.items()}
    assert prices == pytest.approx(column(aemo, "Region", attribute), abs=0.01)


def test_right_hand_sides_computed_without_outputs_match_aemo(content, aemo):
    root = etree.fromstring(content)
    del root[1:]
    case, result, _, _, switched_off = replay(UserFile("inputs.xml", etree.tostring(root)), "computed")
    assert (len(case.programmed), case.warnings) == (694, ())
    rhs = {name: each.rhs for name, each in result.constraints.items()}
    assert rhs == pytest.approx(column(aemo, "Constraint", "RHS"), abs=1e-5)
    prices = {name: region.prices[Service.ENERGY] for name, region in result.regions.items()}
    assert prices == pytest.approx(column(aemo, "Region", "EnergyPrice"), abs=0.001)
    assert switched_off == (aemo.find("PeriodSolution").get("SwitchRunBestStatus") == "0")


def test_energy_targets_match_aemo(result, aemo):
    assert targets(result) == pytest.approx(column(aemo, "Trader", "EnergyTarget"), abs=0.01)


def test_flows_and_losses_match_aemo(result, aemo):
    assert flows(result) == pytest.approx(column(aemo, "Interconnector", "Flow"), abs=0.01)
    assert losses(result) == pytest.approx(column(aemo, "Interconnector", "Losses"), abs=0.01)


def test_demand_and_net_export_match_aemo(result, aemo):
    demand = {name: region.demand_mw for name, region in result.regions.items()}
    exports = {name: region.net_export_mw for name, region in result.regions.items()}
    assert demand == pytest.approx(column(aemo, "Region", "FixedDemand"), abs=0.01)
    assert exports == pytest.approx(column(aemo, "Region", "NetExport"), abs=0.01)


def test_constraints_that_bind_for_aemo_have_the_same_marginal_values(result, aemo):
    binding = {name: value for name, value in column(aemo, "Constraint", "MarginalValue").items() if value}
    assert len(binding) == 14
    assert {name: result.constraints[name].marginal_value for name in binding} == pytest.approx(binding, abs=0.01)


def test_fast_start_modes_and_semi_dispatch_caps_match_aemo(result, aemo):
    for solution in aemo.iter("TraderSolution"):
        unit = result.units[solution.get("TraderID")]
        assert unit.fast_start_state.mode == int(solution.get("FSTargetMode", 0))
        assert unit.semi_dispatch_cap == (solution.get("SemiDispatchCap") == "TRUE")


def test_the_one_violation_matches_aemo(result):
    assert broken(result) == pytest.approx({("availability", "TARRALEA"): 1.3}, abs=0.01)


@pytest.mark.parametrize("name", ["nsw_up_600", "tas_down_200", "sa_down_520", "qld_up_850", "all_down_1200"])
def test_a_stressed_variant_matches_an_independent_model(content, name):
    variants = json.loads(sample("nemde/stressed-variants.json").read_text())
    (variant,) = (each for each in variants if each["name"] == name)
    result = dispatch_without_answers(content, variant["add_to_DF_mw"])
    tolerance = variant["price_tolerance"]
    assert result.proven_optimal
    assert {region: raw_price(result, region) for region in result.regions} == pytest.approx(
        variant["raw_energy_prices"], abs=tolerance["absolute"], rel=tolerance["relative"]
    )
    if "flows_mw" in variant:
        expected_mw = dict.fromkeys(result.units, 0) | variant["nonzero_energy_targets_mw"]
        assert targets(result) == pytest.approx(expected_mw, abs=0.05)
        assert flows(result) == pytest.approx(variant["flows_mw"], abs=0.05)
        assert losses(result) == pytest.approx(variant["losses_mw"], abs=0.05)
