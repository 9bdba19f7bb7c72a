"""A direction, from the event to the statements. See `matters` for the numbers."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from apps.core import accounts, alerts
from apps.core.errors import Refused
from apps.core.models import Message
from apps.interventions.compensation import jobs
from apps.interventions.compensation.selectors import matters as selectors
from apps.interventions.compensation.services import claiming, determining, operating, referring
from apps.settlements import residue_units
from apps.settlements.billing import selectors as billing
from apps.settlements.billing import services as runs
from apps.settlements.billing import verification
from apps.settlements.rules.lines import Kind
from tests.billing import weeks
from tests.compensation import matters
from tests.compensation.matters import LATER, NOTIFIED_AT, charged, claim, entitlement, user
from tests.markets import SET_UP, at

pytestmark = pytest.mark.usefixtures("market")


def on(month, day, by=None):
    return {"at": at("12:00", date(2025, month, day)), "by": by and user(by)}


def test_a_direction_reaches_the_statements(django_assert_max_num_queries):
    """BETA has 10 MWh at $90, and the market keeps 10 at $5,000. ALPHA lost 10 MWh at $1,000. $39,100 is left over."""
    matter = matters.direct()
    assert (matter.compensation, matter.retained, matter.net_cost) == (10_900, 50_000, -39_100)
    with django_assert_max_num_queries(2):
        assert not jobs.run_due(NOTIFIED_AT)
    operating.set_benefits(matter, {"NORTH": Decimal(25), "SOUTH": Decimal(75)}, **LATER)
    assert charged(weeks.issue_final()) == {
        ("BETA", "compensation"): 900,
        ("BETA", "intervention_amount"): -50_000,
        ("ALPHA", "compensation"): 10_000,
        ("ALPHA", "compensation_recovery"): 29_325,
        ("BETA", "compensation_recovery"): 9_775,
    }
    assert verification.faults()[1] == []


def test_residue_unit_holders_are_affected(monkeypatch):
    """100 MW across a gap of $4,000 would have left $33,333.33, and the flow that replaced it leaves nothing."""
    monkeypatch.setattr(residue_units, "_providers", [])
    residue_units.provide(lambda exporter, importer, day: {"ALPHA": Decimal("0.3")})
    matters.direct()
    assert entitlement("ALPHA").award.dollars == 10_000 + 10_000


def test_new_meter_data_revises_an_entitlement_and_a_court_can_end_it():
    matters.direct()
    first, later = entitlement("BETA"), on(1, 10)
    matters.deliver(16, later["at"])
    matters.settle(later["at"])
    revised = entitlement("BETA")
    assert (revised.version, revised.award.dollars, revised.claim_by_date) == (2, 990, date(2025, 2, 3))
    assert entitlement("ALPHA").version == 1
    with pytest.raises(Refused, match="revised"):
        claiming.lodge(first, [], "Invoices.", "The treasurer", **later)
    operating.forfeit(revised, "A court found a breach.", **later)
    matter = selectors.matters().get()
    assert (matter.compensation, matter.retained) == (10_000, 55_000)


def test_claims_close_after_15_business_days_with_reminders():
    matters.direct()
    jobs.run_due(on(1, 20)["at"])
    assert not Message.objects.filter(subject__contains="claims close")
    jobs.run_due(on(1, 21)["at"])
    assert Message.objects.filter(subject__contains="claims close on 2025-01-24", user=user("beta"))
    assert claim("BETA", 7000, on(1, 24)["at"]).amount == 6100
    with pytest.raises(Refused, match="already been made"):
        claim("BETA", 8000)
    with pytest.raises(Refused, match=r"was 2025-01-24.*3\.12\.2\(f\)"):
        claim("ALPHA", 7000, on(1, 25)["at"])
    jobs.run_due(on(2, 5)["at"])
    assert "due on 2025-02-10" in alerts.open_alerts().get(key__startswith="compensation-due").message


def test_a_claim_accepted_after_the_final_statement_bears_interest():
    matters.direct()
    lodged = claim("BETA", 30_900)
    with pytest.raises(Refused, match="Others may claim until 2025-01-24"):
        claiming.accept(lodged, **on(1, 24))
    with pytest.raises(Refused, match="operator's to decide"):
        claiming.refer(lodged, "It is large.", **on(1, 24))
    weeks.issue_final()
    claiming.accept(lodged, **on(2, 4, "operator"))
    revision = runs.issue(runs.order_special_revision(weeks.WEEK, "A claim.", **on(2, 4)), **on(2, 4))
    assert charged(revision)["BETA", "compensation"] == 30_900
    later = weeks.issue_final(on(3, 20)["at"], date(2025, 1, 5))
    interest = {
        line.participant: line.amount for line in billing.lines_of(later) if line.kind == Kind.ADJUSTMENT_INTEREST
    }
    assert interest["BETA"] == -interest["ALPHA"] > 0


def test_large_claims_go_to_an_expert():
    matter = matters.direct()
    large, small = claim("BETA", 81_900), claim("ALPHA", 19_000)
    with pytest.raises(Refused, match=r"3\.15\.7B\(c\)"):
        claiming.accept(large, **LATER)
    claiming.accept(small, **LATER)
    claiming.refer(large, "It is over the threshold.", **LATER)
    referral = referring.nominate(matter, "expert", **on(1, 6))
    assert not selectors.claims_for(user("expert"))
    with pytest.raises(Refused, match="until 2025-01-09"):
        referring.appoint(matter, **on(1, 9))
    with pytest.raises(Refused, match="within 3 business days"):
        referring.object_to_nominee(large, "Too late.", **on(1, 10))
    referring.appoint(matter, **on(1, 10))
    assert list(selectors.claims_for(user("expert"))) == [large]
    with pytest.raises(Refused, match="First assess"):
        determining.publish_draft(referral, "Method.", **on(2, 3, "expert"))
    with pytest.raises(PermissionDenied):
        determining.assess(large, Decimal(1), "Fuel.", **on(2, 3, "operator"))
    determining.assess(large, Decimal(50_000), "Fuel.", **on(2, 3, "expert"))
    determining.publish_draft(referral, "Method.", **on(2, 3, "expert"))
    referring.submit(large, "Starts cost more.", **on(2, 24, "beta"))
    with pytest.raises(Refused, match="open until 2025-02-24"):
        determining.publish_final(referral, "Method.", Decimal(4000), **on(2, 24, "expert"))
    with pytest.raises(Refused, match="closed on 2025-02-24"):
        referring.submit(large, "And more.", **on(2, 25, "beta"))
    determining.assess(large, Decimal(60_000), "Fuel and starts.", **on(2, 25, "expert"))
    determining.publish_final(referral, "Method.", Decimal(4000), **on(2, 25, "expert"))
    with pytest.raises(Refused, match="binding"):
        determining.assess(large, Decimal(1), "Again.", **on(2, 25, "expert"))
    lines = charged(weeks.issue_final(on(2, 26)["at"]))
    assert (lines["BETA", "compensation"], lines["ALPHA", "compensation"]) == (60_900, 29_000)
    assert lines["ALPHA", "compensation_recovery"] == -(60_900 + 29_000 + 4000 - 50_000)
    assert verification.faults()[1] == []


def test_another_service_is_priced_by_the_commissions_expert_and_recovered_once():
    """$2,400 an hour is $200. SOUTH's GAS sent out 15 MWh, and ALPHA's customers there consumed 5."""
    matter = matters.direct("OTHER", other_service="System strength")
    assert (entitlement("BETA").award.dollars, entitlement("BETA").award.earned) == (0, 50_000)
    request = operating.refer_price(entitlement("BETA"), **LATER)
    with pytest.raises(Refused, match=r"3\.15\.7A\(e1\)"):
        operating.refer_price(entitlement("BETA"), **LATER)
    referral = referring.nominate(matter, "expert", **LATER)
    referring.object_to_nominee(request, "They advise a rival.", **on(1, 8, "beta"))
    with pytest.raises(Refused, match="Commission's nominee"):
        referring.appoint(matter, **on(1, 9))
    accounts.create_user("second", None, market_role="expert", **SET_UP)
    referring.appoint(matter, "second", **on(1, 9))
    assert not selectors.claims_for(user("expert"))
    determining.assess(request, Decimal(2400), "Contracts elsewhere.", **on(1, 9, "second"))
    determining.publish_draft(referral, "Method.", **on(1, 9, "second"))
    determining.publish_final(referral, "Method.", Decimal(0), **on(2, 3, "second"))
    matters.settle(on(2, 3)["at"])
    assert charged(weeks.issue_final(on(2, 4)["at"])) == {
        ("BETA", "compensation"): 200,
        ("ALPHA", "compensation"): 10_000,
        ("BETA", "compensation_recovery"): -7650,
        ("ALPHA", "compensation_recovery"): -2550,
    }
