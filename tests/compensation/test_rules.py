from datetime import date
from decimal import Decimal

import pytest

from apps.core.products import Direction, Service, UnitKind
from apps.dispatch.engine.inputs import (
    DispatchInput,
    EnergyOffer,
    InterconnectorInput,
    LinkEnd,
    LossCurve,
    MarketLink,
    UnitInput,
)
from apps.dispatch.engine.results import DispatchResult, InterconnectorResult, UnitResult
from apps.interventions.rules.compensation import affected, claims, directed, funding, suspension
from apps.interventions.rules.compensation.awards import Award, Ground, MatterKind, Pool
from apps.interventions.rules.compensation.claims import Decider
from apps.network.rules.losses import LossFactors
from apps.registration.rules.units import Capability, Fuel, RegisteredUnit, Schedule
from apps.settlements.rules.charges import Basis
from tests.markets import NOW

PRICES = {"A": dict.fromkeys(Service, 12.0) | {Service.ENERGY: 300.0}, "B": {Service.ENERGY: 400.0}}


def unit(kind, schedule=Schedule.SCHEDULED, line=None):
    factors = LossFactors(Decimal("0.99"), Decimal("0.99"))
    return {"U": RegisteredUnit("U", "U", kind, Fuel.PUMP, "P", "A", schedule, Capability(1), factors, line)}


def owed(kind, would, did, *, schedule=Schedule.SCHEDULED, excluded=frozenset()):
    offer = EnergyOffer(Direction.LOAD, (200 / 0.99, 400 / 0.99), (50, 24), 74, 99, 99)
    case = DispatchInput(NOW, 0, 0, (), (UnitInput("U", "A", kind, 0, (offer,)),))
    physical, what_if = (DispatchResult(NOW, 0, {}, {"U": UnitResult(mw, 0)}, {}, {}) for mw in (did, would))
    interval = affected.Interval(case, physical, what_if, PRICES, unit(kind, schedule), excluded=excluded)
    return [award.calculated for award in affected.awards(affected.changes_in(interval))]


def test_a_scheduled_load_is_paid_band_by_band():
    """From 12 MW to 48 MW is 1 MWh more in the $400 band, and 2 MWh more in the $200 band."""
    assert affected.load_compensation(300, 0.99, [(200, 2), (400, 1)]) == pytest.approx(194)
    assert owed(UnitKind.LOAD, {Service.ENERGY: 12}, {Service.ENERGY: 48}) == [Decimal("194.00")]
    assert owed(UnitKind.LOAD, {Service.ENERGY: 48}, {Service.ENERGY: 12}) == [0]


def test_a_generator_is_put_back_for_energy_and_fcas_unless_directed_or_semi_scheduled():
    would, did = {Service.ENERGY: 24, Service.RAISEREG: 0}, {Service.ENERGY: 12, Service.RAISEREG: 10}
    assert owed(UnitKind.GENERATOR, would, did) == [297 - 10]
    assert owed(UnitKind.GENERATOR, would, did, excluded=frozenset("U")) == []
    assert owed(UnitKind.GENERATOR, would, did, schedule=Schedule.SEMI_SCHEDULED) == []


def test_a_network_service_is_paid_the_margin_that_it_lost():
    link = MarketLink(LinkEnd(None), LinkEnd(None))
    line = InterconnectorInput("L", "A", "B", 0, -200, 200, LossCurve((), (), 0.5), link)
    physical, what_if = (DispatchResult(NOW, 0, {}, {}, {"L": InterconnectorResult(mw, 0)}, {}) for mw in (0, 120))
    case = DispatchInput(NOW, 0, 0, (), (), (line,))
    interval = affected.Interval(case, physical, what_if, PRICES, unit(UnitKind.LINK, line="L"))
    assert [change.dollars for change in affected.changes_in(interval)] == [1000]


@pytest.mark.parametrize(("dollars", "paid"), [("4999.99", 0), ("5000", 5000), ("-4999.99", 0), ("-5000", -5000)])
def test_the_threshold_is_for_the_whole_event(dollars, paid):
    changes = [affected.Change("P", "A", 1, 0, 3000.0), affected.Change("P", "B", 1, 0, float(dollars) - 3000)]
    assert affected.awards(changes)[0].dollars == paid


