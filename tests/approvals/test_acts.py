"""Every way to each act stops at its switch."""

from datetime import timedelta
from decimal import Decimal
from types import SimpleNamespace

import pytest
from django.urls import reverse

from apps.core.approvals import gate, selectors, services
from apps.core.approvals.models import ApprovalRequest, Kind
from apps.core.errors import Conflict
from apps.core.products import Service
from apps.dispatch.pricing.selectors import is_suspended
from apps.dispatch.selectors import runs
from apps.dispatch.services import revisions
from apps.forecasting.models import ForecastKind
from apps.interventions.prices import services as prices
from apps.prudentials.defaults import services as defaults
from apps.registration import suspensions
from apps.registration.rules.categories import Category
from apps.sandbox.rules.scenarios.operator_steps import SuspendMarket
from apps.sandbox.scenarios import acts as scenario_acts
from apps.settlements.billing import jobs
from apps.settlements.billing import services as billing
from apps.settlements.billing.models import BillingRun
from apps.settlements.ledger.models import Posting
from tests.approvals.conftest import API, switch_on, user
from tests.billing import weeks
from tests.billing.weeks import FINAL_AT
from tests.defaults import debts
from tests.markets import NOW, advance, at, forecast

pytestmark = pytest.mark.usefixtures("operators")
LATER = at("10:05")


def request_of(service, *arguments, when=NOW, **more):
    with pytest.raises(gate.AwaitsApproval) as awaited:
        service(*arguments, **more, at=when, by=user("operator"))
    return awaited.value.request


def approve(request, when=NOW, name="second"):
    return services.approve(request.pk, at=when, by=user(name))


def south():
    return [price.energy for price in runs.current_prices().filter(region="SOUTH").reverse()]


@pytest.fixture
def wrong_price():
    """SOUTH pays $100, and then $20 on a demand that the line can carry."""
    forecast(ForecastKind.DEMAND, "SOUTH", 50, first=at("10:10"))
    advance(1)
    switch_on(Kind.PRICE_REPLACEMENT)


def test_a_participants_suspension_waits(operators):
    first, second = operators
    case = debts.in_default("BETA")
    defaults.record_will_not_remedy("BETA", "We cannot.", at=NOW, by=None)
    switch_on(Kind.SUSPENSION)
    with pytest.raises(gate.NeedsApproval):
        suspensions.suspend("BETA", (), NOW, at=NOW, by=None)
    page = first.post(
        f"{case.get_absolute_url()}?act=suspension", {"reason": "Gone", "confirm": ""}, format="multipart"
    )
    asked = {"reason": "Unpaid", "categories": ["generator"], "from_at": LATER.isoformat()}
    reply = first.post(f"/api/v1/operations/defaults/{case.pk}/suspension/", asked)
    assert (page.url.startswith("/operations/approvals/"), reply.status_code) == (True, 202)
    assert suspensions.suspended_at(LATER) == set()
    second.post(f"{API}{reply.json()['id']}/approve/")
    assert [suspensions.categories_suspended(when) for when in (NOW, LATER)] == [{}, {"BETA": {Category.GENERATOR}}]


def test_a_scenarios_step_leaves_a_request_for_two_operators():
    switch_on(Kind.SUSPENSION)
    advance(1)
    row = SimpleNamespace(step=SuspendMarket(region="SOUTH", reason="A storm."))
    scenario_acts.perform(row, NOW)
    request = ApprovalRequest.objects.get(requester=None)
    assert (row.link, is_suspended("SOUTH", LATER)) == (request.get_absolute_url(), False)
    approve(request)
    approve(request, name="operator")
    assert is_suspended("SOUTH", LATER)


def test_replacing_prices_waits(operators, wrong_price):
    first, second = operators
    reply = first.post("/api/v1/runs/replace-prices/", {"interval_end": at("10:10").isoformat(), "reason": "A meter"})
    assert (reply.status_code, reply.json()["effect"]) == (202, ["SOUTH ENERGY: $20.00 becomes $100.00"])
    page = first.post(reverse("replace-prices", args=[at("10:10")]), {"reason": "A meter"}, format="multipart")
    assert (page.url, south()) == (ApprovalRequest.objects.get().get_absolute_url(), [100, 20])
    second.post(f"{API}{reply.json()['id']}/approve/")
    assert south() == [100, 100]


