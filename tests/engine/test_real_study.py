"""The real case's explanations and notices, against the file's own records."""

from collections import defaultdict

import pytest
from lxml import etree

from apps.core.products import Service
from apps.dispatch.engine.applying import apply_changes
from apps.dispatch.engine.changes import AddDemand, MoveBand, SetFlowLimits, TripUnit
from apps.dispatch.engine.results import FcasStatus
from apps.dispatch.engine.solve import dispatch
from apps.dispatch.engine.study import Study
from apps.dispatch.nemde.case import case_files, read_case
from tests.sample_data import sample

FCAS = [
    ("R6SE", "R6Flags", Service.RAISE6SEC),
    ("R60S", "R60Flags", Service.RAISE60SEC),
    ("R5MI", "R5Flags", Service.RAISE5MIN),
    ("R5RE", "R5RegFlags", Service.RAISEREG),
    ("L6SE", "L6Flags", Service.LOWER6SEC),
    ("L60S", "L60Flags", Service.LOWER60SEC),
    ("L5MI", "L5Flags", Service.LOWER5MIN),
    ("L5RE", "L5RegFlags", Service.LOWERREG),
]
SERVICES = {"Energy": Service.ENERGY, "ENOF": Service.ENERGY} | {code: service for code, _, service in FCAS}


@pytest.fixture(scope="module")
def file():
    (file,) = case_files(sample("nemde/NEMSPDOutputs_2019011009700.zip"))
    return file


@pytest.fixture(scope="module")
def aemo(file):
    return etree.fromstring(file.content)


@pytest.fixture(scope="module")
def study(file):
    return Study(read_case(file).input)


def bands_moved(rows):
    """AEMO picks any one of several tied FCAS bands, so those are known only by their price."""
    shares = defaultdict(float)
    for subject, service, price, share in rows:
        shares[subject if service is Service.ENERGY else "", service, price] += share
    return {key: share for key, share in shares.items() if abs(share) > 1e-4}


def test_every_price_has_the_setters_that_aemo_recorded(study, aemo):
    recorded = defaultdict(list)
    for each in aemo.iter("PriceSetting"):
        # AEMO records one MW more of energy, but one MW less of an FCAS requirement.
        share = float(each.get("Increase")) * (1 if each.get("Market") == "Energy" else -1)
        row = each.get("Unit"), SERVICES[each.get("DispatchedMarket")], float(each.get("RRNBandPrice")), share
        recorded[each.get("RegionID"), SERVICES[each.get("Market")]].append(row)
    assert len(recorded) == 45
    for (region, service), rows in recorded.items():
        setters = study.explain_price(region, service).setters
        ours = [(",".join(filter(None, (s.subject, s.into))), s.service, s.price, s.share) for s in setters]
        assert bands_moved(ours) == pytest.approx(bands_moved(rows), abs=1e-4), (region, service)


def test_trapped_and_stranded_units_are_those_that_aemo_flagged(study, aemo):
    statuses = {"3": FcasStatus.TRAPPED, "4": FcasStatus.STRANDED}
    flagged = {
        (each.get("TraderID"), service): statuses[each.get(flag)]
        for each in aemo.iter("TraderSolution")
        for _, flag, service in FCAS
        if each.get(flag) in statuses
    }
    units = study.result.units
    assert len(flagged) == 32
    assert {(duid, key): status for duid in units for key, status in units[duid].fcas_status.items()} == flagged


def test_every_flow_lies_within_its_limits(study):
    for each in study.result.interconnectors.values():
        assert each.min_mw - 1e-4 <= each.flow_mw <= each.max_mw + 1e-4


def test_what_ifs_in_any_order_equal_a_fresh_dispatch(study):
    cases = [
        [AddDemand("NSW1", 600)],
        [TripUnit("LYA3"), MoveBand("POAT220", 5, price=50)],
        [SetFlowLimits("V-SA", min_mw=-200)],
    ]
    expected = [dispatch(apply_changes(study.given, changes)) for changes in cases]
    for number in (0, 1, 2, 1, 0):
        assert study.what_if(cases[number]) == expected[number]