def test_suspension_pays_deemed_costs_less_revenue():
    def paid(supply, cost=Decimal(80)):
        return suspension.award("P", "U", supply, cost, False).dollars

    assert paid(suspension.Supply(1000, 60_000)) == Decimal("32000.00")
    assert paid(suspension.Supply(1000, 92_001)) == 0
    assert paid(suspension.Supply(0, 20, {Service.RAISE6SEC: 120})) == 100
    assert paid(suspension.Supply(1000, 0), None) == 1150


def test_directed_fcas_is_paid_at_amp_and_a_reduction_earns_nothing():
    award = directed.for_market_service("P", "", Service.LOWER5MIN, Decimal(7), "", [directed.Delivery(5, 2, 4)])
    assert (award.dollars, award.retained, award.pools) == (21, 12, {Pool.LOWER_SERVICES: 1})
    award = directed.for_market_service("P", "", Service.ENERGY, Decimal(7), "", [directed.Delivery(2, 5, 4)])
    assert (award.dollars, award.retained) == (0, 0)
    assert [directed.percentile_rank(count) for count in (1, 10, 11, 100)] == [0, 8, 9, 89]


@pytest.mark.parametrize(
    ("ground", "calculated", "amount", "clause"),
    [
        (Ground.DIRECTED, 0, "5000", "3.15.7B(a4)"),
        (Ground.DIRECTED, 0, "5000.01", None),
        (Ground.AFFECTED, 3000, "2000", "3.12.2(i)"),
        (Ground.AFFECTED, 3000, "2000.01", None),
        (Ground.AFFECTED, -9000, "8000", None),
        (Ground.SUSPENSION, 0, "0", "3.14.5B"),
        (Ground.SUSPENSION, 0, "0.01", None),
    ],
)
def test_the_least_claim(ground, calculated, amount, clause):
    problem = claims.problem_with(Award("P", ground, "", (), calculated=Decimal(calculated)), Decimal(amount))
    assert (problem and problem.clause) == clause


@pytest.mark.parametrize(
    ("ground", "amount", "total", "decider"),
    [
        (Ground.DIRECTED, "20000", "100000", Decider.EXPERT),
        (Ground.AFFECTED, "19999.99", "100000", Decider.OPERATOR),
        (Ground.AFFECTED, "20000", "99999.99", Decider.OPERATOR),
        (Ground.SUSPENSION, "50000", "0", Decider.OPERATOR_OR_EXPERT),
        (Ground.SUSPENSION, "49999.99", "200000", Decider.OPERATOR),
    ],
)
def test_who_decides(ground, amount, total, decider):
    assert claims.decider(ground, Decimal(amount), Decimal(total)) == decider


def test_an_objection_needs_more_than_a_quarter():
    assert (claims.objection_stands(1, 4), claims.objection_stands(1, 3)) == (False, True)


def test_a_decided_claim_fixes_the_total():
    then, now = (Award("P", Ground.DIRECTED, "", (), Decimal(dollars)) for dollars in (1000, 1400))
    assert claims.top_up(then, now, Decimal(6000)) == 5600
    small = Award("P", Ground.AFFECTED, "", (), calculated=Decimal(3000))
    assert (claims.top_up(small, small, Decimal(2500)), claims.top_up(small, small, Decimal(1000))) == (5500, 0)


def test_raise_services_fall_on_generators_and_the_rest_on_customers():
    pools = {Pool.ENERGY: Decimal(3), Pool.RAISE_SERVICES: Decimal(1)}
    payments = list(
        funding.payments_of(Award("P", Ground.SUSPENSION, "", (), Decimal(100), pools=pools), Decimal(0), False)
    )
    charges = funding.charges("M", MatterKind.SUSPENSION, payments, funding.Footing(), {"A": Decimal(100)})
    shared = [(charge.cost, charge.recoveries[0].basis, charge.recoveries[0].clause) for charge in charges.values()]
    assert shared == [(75, Basis.CONSUMED, "3.15.8A(b)"), (25, Basis.SENT_OUT, "3.15.8A(g)")]


def test_the_fund_is_topped_up_towards_five_million():
    balances = (0, 4_000_000, 4_000_001, 5_000_001)
    assert [funding.fund_requirement(Decimal(each)) for each in balances] == [1_000_000, 1_000_000, 999_999, 0]
    assert (funding.year_start(date(2025, 6, 30)).year, funding.year_start(date(2025, 7, 1)).year) == (2024, 2025)
