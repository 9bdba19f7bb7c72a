from datetime import timedelta
from decimal import Decimal

import pytest

from apps.core import alerts
from apps.core.errors import Conflict, Invalid
from apps.core.models import Message
from apps.prudentials.credit import services as credit
from apps.prudentials.defaults import services
from apps.prudentials.defaults.models import CallNotice, DefaultCase, DefaultEvent
from apps.settlements.amounts import selectors as amounts
from apps.settlements.amounts.services import settle_day
from apps.settlements.reallocations import services as reallocations
from apps.settlements.rules.reallocation import Basis, Terms
from tests.defaults.debts import CALL_DUE, FRIDAY, SECOND, deposit, guarantee, run_timetable
from tests.markets import FIRST_INTERVAL, TODAY, at

ISSUED = FIRST_INTERVAL
pytestmark = pytest.mark.usefixtures("over_limit")


def issue(when=ISSUED):
    return services.issue_call_notice("RETAIL", at=when, by=None)


def status_at(when):
    run_timetable(when)
    return CallNotice.objects.get().status


def reallocate(credited, debited, dollars, day=FRIDAY):
    terms = Terms(credited, debited, Basis.DOLLARS, day, day, quantity=Decimal(dollars))
    number = reallocations.propose(credited, terms, at=ISSUED, by=None).pk
    reallocations.agree(number, at=ISSUED, by=None)
    reallocations.register(number, at=ISSUED, by=None)


def test_the_operator_is_alerted_once_each_business_morning_until_it_calls():
    flagged = alerts.open_alerts().filter(key="call-due-RETAIL")
    for when in (ISSUED, at("15:00"), at("07:00", FRIDAY), at("09:00", FRIDAY + timedelta(days=1))):
        run_timetable(when)
    assert flagged.get().count == 2
    assert "$350,000.00 over" in flagged.get().message
    issue()
    assert not flagged.exists()


def test_the_worked_example():
    call = issue()
    assert (call.trading_limit, call.typical_accrual, call.call_amount) == (850_000, 700_000, 500_000)
    assert (call.credit_limit, call.invoiced_amount, call.due_at) == (1_000_000, 1_200_000, CALL_DUE)
    assert Message.objects.filter(user__username="retail", body__contains="$500,000.00").exists()
    with pytest.raises(Conflict):
        issue()


def test_one_at_its_limit_cannot_be_called():
    deposit("RETAIL", 350_000)
    with pytest.raises(Invalid, match=r"3\.3\.11\(a\)"):
        issue()


def test_a_mix_meets_a_call_to_the_cent_and_what_came_before_does_not_count():
    deposit("RETAIL", 1000, ISSUED, "earlier")
    assert issue().call_amount == 499_000
    guarantee("RETAIL", 200_000, ISSUED, "G2")
    credit.draw("RETAIL", Decimal(50_000), "This takes nothing from the response", at=ISSUED, by=None)
    reallocate("RETAIL", "ALPHA", 100_000)
    deposit("RETAIL", "198999.99", ISSUED)
    assert status_at(ISSUED) == "open"
    deposit("RETAIL", "0.01", CALL_DUE - SECOND, "D2")
    assert status_at(CALL_DUE + timedelta(days=3)) == "met"
    assert not DefaultCase.objects.exists()


def test_a_reallocation_that_is_handed_back_meets_nothing():
    issue()
    reallocate("ALPHA", "RETAIL", 500_000)
    reallocate("RETAIL", "ALPHA", 500_000)
    assert status_at(ISSUED) == "open"


def test_an_unmet_call_is_a_default_that_late_money_remedies():
    issue()
    deposit("RETAIL", 100_000, ISSUED)
    assert status_at(CALL_DUE - SECOND) == "open"
    deposit("RETAIL", 400_000, CALL_DUE, "late")
    assert status_at(CALL_DUE) == "unmet"
    event = DefaultEvent.objects.get()
    assert (event.ground, event.amount, event.remedied_at) == ("unmet_call", 400_000, CALL_DUE)


def test_cancelling_ends_the_default_and_allows_another_notice():
    call = issue()
    run_timetable(CALL_DUE)
    assert DefaultCase.objects.get().closed_at is None
    services.cancel_call(call.pk, "A meter was wrong.", at=CALL_DUE, by=None)
    assert DefaultCase.objects.get().closed_at == CALL_DUE
    assert issue(CALL_DUE).status == "open"


def test_an_interim_statement_covers_a_day_once_unless_it_is_cancelled():
    reallocate("ALPHA", "RETAIL", 2880, TODAY)
    settled = settle_day(TODAY, at=CALL_DUE)
    owed = sum(line.amount for line in amounts.lines_of(settled) if line.participant == "RETAIL")
    assert owed < 0
    first = issue(CALL_DUE)
    services.cancel_call(first.pk, "Too soon.", at=CALL_DUE, by=None)
    second = issue(CALL_DUE)
    assert [(line.day, line.amount) for line in second.interim_lines.all()] == [(TODAY, owed)]
    run_timetable(second.due_at)
    third = issue(second.due_at)
    assert (third.interim_lines.count(), third.invoiced_amount) == (0, 1_200_000 - owed)


def test_the_pages_show_the_notice_first_and_only_to_its_parties(browse):
    operator, new = browse("operator"), "/operations/call-notices/new/RETAIL/"
    assert new in operator.get("/prudentials/call-notices/").text
    assert "$500,000.00" in operator.get(new).text
    assert not CallNotice.objects.exists()
    page = operator.post(new).url
    assert "2025-01-03 11:00 Sydney time (10:00 market time)" in browse("retail").get(page).text
    assert browse("alpha").get(page).status_code == 404
    assert browse("retail").post(page, {"reason": "Please"}).status_code == 403
    assert "Cancelled at" in operator.post(page, {"reason": "In error"}, follow=True).text


def test_the_api(visit):
    operator, base = visit("operator"), "/api/v1/operations/call-notices/"
    assert "RETAIL" in [row["participant"] for row in operator.get(f"{base}over-limit/").json()["results"]]
    assert operator.post(base, {"participant_id": "RETAIL", "preview": True}).status_code == 200
    assert operator.post(base, {"participant_id": "NOBODY"}).status_code == 422
    number = operator.post(base, {"participant_id": "RETAIL"}).json()["id"]
    deposit("RETAIL", 5, ISSUED)
    call = visit("retail").get(f"/api/v1/prudentials/call-notices/{number}/").json()
    assert (float(call["call_amount"]), float(call["provided"]["total"])) == (500_000, 5)
    assert visit("alpha").get("/api/v1/prudentials/call-notices/").json()["count"] == 0
    assert operator.post(f"{base}{number}/cancel/", {"reason": "No"}).json()["status"] == "cancelled"