def test_a_replacement_fails_if_its_prices_are_no_longer_those_shown(wrong_price):
    replacement = request_of(revisions.replace_prices, runs.runs().first(), "A meter", when=LATER)
    changes = {"SOUTH": {Service.ENERGY: Decimal("70.25")}}
    approve(request_of(revisions.revise, at("10:05"), changes, "Another", when=LATER), LATER)
    with pytest.raises(Conflict, match="no longer the one that was shown"):
        approve(replacement, LATER)
    assert south() == [Decimal("70.25"), 20]


def test_a_suspension_that_revises_a_published_price_waits_on_that_switch(wrong_price):
    request = request_of(prices.suspend, "SOUTH", "jurisdiction", "A storm.", when=LATER)
    assert (request.kind, south()) == (Kind.PRICE_REPLACEMENT, [100, 20])
    approve(request, LATER)
    assert south() == [100, 60]  # the schedule is the mean of the two prices so far


def run_timetable(when):
    for _ in range(12):
        if not jobs.run_due(when):
            return
    raise AssertionError("The job never came to rest.")


def issued():
    return list(BillingRun.objects.exclude(issued_at=None).order_by("id").values_list("kind", flat=True))


def test_the_timetable_waits_for_two_operators_and_so_does_a_revision(operators):
    weeks.trade()
    switch_on(Kind.FINAL_STATEMENTS)
    weeks.issue("preliminary", weeks.PRELIMINARY_AT)
    run_timetable(FINAL_AT)
    request = ApprovalRequest.objects.get()
    assert (request.requester, request.effect[1:]) == (None, ["ALPHA is paid $2,167.00", "BETA pays $2,255.00"])
    assert approve(request, FINAL_AT).is_pending
    with pytest.raises(services.NotYours):
        approve(request, FINAL_AT)
    run_timetable(FINAL_AT)
    assert (issued(), Posting.objects.count()) == (["preliminary"], 0)
    approve(request, FINAL_AT, "operator")
    assert (issued(), Posting.objects.count()) == (["preliminary", "final"], 1)

    weeks.deliver(110, at=FINAL_AT)
    revision = billing.order_special_revision(weeks.WEEK, "Misread.", at=FINAL_AT, by=None)
    request = request_of(billing.issue, revision, when=FINAL_AT)
    weeks.deliver(120, at=FINAL_AT + timedelta(hours=1))
    with pytest.raises(Conflict, match="The draft has changed"):
        approve(request, FINAL_AT + timedelta(hours=1))
    assert Posting.objects.count() == 1


def test_the_timetable_asks_again_after_a_lapse_but_not_after_a_rejection():
    weeks.trade()
    switch_on(Kind.FINAL_STATEMENTS)
    weeks.issue("preliminary", weeks.PRELIMINARY_AT)
    run_timetable(FINAL_AT)
    services.lapse_due(FINAL_AT + timedelta(days=3))
    run_timetable(FINAL_AT)
    services.reject(selectors.pending(FINAL_AT).get().pk, "Wait for readings.", at=FINAL_AT, by=user("second"))
    run_timetable(FINAL_AT)
    assert [each.status for each in selectors.requests()] == ["rejected", "lapsed"]
    assert issued() == ["preliminary"]


def test_issuing_by_page_or_api_waits(operators, monkeypatch):
    weeks.trade()
    switch_on(Kind.FINAL_STATEMENTS)
    weeks.issue("preliminary", weeks.PRELIMINARY_AT)
    final = billing.make_run(weeks.WEEK, "final", at=FINAL_AT, by=None)
    monkeypatch.setattr("apps.core.clock.now", lambda: FINAL_AT)
    first, issuing = operators[0], f"/api/v1/operations/billing/{final.pk}/issue/"
    assert [first.post(issuing, sent).status_code for sent in ({"reviewed": "0" * 64}, {})] == [409, 202]
    page = first.post(reverse("billing-run", args=[final.pk]), {"act": "issue"}, format="multipart")
    assert (page.url, issued()) == (ApprovalRequest.objects.get().get_absolute_url(), ["preliminary"])
