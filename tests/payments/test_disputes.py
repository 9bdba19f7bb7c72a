from datetime import date

import pytest

from apps.core import alerts, clock
from apps.core.errors import Conflict, Invalid, Refused
from apps.core.models import Message, User
from apps.settlements.billing import selectors as billing
from apps.settlements.disputes import services
from apps.settlements.disputes.models import Dispute
from tests.billing import weeks
from tests.markets import at
from tests.payments import books

LATER = at("10:00", date(2025, 2, 4))
API = "/api/v1/settlements/disputes/"


def user(name):
    return User.objects.get(username=name)


def raised(run, when=LATER, **options):
    statement = run.statements.get(participant="BETA")
    return services.raise_dispute(statement, "The meter is wrong.", **options, at=when, by=user("beta"))


def check_limit(run, last_day, clause, **options):
    with pytest.raises(Invalid) as refusal:
        raised(run, at("00:00", last_day.replace(day=last_day.day + 1)), **options)
    assert refusal.value.problems[0].clause == clause
    assert raised(run, at("23:59", last_day), **options).clause == clause


def test_each_time_limit_on_both_sides(market):
    final = weeks.billed_week()
    preliminary = billing.issued_runs(weeks.WEEK).get(kind="preliminary")
    check_limit(preliminary, date(2025, 1, 24), "3.15.18(a)")
    check_limit(final, date(2025, 7, 4), "3.15.18(b)")
    with pytest.raises(Invalid, match=r"3\.15\.20\(c\)"):
        raised(weeks.revise(110, LATER))
    carrying = weeks.issue_final(at("12:00", date(2025, 2, 26)), date(2025, 1, 26))
    check_limit(carrying, date(2025, 3, 26), "3.15.20(c)(1)", week_start_date=weeks.WEEK)
    with pytest.raises(Invalid, match="no adjustment"):
        raised(final, week_start_date=date(2024, 12, 22))


def test_upholding_follows_the_recalculation_that_the_operator_saw(market):
    final, acting = weeks.billed_week(), {"at": LATER, "by": user("operator")}
    dispute = raised(final)
    with pytest.raises(Refused, match="Recalculate"):
        services.uphold(dispute, "Agreed.", **acting)
    weeks.deliver(95, at=LATER)
    assert services.recalculate(dispute, **acting).percent == 95
    services.uphold(dispute, "Agreed.", **acting)
    assert (dispute.remedy, billing.drafts().count()) == ("routine_revision", 0)

    dispute = raised(final)
    services.recalculate(dispute, **acting)
    weeks.deliver(94, at=at("11:00", LATER.date()))
    with pytest.raises(Conflict, match="changed"):
        services.uphold(dispute, "Agreed.", **acting)
    services.recalculate(dispute, **acting)
    services.uphold(dispute, "Agreed.", **acting)
    special = billing.drafts().get(kind="special_revision")
    assert float(weeks.totals(special)["BETA"]) == pytest.approx(-2255 * 0.94)


@pytest.fixture
def statement(market):
    clock.set_to(books.on(), by=None)
    return books.final(ALPHA=-1234, BETA=1234).statements.get(participant="ALPHA")


def test_a_thread_on_pages(statement, visit):
    alpha, beta, operator = visit("alpha"), visit("beta"), visit("operator")
    notice = {"week_start_date": "2025-02-02", "text": "<i>Wrong</i>", "amount": "77.70"}
    page = alpha.post(f"/settlements/disputes/raise/{statement.pk}/", notice, format="multipart").url
    assert alerts.open_alerts().get().link == page
    assert beta.get(page).status_code == 404
    operator.post(page, {"action": "join", "participant": "BETA", "text": "It shares the meter."}, format="multipart")
    assert Message.objects.get(user__username="beta").link == page
    seen = beta.post(page, {"action": "reply", "text": "It is right."}, format="multipart", follow=True).text
    assert "&lt;i&gt;Wrong" in seen
    assert "1,234" not in seen
    assert "77.70" not in seen + beta.get(f"/api/v1{page}").text
    for client, action in [(beta, "withdraw"), (alpha, "dismiss"), (visit("alpha-viewer"), "reply")]:
        assert client.post(page, {"action": action, "text": "x"}, format="multipart").status_code == 403
    alpha.post(page, {"action": "withdraw", "text": "Our mistake."}, format="multipart")
    assert "Withdrawn</span>" in beta.get("/settlements/disputes/").text
    assert not alerts.open_alerts().exists()


def test_a_dispute_by_api(statement, visit):
    def post(username, address, **body):
        return visit(username).post(address, {"text": "Words", **body}, format="json")

    answers = [
        post(name, API, statement=statement.pk).status_code for name in ("beta", "alpha-viewer", "alpha", "alpha")
    ]
    assert answers == [404, 403, 201, 409]
    number = Dispute.objects.get().pk
    assert post("operator", f"{API}{number}/reply/").json()["posts"][-1]["participant"] is None
    assert post("operator", f"/api/v1/operations/disputes/{number}/join/", participant="NOBODY").status_code == 422
    dismissed = post("operator", f"/api/v1/operations/disputes/{number}/dismiss/").json()
    assert dismissed["dispute"]["remedy"] == "no_adjustment"
    assert post("alpha", f"{API}{number}/reply/").status_code == 409
