from datetime import timedelta
from decimal import Decimal

import pytest

from apps.core import alerts
from apps.core.errors import Invalid
from apps.core.models import Message, Notice
from apps.prudentials.credit import jobs as credit_jobs
from apps.prudentials.defaults import services
from apps.prudentials.defaults.models import CaseStep, DefaultCase, DefaultEvent
from apps.prudentials.rules.defaults.grounds import Ground
from apps.registration import services as registration
from apps.registration.models import Participant
from apps.registration.rules.categories import Category
from apps.registration.suspensions import categories_suspended, suspended_at
from apps.settlements.ledger import selectors as ledger
from apps.settlements.payments import jobs as payment_jobs
from apps.settlements.payments.services import record_receipt
from apps.settlements.rules.lines import Account
from tests.defaults.debts import REMEDY_DUE, SECOND, bill, guarantee, in_default, limits, run_timetable, suspended
from tests.markets import NOW, SET_UP, at

BY_TIMETABLE = {"at": NOW, "by": None}
LATER = {"at": REMEDY_DUE, "by": None}
pytestmark = pytest.mark.usefixtures("retailer")


def test_from_an_unpaid_bill_to_suspension_and_back():
    guarantee("RETAIL", 600)
    bill("RETAIL", 1000)
    run_timetable(at("09:30"))
    assert not DefaultCase.objects.exists()
    run_timetable(NOW)
    while payment_jobs.run_due(at("13:00")):
        pass
    assert ledger.balances(Account.SETTLEMENT)["RETAIL"] == -400

    with pytest.raises(Invalid, match="A default notice comes first"):
        services.suspend("RETAIL", "Unpaid", **BY_TIMETABLE)
    services.issue_default_notice("RETAIL", **BY_TIMETABLE)
    with pytest.raises(Invalid, match=r"until 2025-01-03 13:00 Sydney time.*3\.15\.21\(c\)"):
        services.suspend("RETAIL", "Unpaid", at=REMEDY_DUE - SECOND, by=None)
    run_timetable(REMEDY_DUE)
    assert alerts.open_alerts().filter(message__contains="may suspend").exists()
    services.suspend("RETAIL", "Unpaid", **LATER)
    assert (suspended_at(REMEDY_DUE - SECOND), suspended_at(REMEDY_DUE)) == (set(), {"RETAIL"})

    with pytest.raises(Invalid, match=r"3\.15\.21\(e\)"):
        services.lift_suspension("RETAIL", **LATER)
    with pytest.raises(Invalid, match=r"Not remedied: \$400\.00"):
        services.record_remedy("RETAIL", "It promised.", **LATER)
    paid_at = REMEDY_DUE + timedelta(hours=1)
    record_receipt("RETAIL", Decimal(400), "At last", at=paid_at, by=None)
    run_timetable(paid_at)
    services.lift_suspension("RETAIL", at=paid_at, by=None)
    assert (suspended_at(paid_at - SECOND), suspended_at(paid_at)) == ({"RETAIL"}, set())
    timeline = ["default_event", "drawing", "default_notice", "suspension", "remedy", "lifting"]
    assert [step.act for step in DefaultCase.objects.get(closed_at=paid_at).steps.all()] == timeline


def test_a_drawing_that_covers_the_bill_remedies_it():
    guarantee("RETAIL", 5000)
    bill("RETAIL", 1000)
    run_timetable(NOW)
    assert DefaultEvent.objects.get(ground=Ground.OVERDUE_PAYMENT).remedied_at == NOW


def test_credit_support_not_supplied_is_a_default_until_it_is():
    limits("RETAIL", 900, 100)
    credit_jobs.run_due(NOW)
    run_timetable(NOW)
    assert not DefaultEvent.objects.exists()
    late = NOW + timedelta(days=7)
    run_timetable(late)
    assert DefaultEvent.objects.get(ground=Ground.CREDIT_SUPPORT_NOT_SUPPLIED, remedied_at=None).amount == 1000
    guarantee("RETAIL", 1000, late)
    run_timetable(late)
    assert DefaultCase.objects.get().closed_at == late


def test_the_operator_draws_no_more_than_is_owing():
    guarantee("RETAIL", 5000)
    bill("RETAIL", 1000, payment_date=REMEDY_DUE.date())
    in_default("RETAIL")
    with pytest.raises(Invalid, match=r"\$1,000\.00"):
        services.draw_credit_support("RETAIL", Decimal("1000.01"), **BY_TIMETABLE)
    services.draw_credit_support("RETAIL", Decimal(1000), **BY_TIMETABLE)
    assert ledger.balances(Account.SETTLEMENT)["RETAIL"] == 0


def test_an_extension_puts_off_suspension():
    in_default("RETAIL")
    services.issue_default_notice("RETAIL", **BY_TIMETABLE)
    with pytest.raises(Invalid, match="Choose a time after"):
        services.extend_deadline("RETAIL", REMEDY_DUE, "The same", **BY_TIMETABLE)
    services.extend_deadline("RETAIL", REMEDY_DUE + SECOND, "By letter", **BY_TIMETABLE)
    with pytest.raises(Invalid, match="has until"):
        services.suspend("RETAIL", "Late", **LATER)
    services.suspend("RETAIL", "Late", at=REMEDY_DUE + SECOND, by=None)


