from decimal import Decimal

import pytest

from apps.core.products import Direction, Service, UnitKind
from apps.dispatch.engine import inputs as engine
from apps.dispatch.engine.solve import dispatch
from apps.registration.rules.categories import Category
from apps.settlements.rules.amounts.inputs import PricedInterval, Role
from apps.settlements.rules.amounts.roles import role_of
from apps.settlements.rules.amounts.runs import Enabled, Requirement, facts_of
from apps.settlements.rules.factors import ContributionFactors
from apps.settlements.rules.lines import Kind
from tests.amounts.days import day_input, generator, interval, outcome, point, totals
from tests.markets import NOW

FAST, DELAYED, REGULATION = Service.RAISE6SEC, Service.RAISE5MIN, Service.RAISEREG


def recovered(points, *intervals, by=lambda line: line.participant, **terms):
    return totals(outcome(day_input(points, *intervals, **terms)).lines, Kind.FCAS_RECOVERY, by=by)


def bought_in_b(service, *requirements):
    """12 MW at $10, which costs $10."""
    enabled = (Enabled("UNIT", "SELLER", "B", {service: 12}),)
    return interval({"A": 0, "B": 0}, {"B": {service: 10}}, enabled=enabled, requirements=requirements)


def test_cost_is_split_by_marginal_price_and_shared_over_one_denominator():
    run = bought_in_b(FAST, Requirement("ALL", {FAST: {"A": 4, "B": 4}}), Requirement("B", {FAST: {"B": 6}}))
    points = [
        generator("FAR", sends=20),
        generator("NEAR", "B", sends=16, takes=1),
        point("BAT", "B", sends=5, takes=3, role=Role.TWO_WAY),
        generator("IDLE", "B", takes=2),
        point("ROOFS", "B", sends=9),
    ]
    assert recovered(points, run) == {"FAR": -2, "NEAR": -6, "BAT": -2}


def test_a_requirement_with_nobody_to_charge_falls_on_the_market_and_then_on_nobody():
    run = bought_in_b(FAST, Requirement("B", {FAST: {"B": 10}}))
    assert recovered([generator("FAR", sends=20)], run) == {"FAR": -10}
    assert recovered([point("LOAD", takes=20)], run, by=lambda line: line.account) == {"unallocated": -10}


def test_a_price_that_no_requirement_set_is_global():
    points = [generator("FAR", sends=3), generator("NEAR", "B", sends=1)]
    assert recovered(points, bought_in_b(FAST)) == {"FAR": -7.5, "NEAR": -2.5}


def test_regulation_follows_the_factors_of_the_requirements_regions():
    factors = ContributionFactors(
        {"A": {"FAR": Decimal("0.5")}, "B": {"WIND": Decimal("0.1"), "PUMP": Decimal("0.1")}},
        {"A": Decimal("0.1"), "B": Decimal("0.2")},
    )
    points = [point("X", takes=2), point("Y", "B", takes=1), point("PUMP", "B", takes=50, duid="PUMP1")]
    everywhere = bought_in_b(REGULATION, Requirement("ALL", {REGULATION: {"A": 10, "B": 10}}))
    local = bought_in_b(REGULATION, Requirement("B", {REGULATION: {"B": 10}}))
    assert recovered(points, everywhere, factors=factors) == {"FAR": -5, "WIND": -1, "PUMP": -1, "X": -2, "Y": -1}
    assert recovered(points, local, factors=factors) == {"WIND": -2.5, "PUMP": -2.5, "Y": -5}
    assert recovered([], local, factors=factors) == {"WIND": -5, "PUMP": -5}
    assert recovered(points[:2], local) == {"Y": -10}


@pytest.mark.parametrize(
    ("regulation_price", "expected"),
    [
        (3, {("C", "RAISEREG"): -6, ("G", "RAISE5MIN"): -9}),  # 60 MW of regulation, of which 24 were needed as such
        (9, {("C", "RAISEREG"): -18, ("G", "RAISE5MIN"): -18}),  # only the 24 MW needed, and 36 MW of delayed at $6
    ],
)
def test_regulation_beyond_its_own_requirement_is_a_cost_of_the_delayed_service(regulation_price, expected):
    def offer(service, price):
        return engine.FcasOffer(service, Direction.GEN, (price,), (100,), 100, 0, 0, 400, 500)

    def need(name, mw, *services):
        terms = tuple(engine.Term("A", 1, service) for service in services)
        return engine.GenericConstraint(name, engine.Sense.AT_LEAST, mw, 50_000, region_terms=terms)

    energy = (engine.EnergyOffer(Direction.GEN, (20,), (500,), 500, 100, 100),)
    fcas = (offer(REGULATION, regulation_price), offer(DELAYED, 6))
    unit = engine.UnitInput("U", "A", UnitKind.GENERATOR, 100, energy, fcas, engine.Agc(on=True))
    needs = (need("REG", 24, REGULATION), need("FIVE", 60, DELAYED, REGULATION))
    case = engine.DispatchInput(NOW, 17_500, -1000, (engine.RegionInput("A", 100),), (unit,), constraints=needs)
    result = dispatch(case)
    run = PricedInterval(1, {"A": result.regions["A"].prices}, facts_of(case, result, {"U": "G"}))

    points = [generator("G", sends=1), point("C", takes=1)]
    assert recovered(points, run, by=lambda line: (line.participant, line.detail)) == expected


@pytest.mark.parametrize(
    ("kind", "categories", "role"),
    [
        (None, set(), Role.CUSTOMER),
        (None, {Category.CUSTOMER, Category.BIDIRECTIONAL_PROVIDER}, Role.CUSTOMER),
        (None, {Category.SMALL_GENERATION_AGGREGATOR}, Role.TWO_WAY),
        (UnitKind.GENERATOR, {Category.SMALL_GENERATION_AGGREGATOR}, Role.TWO_WAY),
        (UnitKind.GENERATOR, {Category.GENERATOR, Category.CUSTOMER}, Role.GENERATOR),
        (UnitKind.LINK, {Category.NETWORK_SERVICE_PROVIDER}, Role.LINK),
    ],
)
def test_a_point_is_classified_by_its_unit_and_participant(kind, categories, role):
    assert role_of(kind, categories) == role
