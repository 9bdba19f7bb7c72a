from decimal import Decimal

import pytest

from apps.core.products import Direction, Service, UnitKind
from apps.network.rules.factors import Factors
from apps.network.rules.losses import LossFactors
from apps.registration.rules import aggregation as rules
from apps.registration.rules.units import Capability, Fuel, RegisteredUnit, Schedule

ONE = Decimal(1)
LOAD = {"kind": UnitKind.LOAD, "capability": Capability(10, load_mw=20, fcas_mw={Service.RAISE6SEC: 5})}
ANCILLARY = LOAD | {"schedule": Schedule.NON_SCHEDULED}


def member(mw=100, point="P", site="Station", factors=(1, 1, 1), **changes):
    usual = {"kind": UnitKind.GENERATOR, "fuel": Fuel.GAS, "participant": "A", "region": "R"}
    usual |= {"schedule": Schedule.SCHEDULED, "capability": Capability(10, mw), "loss_factors": LossFactors(ONE, ONE)}
    return rules.Member(RegisteredUnit("U", "U", **usual | changes), point, site, Factors(*map(Decimal, factors)))


def open_checks(*members):
    return {check.key: check.finding for check in rules.checks(members) if not check.is_fulfilled}


@pytest.mark.parametrize(
    ("both", "other", "expected"),
    [
        ({}, {"point": "Q"}, {}),
        ({}, {"point": "Q", "site": "Elsewhere"}, {"site": "to_confirm"}),
        ({}, {"factors": (1, "1.01", 1)}, {"loss_factors": "not_met"}),
        ({}, {"participant": "B"}, {"participant": "not_met"}),
        ({}, {"fuel": Fuel.HYDRO}, {"technology": "not_met"}),
        ({}, {"schedule": Schedule.SEMI_SCHEDULED}, {"classification": "not_met", "conversion": "to_confirm"}),
        ({"kind": UnitKind.LINK}, {"factors": (1, 1, "1.02")}, {"distribution": "not_met"}),
        (ANCILLARY, {"point": "Q", "site": "Elsewhere", "factors": (2, 2, 1)}, {}),
        (ANCILLARY, {"region": "S"}, {"region": "not_met"}),
    ],
)
def test_each_condition_fails_alone(both, other, expected):
    judged = {"security": "to_confirm", "control": "to_confirm"}
    assert open_checks(member(**both), member(**both | other)) == judged | expected


@pytest.mark.parametrize(
    ("members", "mw_per_min"),
    [
        ([member(400), member(70), member(20)], 3 + 2 + 1),
        ([member(**LOAD)] * 3, 9),
        ([member(40, schedule=Schedule.SEMI_SCHEDULED)] * 2, 2),
        ([member(200, schedule=Schedule.SEMI_SCHEDULED)] * 2, 3),
    ],
)
def test_the_minimum_ramp_rate_follows_3_8_3a(members, mw_per_min):
    assert rules.capability_of(members).min_ramp_mw_per_min == mw_per_min


def test_batteries_add_up_and_have_a_minimum_ramp_for_each_side():
    parts = [Capability(10, 60, 30, 100, 0.8, fcas_mw={Service.RAISE6SEC: 5}), Capability(20, 60, 10, 50, 0.9)]
    whole = rules.capability_of([member(kind=UnitKind.BIDIRECTIONAL, capability=part) for part in parts])
    assert whole == Capability(30, 120, 40, 150, 0.825, fcas_mw={Service.RAISE6SEC: 5}, machines=2)
    unit = member(kind=UnitKind.BIDIRECTIONAL, capability=whole).unit
    assert [unit.min_ramp_mw_per_min(side) for side in (Direction.GEN, Direction.LOAD)] == [3, 1]


@pytest.mark.parametrize(("sizes_mw", "machines"), [((100, 100, 100), 3), ((400, 100), 1), ((200, 100, 100), 2)])
def test_the_largest_machine_is_never_understated(sizes_mw, machines):
    assert rules.capability_of([member(mw) for mw in sizes_mw]).machines == machines


@pytest.mark.parametrize("other", [{"region": "S"}, LOAD, {"is_market": False}, {"schedule": Schedule.NON_SCHEDULED}])
def test_some_units_can_never_share_a_target(other):
    assert list(rules.obstacles([member(), member(**other)]))
    assert not list(rules.obstacles([member(), member()]))
