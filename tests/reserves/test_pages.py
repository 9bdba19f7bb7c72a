import pytest

from apps.interventions.reserves import jobs
from apps.interventions.reserves.models import Activation, Call, Contract
from tests import markets
from tests.markets import at

pytestmark = pytest.mark.usefixtures("short")
NEED = {
    "region": "NORTH",
    "mw": 50,
    "start_at": "2025-01-02T10:00",
    "end_at": "2025-01-02T10:05",
    "reason": "Hot <day>",
}
OFFER = {"participant": "ALPHA", "mw": 50, "usage_price": "1234", "not_otherwise_offered": True}


def test_the_whole_procedure_on_pages(visit):
    operator, alpha = visit("operator"), visit("alpha")

    def act(client, address, **values):
        assert client.get(address).status_code == 200
        assert "Nothing is done yet" in client.post(address, values, format="multipart").text
        done = client.post(address, {**values, "confirm": ""}, format="multipart", follow=True)
        assert done.redirect_chain
        return done.text

    assert "Hot &lt;day&gt;" in act(operator, "/operations/reserves/calls/new/", **NEED, sharing_percent=0)
    terms = {"lead_minutes": 0, "longest_run_minutes": 60, "availability_price": 0, "pre_activation_price": 0}
    act(alpha, f"/contracts/reserves/calls/{Call.objects.get().pk}/offer/", **OFFER, **terms)
    contract = Contract.objects.get().pk
    act(operator, f"/operations/reserves/contracts/{contract}/accept/", consultation="Agreed.")
    act(operator, f"/operations/reserves/contracts/{contract}/pre-activate/")
    assert "$5,141.67" in operator.get("/operations/reserves/", NEED).text  # 50 MW for five minutes
    act(operator, "/operations/reserves/activate-cheapest/", **NEED)
    markets.advance(1)
    jobs.run_due(at("10:05"))
    activation = Activation.objects.get().pk
    assert visit().get(f"/interventions/reserves/activations/{activation}/").status_code == 404
    assert "$4,936.00" in act(
        operator, f"/operations/reserves/activations/{activation}/confirm-delivery/", delivered_mwh=4
    )
    act(operator, f"/operations/reserves/activations/{activation}/publish-report/", latest_time_basis="No rebid.")
    assert "No rebid." in visit().get(f"/interventions/reserves/activations/{activation}/").text
    assert "1,234" in alpha.get("/contracts/reserves/").text
    for client, address in [(visit(), "/interventions/reserves/"), (visit("beta"), "/contracts/reserves/")]:
        assert "1,234" not in client.get(address).text


def test_the_api_previews_acts_and_keeps_offers_private(visit):
    operator, alpha, beta = visit("operator"), visit("alpha"), visit("beta")
    assert (
        operator.post("/api/v1/operations/reserves/calls/new/", NEED | {"preview": True}, format="json").json()["mw"]
        == 50
    )
    assert not Call.objects.exists()
    call = operator.post("/api/v1/operations/reserves/calls/new/", NEED, format="json").json()["id"]
    address = f"/api/v1/contracts/reserves/calls/{call}/offer/"
    assert beta.post(address, OFFER, format="json").status_code == 403
    for fault, status in [({"usage_price": "NaN"}, 400), ({"mw": 10**30}, 422), ({"duid": "NONE"}, 422)]:
        assert alpha.post(address, OFFER | fault, format="json").status_code == status
    contract = alpha.post(address, OFFER, format="json").json()["id"]
    assert beta.get(f"/api/v1/contracts/reserves/{contract}/").status_code == 404
    assert beta.get("/api/v1/contracts/reserves/").json()["count"] == 0
    operator.post(f"/api/v1/operations/reserves/contracts/{contract}/accept/", {"consultation": "Yes."}, format="json")
    assert operator.get("/api/v1/operations/reserves/order/", NEED).json()[0]["cost"] == 5141.67
    operator.post("/api/v1/operations/reserves/activate-cheapest/", NEED, format="json")
    assert alpha.get(f"/api/v1/contracts/reserves/{contract}/").json()["activations"][0]["usage_cost"] == 5141.67
    assert "ALPHA" not in visit().get("/api/v1/interventions/reserves/activations/").text
    assert visit().get("/api/v1/interventions/reserves/years/").json()["results"][0]["activations"] == 1
