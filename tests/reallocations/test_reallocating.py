from datetime import date, timedelta
from decimal import Decimal

import pytest

from apps.core import accounts, alerts
from apps.core.errors import Conflict, Invalid
from apps.core.models import Message
from apps.registration import services as registration
from apps.registration import suspensions
from apps.registration.models import Role
from apps.settlements.billing.models import BillingRun, RunKind
from apps.settlements.reallocations import selectors, services
from apps.settlements.rules.reallocation import Basis, Terms
from tests import markets
from tests.markets import NOW, SET_UP, TODAY, at

pytestmark = pytest.mark.usefixtures("market")
PAGE, API, OPERATIONS = "/settlements/reallocations/", "/api/v1/settlements/reallocations/", "/api/v1/operations/"
TOMORROW = TODAY + timedelta(days=1)
TERMS = Terms("ALPHA", "BETA", Basis.ENERGY, TODAY, TOMORROW, "NORTH", quantity=Decimal(12))
BODY = {
    "credited": "ALPHA",
    "debited": "BETA",
    "basis": "energy",
    "region": "NORTH",
    "first_day": "2025-01-02",
    "last_day": "2025-01-03",
    "day_type": "all_days",
    "profile": "flat",
    "quantity": "12",
}
MARKET = {"at": NOW, "by": None}


def proposed():
    return services.propose("ALPHA", TERMS, **MARKET).pk


def registered():
    return services.register(services.agree(proposed(), **MARKET).pk, **MARKET).pk


def moved_mwh(day):
    return [(each.credited, sum(each.energy_mwh)) for each in selectors.on_day(day)]


def subjects(username):
    return list(
        Message.objects.filter(user__username=username, key__contains="realloc").values_list("subject", flat=True)
    )


def test_from_proposal_to_termination_by_api(visit):
    markets.advance(1)
    alpha, beta = visit("alpha"), visit("beta")
    assert alpha.post(f"{API}value/", BODY, format="json").json()["dollars"] == 11520  # 576 MWh at $20
    number = alpha.post(API, BODY, format="json").json()["reallocation"]["number"]
    assert subjects("beta") == [f"Reallocation {number}: proposed"]
    assert alpha.post(f"{API}{number}/agree/").status_code == 403
    assert beta.post(f"{API}{number}/agree/").json()["reallocation"]["stage"] == "agreed"
    assert moved_mwh(TODAY) == []
    waiting = alerts.open_alerts().filter(key=f"reallocation:{number}")
    assert waiting.exists()

    visit("operator").post(f"{OPERATIONS}reallocations/{number}/register/", {"conditions": "Keep cover"}, format="json")
    assert not waiting.exists()
    assert beta.get(API).json()["results"][0]["conditions"] == "Keep cover"
    alpha.post(f"{API}{number}/terminate/")
    assert alpha.post(f"{API}{number}/terminate/").status_code == 403
    assert moved_mwh(TOMORROW) == [("ALPHA", 288)]
    assert beta.post(f"{API}{number}/terminate/").json()["reallocation"]["stage"] == "terminated"
    assert (moved_mwh(TODAY), moved_mwh(TOMORROW)) == ([("ALPHA", 121)], [])  # to 10:05


def test_from_proposal_to_deregistration_on_pages(visit):
    alpha, operator = visit("alpha"), visit("operator")
    typed = BODY | {"basis": "dollars", "profile": "own", "quantity": "", "own_values": "120\t" * 24}
    assert "$5,760" in alpha.post(f"{PAGE}propose/", typed | {"action": "value"}, format="multipart").text
    assert not selectors.with_stage(NOW).exists()
    page = alpha.post(f"{PAGE}propose/", typed | {"action": "propose"}, format="multipart").url
    assert "Awaiting your agreement" in visit("beta").get(PAGE).text
    visit("beta").post(page, {"action": "agree"}, format="multipart")
    assert 'href="/prudentials/participants/BETA/"' in operator.get(page).text
    operator.post(page, {"action": "register"}, format="multipart")
    broken = {"action": "deregister", "ground": "conditions", "reason": "Late"}
    assert "registered with no conditions" in operator.post(page, broken, format="multipart").text
    operator.post(page, broken | {"ground": "prudential"}, format="multipart")
    assert sum(selectors.on_day(TODAY)[0].dollars) == 1200
    assert subjects("alpha")[-1].endswith("deregistered")
    assert subjects("beta")[-1].endswith("deregistered")