def test_external_administration_needs_a_decision_on_every_category():
    registration.add_category(Participant.objects.get(pk="RETAIL"), Category.GENERATOR, **SET_UP)
    in_default("RETAIL", Ground.ADMINISTRATOR_APPOINTED)
    services.issue_default_notice("RETAIL", **BY_TIMETABLE)
    with pytest.raises(Invalid, match=r"\(c1\)"):
        services.decide_not_to_suspend("RETAIL", administrator_consents=True, **BY_TIMETABLE)
    services.suspend("RETAIL", "Insolvent", [Category.CUSTOMER], **LATER)
    undecided = alerts.open_alerts().filter(message__contains="activities as generator")
    assert undecided.exists()
    with pytest.raises(Invalid, match=r"\(c2\)\(1\)"):
        services.decide_not_to_suspend("RETAIL", **LATER)
    step = services.decide_not_to_suspend("RETAIL", "Report weekly", administrator_consents=True, **LATER)
    assert (step.categories, undecided.exists()) == (["generator"], False)
    assert "Report weekly" in step.text
    assert "Report weekly" not in step.public_notice.body
    services.suspend("RETAIL", "No report came", [Category.GENERATOR], **LATER)
    assert categories_suspended(REMEDY_DUE) == {"RETAIL": {Category.CUSTOMER, Category.GENERATOR}}


def test_only_the_regulator_and_the_participant_learn_the_reason():
    suspended("RETAIL")
    told = Message.objects.filter(body__contains="is suspended from all")
    assert {"alpha", "beta", "regulator", "retail"} <= {message.user.username for message in told}
    assert {message.user.username for message in told.filter(body__contains="private")} == {"regulator", "retail"}
    assert "private" not in Notice.objects.get().body


def test_lifting_looks_at_defaults_that_are_not_yet_raised():
    suspended("RETAIL")
    services.record_remedy("RETAIL", "It trades on.", **BY_TIMETABLE)
    bill("RETAIL", 1000)
    with pytest.raises(Invalid, match="was not paid"):
        services.lift_suspension("RETAIL", **BY_TIMETABLE)


def test_the_case_page_shows_each_effect_before_it_is_confirmed(browse):
    operator = browse("operator")
    event = {"participant_id": "ALPHA", "ground": "winding_up", "detail": "<b>Ordered</b>"}
    assert "&lt;b&gt;Ordered" in operator.post("/operations/defaults/new/", event).text
    assert not DefaultCase.objects.exists()
    page = operator.post("/operations/defaults/new/", event | {"confirm": ""}).url
    assert "must remedy the following" in operator.get(f"{page}?act=default-notice").text
    assert "comes first" in operator.post(f"{page}?act=suspension", {"reason": "Now", "confirm": ""}).text
    for user in ("alpha-viewer", "alpha"):
        browse(user).post(f"{page}?act=default-notice", {"confirm": ""})
        browse(user).post(f"{page}?act=will-not-remedy", {"statement": "No", "confirm": ""})
    assert [step.actor.username for step in CaseStep.objects.all()] == ["operator", "alpha"]
    assert "Bids for COAL, WIND are refused" in operator.post(f"{page}?act=suspension", {"reason": "Now"}).text
    assert (suspended_at(NOW), Notice.objects.count()) == (set(), 0)
    operator.post(f"{page}?act=suspension", {"reason": "Now", "confirm": ""})
    assert "Suspended" in browse("alpha").get("/prudentials/defaults/").text
    assert browse("beta").get(page).status_code == 404
    for act in ("drawing", "extension", "remedy", "non-suspension", "deregistration", "last-resort", "lifting"):
        assert operator.get(f"{page}?act={act}").status_code == 200


def test_the_api(visit):
    operator, base = visit("operator"), "/api/v1/operations/defaults/"
    event = {"participant_id": "RETAIL", "ground": "insolvency", "detail": "Found so."}
    assert operator.post(base, event | {"ground": "unmet_call"}).status_code == 422
    number = operator.post(base, event).json()["case"]
    own = f"/api/v1/prudentials/defaults/{number}/"

    def act(name, **values):
        return operator.post(f"{base}{number}/{name}/", values)

    assert act("suspension", reason="Now").json()["errors"][0]["clause"] == "3.15.21(c)"
    assert visit("alpha").post(f"{own}will-not-remedy/", {"statement": "No"}).status_code == 404
    assert visit("retail").post(f"{own}will-not-remedy/", {"statement": "No"}).status_code == 200
    assert act("suspension", reason="Now", categories=["generator"]).status_code == 422
    assert act("suspension", reason="Now", from_at="2025-01-01T00:00").status_code == 422
    assert act("suspension", reason="Now", preview=True).status_code == 200
    assert not operator.get(own).json()["is_suspended"]
    assert act("suspension", reason="Now", categories=["customer"]).json()["categories"] == ["customer"]
    assert act("remedy", how="Refinanced").status_code == 200
    assert {"act": "lifting", "why_not": ""} in operator.get(own).json()["next_acts"]
    assert act("lifting").status_code == 200
    assert act("default-notice").status_code == 409
