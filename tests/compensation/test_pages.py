"""The whole procedure, on pages and by API."""

from datetime import date

import pytest

from apps.interventions.compensation.models import Claim, Referral
from tests.compensation import matters
from tests.compensation.matters import NOTIFIED_AT, entitlement
from tests.markets import at

pytestmark = pytest.mark.usefixtures("market")
SIGNED = {"evidence": "Invoices <b>attached</b>.", "signed_by": "The treasurer"}


@pytest.fixture
def move_to(monkeypatch):
    def move(instant):
        monkeypatch.setattr("apps.core.clock.now", lambda: instant)

    return move


def text(client, path):
    response = client.get(path)
    assert response.status_code == 200, path
    return response.content.decode()


def act(client, path, **fields):
    """Gives the page that showed the effect."""
    checked = client.post(path, fields, format="multipart").content.decode()
    assert "Nothing is done until you confirm" in checked
    done = client.post(path, fields | {"confirm": "yes"}, format="multipart")
    assert done.status_code == 302
    text(client, done.url)
    return checked


def test_from_claim_to_final_report_on_pages(visit, move_to):
    matter = matters.direct()
    move_to(NOTIFIED_AT)
    beta, operator, expert = visit("beta"), visit("operator"), visit("expert")
    own, office = f"/compensation/entitlements/{entitlement('BETA').pk}/", f"/operations/compensation/{matter.pk}/"
    assert "$900.00" in text(beta, "/compensation/")
    assert "90th percentile" in text(beta, own)
    assert visit("alpha").get(own).status_code == 404
    refused = beta.post(f"{own}lodge/", {"item_1": "Fuel", "dollars_1": "5900", **SIGNED}, format="multipart")
    assert "3.15.7B(a4)" in refused.content.decode()
    assert "$100,000.00" in act(beta, f"{own}lodge/", item_1="Fuel", dollars_1="100900", **SIGNED)
    pk = Claim.objects.get().pk
    assert "Decide the claims" in text(operator, "/operations/compensation/")
    assert "expert must decide" in text(operator, f"/compensation/claims/{pk}/")
    act(operator, f"/operations/compensation/claims/{pk}/refer/", reasons="Its size.")
    act(operator, f"{office}benefits/", NORTH="40", SOUTH="60")
    act(operator, f"{office}nominate/", expert="expert")
    assert expert.get(f"/expert/claims/{pk}/").status_code == 404
    move_to(at("12:00", date(2025, 1, 9)))
    act(operator, f"{office}appoint/")
    referral = f"/expert/referrals/{Referral.objects.get().pk}/"
    assert referral in text(expert, "/expert/")
    act(expert, f"/expert/claims/{pk}/ask/", text="Which fuel?")
    act(beta, f"/compensation/claims/{pk}/submit/", text="Diesel.")
    act(expert, f"/expert/claims/{pk}/assess/", dollars="77000", assessment="At cost.")
    assert "77,000" not in text(beta, f"/compensation/claims/{pk}/")
    act(expert, f"{referral}draft/", report="Costs were checked.")
    page = text(beta, f"/compensation/claims/{pk}/")
    assert "77,000" in page
    assert "&lt;b&gt;attached" in page
    move_to(at("12:00", date(2025, 2, 3)))
    assert "$38,900.00" in act(expert, f"{referral}final/", report="Unchanged.", fee="1000")
    public = text(visit(), f"/interventions/compensation/{matter.pk}/")
    assert "$87,900.00" in public
    assert "BETA" not in public


def test_by_api(visit, move_to):
    matter = matters.direct()
    move_to(NOTIFIED_AT)
    alpha, operator, office = visit("alpha"), visit("operator"), "/api/v1/operations/compensation"
    (row,) = alpha.get("/api/v1/compensation/entitlements/").json()["results"]
    assert (row["amount"], row["claim_by_date"]) == (10_000, "2025-01-24")
    own = f"/api/v1/compensation/entitlements/{row['id']}/"
    assert alpha.get(own).json()["steps"][0]["name"] == "COAL: Energy"
    body = {"items": [{"description": "A start", "dollars": 2000}], **SIGNED}
    refused = [visit(name).post(f"{own}lodge/", body).status_code for name in ("alpha-viewer", "operator", "beta")]
    assert refused == [403, 403, 404]
    assert alpha.post(f"{own}lodge/", body | {"items": [{"description": "x", "dollars": "NaN"}]}).status_code == 400
    withdrawn = alpha.post(f"{own}lodge/", body).json()["id"]
    assert alpha.post(f"/api/v1/compensation/claims/{withdrawn}/withdraw/").status_code == 200
    assert operator.post(f"{office}/claims/{withdrawn}/accept/").json()["errors"][0]["clause"] == "3.12.2(f)"
    pk = alpha.post(f"{own}lodge/", body).json()["id"]
    assert operator.post(f"{office}/claims/{pk}/accept/").status_code == 200
    assert alpha.get(f"/api/v1/compensation/claims/{pk}/").json()["allowed"] == 2000
    assert visit("beta").get("/api/v1/compensation/claims/").json()["results"] == []
    assert visit("expert").get("/api/v1/expert/claims/").json()["results"] == []
    assert operator.post(f"{office}/{matter.pk}/benefits/", {"percents": {"NORTH": 99}}).status_code == 422
    report = visit().get(f"/api/v1/interventions/compensation/{matter.pk}/").json()
    assert (report["compensation"], report["timetable"][1]["due_date"]) == (12_900, "2025-01-24")
    benchmark = {"region": "SOUTH", "fuel": "gas", "cost": 80, "from_date": "2025-01-01"}
    assert operator.post(f"{office}/benchmark/", benchmark).status_code == 200
    error = {
        "start_at": "2025-01-02T10:00",
        "end_at": "2025-01-02T10:05",
        "found_by": "panel",
        "description": "A limit.",
    }
    assert operator.post(f"{office}/error/", error).json()["id"] > matter.pk
    (published,) = visit().get("/api/v1/interventions/compensation/values/").json()["benchmarks"]
    assert (published["energy_value"], published["fcas_value"]) == (92, 1)
    assert "92.00" in text(visit(), "/interventions/compensation/")
