from datetime import date

import pytest

from apps.core import alerts, clock
from apps.core.models import User
from apps.registration.models import Application
from apps.registration.selectors import categories_at
from tests.markets import NOW, at
from tests.registration.acts import act, approved, faults, holding, lodge

COMPANY = {
    "participant_id": "gamma",
    "name": "Gamma Power",
    "email": "desk@gamma.example",
    "categories": ["generator", "trader"],
    "is_resident": True,
    "is_not_immune": True,
    "can_be_sued": True,
    "username": "gamma-admin",
    "password": "four unrelated words",
}


@pytest.fixture
def applied(market, visit):
    """The applicant's client, and its application's address under /api/v1/."""
    lodged = visit().post("/api/v1/apply/", COMPANY).json()
    return holding(lodged["token"]), f"applications/{lodged['application']['id']}"


def test_approval_makes_a_participant_with_its_administrator_and_conditions(applied, visit):
    applicant, address = applied
    assert applicant.get("/api/v1/company/users/").status_code == 403
    visit("operator").post(f"/api/v1/operations/{address}/approve/", {"conditions": "No more than 50 MW"})
    assert categories_at("GAMMA", NOW) == {"generator", "trader"}
    assert applicant.get("/api/v1/company/users/").json()["results"][0]["role"] == "administrator"
    assert "No more than 50 MW" in visit("gamma-admin").get("/company/").text


def test_the_operator_is_alerted_and_has_fifteen_business_days_from_the_last_answer(applied, visit):
    applicant, address = applied
    assert [alert.message for alert in alerts.open_alerts()] == [
        "New participant: GAMMA awaits a decision by 2025-01-23."
    ]
    operator = visit("operator")
    assert operator.post(f"/api/v1/operations/{address}/question/", {"text": "Which site?"}).json()["due_date"] is None
    assert not alerts.open_alerts()
    assert operator.post(f"/api/v1/operations/{address}/approve/").status_code == 409
    clock.set_to(at("10:00", date(2025, 1, 10)), by=None)
    answered = applicant.post(f"/api/v1/{address}/answer/", {"text": "The north one"}).json()
    assert answered["due_date"] == "2025-02-03"  # 27 January is a holiday
    assert [step["action"] for step in answered["steps"]] == ["lodged", "questioned", "answered"]


@pytest.mark.parametrize(("day", "is_overdue"), [(23, False), (24, True)])
def test_the_queue_marks_what_is_overdue(applied, visit, day, is_overdue):
    clock.set_to(at("00:05", date(2025, 1, day)), by=None)
    assert ("Overdue" in visit("operator").get("/operations/applications/").text) == is_overdue


def test_a_refusal_needs_reasons_and_the_company_may_apply_again(applied, visit):
    applicant, address = applied
    refuse = f"/api/v1/operations/{address}/refuse/"
    assert faults(visit("operator").post(refuse, {"text": " "})) == ["text"]
    assert applicant.post("/api/v1/apply/", COMPANY | {"participant_id": "DELTA"}).status_code == 422
    visit("operator").post(refuse, {"text": "No connection agreement"})
    assert "No connection agreement" in visit("gamma-admin").get(f"/{address}/").text
    assert applicant.post("/api/v1/apply/", COMPANY).status_code == 201


def test_a_withdrawn_application_cannot_be_approved(applied, visit):
    applicant, address = applied
    applicant.post(f"/api/v1/{address}/withdraw/")
    assert visit("operator").post(f"/api/v1/operations/{address}/approve/").status_code == 409


def test_others_see_only_the_applicants_name_and_categories(applied, visit):
    _, address = applied
    assert visit("beta").get(f"/api/v1/{address}/").status_code == 404
    assert visit("beta").post(f"/api/v1/{address}/withdraw/").status_code == 404
    public = visit().get("/api/v1/participants/applicants/").text + visit().get("/participants/").text
    assert (public.count("Gamma Power"), "gamma.example" in public) == (2, False)


@pytest.mark.parametrize(
    "fault",
    [
        {"participant_id": "alpha"},
        {"participant_id": "A B"},
        {"categories": []},
        {"is_resident": False},
        {"is_not_immune": False},
        {"can_be_sued": False},
        {"username": "Operator"},
        {"username": "api:ALPHA"},
        {"password": "password123"},
        {"password": "x7!kq"},
    ],
)
def test_a_bad_application_is_refused_at_its_field_and_stores_nothing(market, visit, fault):
    users = User.objects.count()
    assert faults(visit().post("/api/v1/apply/", COMPANY | fault)) == list(fault)
    assert (User.objects.count(), Application.objects.count()) == (users, 0)


def test_two_companies_cannot_apply_for_one_id(applied, visit):
    assert faults(visit().post("/api/v1/apply/", COMPANY | {"username": "second"})) == ["participant_id"]
    assert not User.objects.filter(username="second").exists()


def test_applying_is_limited_to_ten_a_minute(market, visit):
    assert [visit().post("/api/v1/apply/", {}).status_code for _ in range(11)] == [400] * 10 + [429]


def test_the_page_keeps_what_was_typed(market, visit):
    typed = COMPANY | {"password": "password123", "repeated": "password123"}
    form = visit().post("/apply/", typed, format="multipart").context["form"]
    assert (list(form.errors), form["name"].value()) == (["password"], "Gamma Power")


def test_a_category_is_added_later_but_only_once(alpha, operator):
    approved(operator, lodge(alpha, "categories", categories=["customer"]))
    assert categories_at("ALPHA", NOW) == {"generator", "customer"}
    assert faults(lodge(alpha, "categories", categories=["customer"])) == ["categories"]


def test_a_trader_follows_an_application_but_cannot_withdraw_it(alpha, visit):
    lodged = lodge(alpha, "categories", categories=["customer"])
    assert visit("alpha").get(f"/applications/{lodged.json()['id']}/").status_code == 200
    assert act(visit("alpha"), lodged, "withdraw").status_code == 403


def test_a_participant_leaves_only_after_its_units(alpha, operator, visit):
    refused = lodge(alpha, "deregistrations", categories=["generator"])
    assert "COAL, WIND" in refused.json()["errors"][0]["detail"]
    for duid in ("COAL", "WIND"):
        approved(operator, lodge(alpha, "unit-deregistrations", duid=duid))
    approved(operator, lodge(alpha, "deregistrations", categories=["generator"], effective_at="2025-01-03T04:00"))
    (ceasing,) = visit().get("/api/v1/participants/?standing=ceasing").json()["results"]
    assert (ceasing["id"], ceasing["ceases_at"]) == ("ALPHA", "2025-01-03T04:00:00+10:00")
    clock.set_to(at("04:00", date(2025, 1, 3)), by=None)
    (ceased,) = visit().get("/api/v1/participants/?standing=ceased").json()["results"]
    assert (ceased["categories"], ceased["units"]) == ([], 0)
    assert "Deregistered as generator" in visit().get("/participants/ALPHA/").text
