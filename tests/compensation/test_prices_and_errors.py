"""Suspension, administered prices and scheduling errors. See `matters` for the numbers."""

import io
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command

from apps.core.errors import Refused
from apps.core.market_time import INTERVAL
from apps.dispatch.models import DispatchRun
from apps.dispatch.pricing.models import PeriodKind, PricePeriod, PriceReview
from apps.interventions.compensation import jobs
from apps.interventions.compensation.models import FundYear
from apps.interventions.compensation.selectors import values
from apps.interventions.compensation.selectors.matters import current_entitlements
from apps.interventions.compensation.services import claiming, fund, operating
from apps.interventions.rules.compensation.awards import Ground
from apps.settlements.billing import verification
from tests.billing import weeks
from tests.compensation import matters
from tests.compensation.matters import LATER, THEN, charged, claim, entitlement
from tests.markets import FIRST_INTERVAL, NOW, TODAY, at

pytestmark = pytest.mark.usefixtures("market")


def period(kind):
    """Made after dispatch, so that SOUTH's price is a known one."""
    PricePeriod.objects.create(kind=kind, region_id="SOUTH", start_at=NOW, end_at=FIRST_INTERVAL, reason="A test.")


def test_a_suspension_pays_on_the_benchmark():
    """GAS sent out 15 MWh at $100, and is deemed to have cost 15 x 200 x 1.15 = $3,450."""
    matters.trade()
    period(PeriodKind.SCHEDULE)
    assert matters.settle(FIRST_INTERVAL).notified_at is None
    assert matters.settle().compensation == 0
    operating.set_benchmark("SOUTH", "gas", Decimal(200), TODAY, **LATER)
    assert matters.settle().compensation == 1950
    lodged = claim("BETA", 4000)
    assert lodged.amount == 550
    claiming.accept(lodged, **LATER)
    assert charged(weeks.issue_final()) == {("BETA", "compensation"): 2500, ("ALPHA", "compensation_recovery"): -2500}


def test_a_unit_directed_in_a_suspension_is_paid_once(monkeypatch):
    trade = matters.trade
    monkeypatch.setattr(matters, "trade", lambda: (trade(), period(PeriodKind.SCHEDULE)))
    matters.direct()
    (award,) = [each.award for each in current_entitlements().filter(participant="BETA")]
    assert (award.ground, award.claim_ground, award.retained) == (Ground.SUSPENSION, Ground.DIRECTED, 0)


def test_an_administered_period_pays_what_the_commission_determines():
    matters.trade()
    period(PeriodKind.ADMINISTERED)
    matters.settle()
    assert entitlement("BETA").award.earned == 1500
    with pytest.raises(Refused, match=r"more than the \$1,500.00"):
        claim("BETA", 1500)
    with pytest.raises(Refused, match=r"3\.14\.6\(i\)"):
        claim("BETA", 2500, at("00:00", date(2025, 1, 10)))
    lodged = claim("BETA", 2500, at("23:00", date(2025, 1, 9)))
    with pytest.raises(Refused, match="Commission decides"):
        claiming.accept(lodged, **LATER)
    claiming.record_determination(lodged, Decimal(800), "Direct costs only.", **LATER)
    assert charged(weeks.issue_final()) == {("BETA", "compensation"): 800, ("ALPHA", "compensation_recovery"): -800}


def test_a_scheduling_error_is_paid_from_the_fund_and_never_beyond_it():
    matters.trade()
    with pytest.raises(Refused, match="not in the future"):
        fund.declare_error(NOW, FIRST_INTERVAL + INTERVAL, "A wrong limit.", **THEN)
    fund.declare_error(NOW, FIRST_INTERVAL, "A wrong limit.", **LATER)
    fund.record_movement(Decimal(1000), "Opening balance", **LATER)
    first, second = claim("ALPHA", 700), claim("BETA", 700)
    claiming.record_determination(first, Decimal(700), "Upheld.", **LATER)
    with pytest.raises(Refused, match=r"only \$300.00.*3\.16\.2\(h\)"):
        claiming.record_determination(second, Decimal("300.01"), "Upheld.", **LATER)
    assert charged(weeks.issue_final()) == {("ALPHA", "compensation_fund"): 700}
    assert values.fund()[:2] == (300, 0)
    claiming.record_determination(second, Decimal(300), "Upheld.", at=weeks.FINAL_AT, by=None)
    assert values.fund().available == 0
    assert verification.faults()[1] == []


def test_a_replaced_price_is_a_scheduling_error_once():
    weeks.trade(metered=False)
    PriceReview.objects.create(run=DispatchRun.objects.get(), grounds="A spike.", deadline_at=NOW, outcome="replaced")
    jobs.run_due(FIRST_INTERVAL)
    jobs.run_due(FIRST_INTERVAL + INTERVAL)
    error = entitlement("ALPHA").matter
    assert (error.kind, error.start_at, error.end_at) == ("scheduling_error", NOW, FIRST_INTERVAL)


def test_generators_fund_it_each_year():
    """180 of 365 days are left. A day's $2,739.73 falls on 10 MWh and 15 MWh."""
    matters.trade()
    assert fund.fund_year(**THEN).levied == Decimal("493150.68")
    with pytest.raises(Refused, match="already funded"):
        fund.fund_year(**THEN)
    paid = charged(weeks.issue_final())
    assert paid == {
        ("ALPHA", "compensation_fund"): Decimal("-1095.89"),
        ("BETA", "compensation_fund"): Decimal("-1643.84"),
    }
    assert values.fund().balance == Decimal("2739.73")
    jobs.run_due(at("00:00", date(2025, 7, 1)))
    assert FundYear.objects.get(start_date=date(2025, 7, 1)).levied == 1_000_000


def test_the_command_makes_an_expert(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("a long enough password\n"))
    call_command("create_operator", "assessor", "--expert", stdout=io.StringIO())
    assert matters.user("assessor").market_role == "expert"
