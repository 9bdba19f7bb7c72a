from decimal import Decimal

import pytest

from apps.interventions.support.acts import ACTS
from apps.interventions.support.models import Agreement, Need, Programme, Tender
from tests import markets
from tests.markets import NOW
from tests.support.steps import PRICES, agreement, lodge, open_need

pytestmark = pytest.mark.usefixtures("market")
NEED = {
    "kind": "network_support",
    "service": "Voltage control",
    "region": "SOUTH",
    "location": "Port",
    "quantity": 100,
    "measure": "MVAr",
    "start_at": "2025-01-02T11:00",
    "end_at": "2025-06-01T00:00",
    "reason": "A gap.",
}


def on_page(client, address, **values):
    assert client.get(address).status_code == 200
    assert "Nothing is done yet" in client.post(address, values, format="multipart").text
    return client.post(address, values | {"confirm": ""}, format="multipart", follow=True).redirect_chain[-1][0]


def by_api(client, address, **values):
    for preview in (True, False):
        response = client.post(f"/api/v1{address}", values | {"preview": preview})
        assert response.status_code == 200, response.text


@pytest.mark.parametrize("do", [on_page, by_api])
def test_from_need_to_instruction(visit, do):
    operator, beta = visit("operator"), visit("beta")
    do(operator, "/operations/support/needs/new/", **NEED)
    need = f"support/needs/{Need.objects.get().pk}"
    do(beta, f"/contracts/{need}/interest/", note="We can help.")
    do(operator, f"/operations/{need}/invite/", closes_at="2025-01-02T10:05")
    do(beta, f"/contracts/{need}/tender/", facility="Gas", quantity=100, duid="GAS", run_mw=60, **PRICES)
    assert operator.get(f"/api/v1/operations/{need}/assessment/").status_code == 422
    assert "1,051,700" not in operator.get(f"/operations/{need}/award/").text
    markets.advance(1)
    tender = Tender.objects.get()
    assert operator.get(f"/api/v1/operations/{need}/assessment/").json()["must_negotiate"]
    do(operator, f"/operations/support/tenders/{tender.pk}/negotiate/")
    do(operator, f"/contracts/support/tenders/{tender.pk}/terms/", note="Less.", **PRICES | {"usage": 1})
    do(beta, f"/contracts/support/tenders/{tender.pk}/accept/", terms_id=tender.latest_terms.pk)
    factors = {"factor_SOUTH": "0.8", "factors": {"SOUTH": 0.8}}
    factors.pop("factors" if do is on_page else "factor_SOUTH")
    do(operator, f"/operations/{need}/award/", tender_ids=[tender.pk], outcome="Agreed.", **factors)
    made = Agreement.objects.get()
    do(operator, f"/operations/support/agreements/{made.pk}/instruct/", end_at="2025-01-02T12:00", reason="Low volts")
    assert made.factors.get().factors == {"SOUTH": Decimal("0.8")}
    [day] = beta.get(f"/api/v1/contracts/support/agreements/{made.pk}/payments/").json()["results"]
    assert day["total"] == 13 * 120 + 600 + 1


def test_a_test_is_proposed_and_amended_on_its_page(visit):
    operator = visit("operator")
    stage = {"stage_0_start_at": "2025-04-01T10:00", "stage_0_end_at": "2025-04-01T11:00", "stage_0_flow_mw": 0}
    on_page(operator, "/contracts/support/tests/new/", interconnector="LINE", purpose="Damping", **stage)
    address = f"/operations/support/tests/{Programme.objects.get().pk}/amend/"
    assert "clear the whole stage" in operator.post(address, {"stage_1_flow_mw": 5}, format="multipart").text
    assert "55.0" in operator.get(on_page(operator, address, reason="More", **stage | {"stage_0_flow_mw": 55})).text


def test_prices_are_seen_only_by_the_tenderer_and_the_operator(visit):
    made = agreement(availability=Decimal("123.45"))
    public = [
        "/interventions/support/",
        made.tender.need.get_absolute_url(),
        "/api/v1/interventions/support/agreements/",
        "/api/v1/interventions/support/needs/",
    ]
    private = [
        made.get_absolute_url(),
        made.tender.get_absolute_url(),
        "/contracts/support/",
        "/api/v1/contracts/support/tenders/",
        "/api/v1/contracts/support/agreements/",
    ]
    for name, addresses, sees in [
        (None, public, False),
        ("alpha", public + private, False),
        ("beta", private, True),
        ("operator", private, True),
    ]:
        client = visit(name)
        assert ["123.45" in client.get(address).text for address in addresses] == [sees] * len(addresses)


def test_no_act_is_open_to_a_viewer_or_done_with_nothing_said(visit):
    need = open_need(closes_at=NOW)
    ids = {"needs": need.pk, "tenders": lodge(need, "ALPHA").pk, "agreements": agreement().pk, "tests": 999}
    viewer, operator = visit("alpha-viewer"), visit("operator")
    for act in ACTS:
        address = "/" + act.route.replace("<int:pk>", str(ids.get(act.noun)))
        assert viewer.post(f"/api/v1{address}", {}).status_code in (400, 403, 404), address
        assert operator.post(address, {}, format="multipart").status_code in (200, 403, 404), address
