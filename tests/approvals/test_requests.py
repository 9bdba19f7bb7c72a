"""The life of a request, on the suspension of the market."""

from datetime import timedelta

import pytest

from apps.core import accounts, alerts, inbox
from apps.core.approvals import selectors, services
from apps.core.approvals.models import ApprovalRequest, Kind
from apps.core.errors import Conflict
from apps.core.models import AuditEntry, Notice, User
from apps.interventions.prices.models import MarketSuspension
from apps.operations import schedule
from tests.approvals.conftest import API, switch_on, user
from tests.markets import NOW, PASSWORD

SUSPEND = "/api/v1/operations/prices/suspend/"
ASKED = {"region": "SOUTH", "ground": "jurisdiction", "reason": "A storm.", "use_schedule": False}
ON, OFF = ({"kind": "suspension", "is_on": is_on} for is_on in (True, False))


@pytest.fixture
def asked(operators):
    """The address of a request by "operator"."""
    switch_on(Kind.SUSPENSION)
    reply = operators[0].post(SUSPEND, ASKED)
    assert reply.status_code == 202
    return f"{API}{reply.json()['id']}/"


def test_the_act_waits_for_a_different_operator_and_runs_once(operators, asked, visit):
    first, second = operators
    request = second.get(asked).json()
    assert (request["arguments"], request["effect"][0]) == (ASKED, "Spot market suspended in SOUTH")
    assert first.post(SUSPEND, ASKED).json()["id"] == request["id"]
    assert first.post(SUSPEND, ASKED | {"preview": True}).json()["notices"]
    assert first.post(SUSPEND, ASKED | {"reason": " "}).status_code == 400
    assert (MarketSuspension.objects.count(), Notice.objects.count()) == (0, 0)
    assert alerts.open_alerts().get().message.startswith("operator asks for a second operator by 2025-01-02 11:00")
    assert [inbox.unread_count(user(name)) for name in ("operator", "second")] == [0, 1]

    tries = [client.post(f"{asked}approve/").status_code for client in (first, visit("regulator"), second, second)]
    assert (tries, MarketSuspension.objects.get().period.reason) == ([403, 403, 200, 409], "A storm.")
    acts = AuditEntry.objects.filter(action__regex="^(approval|market_suspension)").order_by("id")
    assert list(acts.values_list("action", "actor__username")) == [
        ("approval.switched_on", "operator"),
        ("approval.requested", "operator"),
        ("market_suspension.declared", "operator"),
        ("approval.approved", "second"),
    ]
    assert not alerts.open_alerts().filter(key__startswith="approval")
    assert first.post(SUSPEND, ASKED).status_code == 422


def test_another_may_reject_and_only_the_requester_withdraw(operators, asked):
    first, second = operators
    assert first.post(f"{asked}reject/", {"reason": "No."}).status_code == 403
    assert second.post(f"{asked}withdraw/").status_code == 403
    assert second.post(f"{asked}reject/", {"reason": "It has passed."}).json()["status"] == "rejected"
    assert inbox.messages_of(user("operator")).get().body == "It has passed."
    again = f"{API}{first.post(SUSPEND, ASKED).json()['id']}/"
    assert first.post(f"{again}withdraw/").json()["status"] == "withdrawn"
    assert [second.post(f"{each}approve/").status_code for each in (asked, again)] == [409, 409]
    assert not MarketSuspension.objects.exists()


def test_a_request_lapses(asked):
    request, hour_on = ApprovalRequest.objects.get(), NOW + timedelta(hours=1)
    with pytest.raises(Conflict, match="lapsed"):
        services.approve(request.pk, at=hour_on, by=user("second"))
    (job,) = (job for job in schedule.QUEUES["messages"] if "approval" in job.name)
    assert [job.run(at) for at in (hour_on - timedelta(seconds=1), hour_on, hour_on)] == [False, True, False]
    assert (ApprovalRequest.objects.get().status, alerts.open_alerts().count()) == ("lapsed", 0)


def test_the_act_is_checked_afresh(operators, asked):
    first, second = operators
    other = second.post(SUSPEND, ASKED | {"reason": "A flood."}).json()["id"]
    first.post(f"{API}{other}/approve/")
    assert "suspended already" in second.post(f"{asked}approve/").json()["errors"][0]["detail"]
    assert (second.get(asked).json()["status"], MarketSuspension.objects.count()) == ("failed", 1)


def test_a_disabled_operators_request_fails(operators, asked):
    User.objects.filter(username="operator").update(is_active=False)
    assert operators[1].post(f"{asked}approve/").status_code == 409
    assert not MarketSuspension.objects.exists()


def test_an_account_that_the_requester_has_added_cannot_approve(asked, visit):
    for name, maker in (("third", "operator"), ("fourth", "third"), ("fifth", "second")):
        accounts.create_user(name, PASSWORD, market_role="operator", at=NOW, by=user(maker))
    assert [visit(name).post(f"{asked}approve/").status_code for name in ("third", "fourth", "fifth")] == [
        403,
        403,
        200,
    ]


def test_on_needs_two_operators_and_off_needs_approval(operators):
    first, second = operators
    assert [switch["is_on"] for switch in first.get(f"{API}switches/").json()] == [False] * 3
    User.objects.filter(username="second").update(is_active=False)
    assert first.post(f"{API}switches/", ON).status_code == 422
    User.objects.update(is_active=True)
    assert first.post(f"{API}switches/", ON).status_code == 200
    reply = first.post(f"{API}switches/", OFF)
    assert (reply.status_code, selectors.is_on(Kind.SUSPENSION)) == (202, True)
    second.post(f"{API}{reply.json()['id']}/approve/")
    assert first.post(SUSPEND, ASKED).status_code == 200


def test_it_is_all_done_on_pages(operators):
    first, second = operators
    first.default_format = second.default_format = "multipart"
    first.post("/operations/approvals/switches/", {"kind": "suspension", "position": "on"})
    page = first.post("/operations/prices/suspend/", ASKED | {"reason": "<b>Storm</b>", "confirm": ""}).url
    assert "Suspend the spot market in SOUTH" in second.get("/operations/approvals/?status=pending").text
    assert "&lt;b&gt;Storm" in second.get(page).text
    assert "is required" in second.post(page, {"decision": "reject"}).text
    assert "A different operator must decide" in first.post(page, {"decision": "approve"}, follow=True).text
    assert not MarketSuspension.objects.exists()
    assert "approved, and done" in second.post(page, {"decision": "approve"}, follow=True).text
    assert MarketSuspension.objects.count() == 1