def test_only_the_parties_and_the_operator_see_it(visit):
    number = proposed()
    rival = accounts.create_user("gamma", markets.PASSWORD, **SET_UP)
    registration.grant_role(rival, registration.add_participant("GAMMA", "Gamma", **SET_UP), Role.TRADER, **SET_UP)
    gamma = visit("gamma")
    answers = [gamma.get(f"{PAGE}{number}/"), gamma.get(f"{API}{number}/"), gamma.post(f"{API}{number}/agree/")]
    assert [answer.status_code for answer in answers] == [404] * 3
    assert gamma.get(API).json()["count"] == 0
    assert gamma.post(API, BODY, format="json").status_code == 422
    assert visit("regulator").get(API).status_code == 403
    viewer = visit("alpha-viewer")
    assert viewer.get(f"{API}{number}/").json()["actions"] == []
    assert viewer.post(f"{API}{number}/withdraw/").status_code == 403
    assert viewer.post(API, BODY, format="json").status_code == 403


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"debited": "ALPHA"}, "two different"),
        ({"debited": "NOBODY"}, "no participant"),
        ({"region": ""}, "Choose the region"),
        ({"region": "WEST"}, "Choose from NORTH, SOUTH"),
        ({"quantity": "-1"}, "below 0"),
        ({"quantity": "NaN"}, "valid number"),
        ({"last_day": "2025-01-01"}, "The last day"),
        ({"day_type": "other_days"}, "no other days"),
        ({"profile": "own", "quantity": None, "own_values": [1, 2]}, "not 2"),
        ({"first_day": "2024-12-28"}, "closed at 2025-01-01 00:00"),
    ],
)
def test_bad_terms_are_refused_with_the_cause(visit, change, cause):
    answer = visit("alpha").post(API, BODY | change, format="json")
    assert answer.status_code in (400, 422)
    assert cause in answer.text
    assert not selectors.with_stage(NOW).exists()


@pytest.mark.parametrize(("close", "status"), [(services.decline, "declined"), (services.withdraw, "withdrawn")])
def test_a_closed_proposal_cannot_be_agreed(close, status):
    number = close(proposed(), **MARKET).pk
    with pytest.raises(Conflict, match=status):
        services.agree(number, **MARKET)


def test_a_proposal_lapses_after_tuesday():
    assert services.agree(proposed(), at=at("23:59", date(2025, 1, 7)), by=None).status == "agreed"
    with pytest.raises(Conflict, match="lapsed"):
        services.agree(proposed(), at=at("00:00", date(2025, 1, 8)), by=None)


def test_nothing_is_registered_into_a_final_week():
    number = services.agree(proposed(), **MARKET).pk
    BillingRun.objects.create(week_start_date=date(2024, 12, 29), kind=RunKind.FINAL, made_at=NOW, issued_at=NOW)
    with pytest.raises(Invalid, match="Final statements are issued"):
        services.register(number, **MARKET)


def test_suspension_stops_each_step():
    waiting, agreed = proposed(), services.agree(proposed(), **MARKET).pk
    suspensions.suspend("BETA", [], NOW, **MARKET)
    for step in (proposed, lambda: services.agree(waiting, **MARKET), lambda: services.register(agreed, **MARKET)):
        with pytest.raises(Invalid, match="BETA is suspended"):
            step()


def test_a_default_stops_what_is_to_come():
    running, waiting = registered(), proposed()
    assert [each.pk for each in services.deregister_all("BETA", "Unpaid", **MARKET)] == [running]
    assert selectors.with_stage(NOW).get(pk=waiting).stage == "refused"
    assert (moved_mwh(TODAY), moved_mwh(TOMORROW)) == ([("ALPHA", 120)], [])
    assert services.deregister_all("BETA", "Unpaid", **MARKET) == []


def test_a_reversal_undoes_only_what_the_original_moves(visit):
    original, beta = registered(), visit("beta")
    answer = beta.post(f"{API}{original}/reverse/", {"first_day": "2025-01-03"}, format="json").json()
    assert beta.post(f"{API}{original}/reverse/").status_code == 409
    services.register(services.agree(answer["reallocation"]["number"], **MARKET).pk, **MARKET)
    assert (moved_mwh(TODAY), moved_mwh(TOMORROW)) == ([("ALPHA", 288)], [("ALPHA", 288), ("BETA", 288)])
    services.deregister(original, "prudential", "Short", at=at("01:00", TOMORROW), by=None)
    assert moved_mwh(TOMORROW) == [("ALPHA", 12), ("BETA", 12)]
