import pytest

from apps.prudentials.credit.models import Deposit, Instrument
from tests import markets
from tests.prudentials.securities import BANK, SOUND, assess, deposit, estimate, guarantee, run_jobs

pytestmark = pytest.mark.usefixtures("market")
OWN = "/prudentials/participants/BETA"
API = f"/api/v1{OWN}"
TERMS = {"provider": BANK, "form": "guarantee", "amount": "1000000", "reference": "G1"}


def test_support_from_lodging_to_return_on_pages(visit):
    operator, beta = visit("operator"), visit("beta")

    def post(client, address, data):
        assert client.get(address).status_code == 200
        response = client.post(address, data, format="multipart", follow=True)
        assert response.redirect_chain, response.context["form"].errors
        return response.text

    assert "Acceptable" in post(operator, "/operations/prudentials/providers/assess/", {"name": BANK, **SOUND})
    assert "Waiting" in post(beta, f"{OWN}/credit-support/lodge/", TERMS)
    assert "G1" in operator.get("/operations/prudentials/providers/").text
    address = f"/operations/prudentials/credit-support/{Instrument.objects.get().pk}"
    assert "Current" in post(operator, f"{address}/decide/", {"accept": "yes"})
    trade = {"region": "NORTH", "consumed_mwh": 100, "sent_out_mwh": 0}
    assert "$732,000" in post(operator, f"/operations{OWN}/limits/estimate/", trade)
    assert "$846,000" in beta.get("/prudentials/", follow=True).text
    assert "$846,000" in operator.get("/prudentials/", follow=True).text
    assert "below the maximum" in operator.post(f"{address}/return/", {"reason": "Asked"}, format="multipart").text
    post(operator, "/operations/prudentials/regions/choose/", {"region": "NORTH", "price": 200})
    post(operator, "/operations/prudentials/limits/review/", {"reason": "Dearer"})
    assert "$1,463,000" in beta.get(f"{OWN}/limits/").text


def test_support_and_deposits_by_api(visit):
    operator, beta, operations = visit("operator"), visit("beta"), "/api/v1/operations/prudentials"
    assert operator.post(f"{operations}/providers/assess/", {"name": BANK, **SOUND}).json()["failings"] == []
    lodged = beta.post(f"{API}/credit-support/lodge/", TERMS).json()
    assert (
        operator.post(f"{operations}/credit-support/{lodged['id']}/decide/", {"accept": True}).json()["status"]
        == "current"
    )
    paid = beta.post(f"{API}/deposits/lodge/", {"amount": 500, "reference": "D1"}).json()
    operator.post(f"{operations}/deposits/{paid['id']}/decide/", {"accept": True})
    returned = operator.post(f"{operations}/participants/BETA/deposits/return/", {"amount": 100, "reason": "Asked"})
    assert returned.json() == {"balance": 400}
    trade = {"region": "NORTH", "consumed_mwh": 100, "sent_out_mwh": 0}
    assert operator.post(f"{operations}/participants/BETA/limits/estimate/", trade).json()["credit_limit"] == 732_000
    assert beta.get(f"{API}/").json()["headroom"] == 846_400
    assert [row["amount"] for row in beta.get(f"{API}/deposits/").json()["results"]] == [-100, 500]


@pytest.mark.parametrize(
    ("change", "source"),
    [
        ({"amount": "NaN"}, "amount"),
        ({"amount": "0.001"}, "amount"),
        ({"amount": -5}, "amount"),
        ({"provider": "Nobody"}, "provider"),
        ({"form": "promise"}, "form"),
        ({"reference": "x" * 61}, "reference"),
        ({"expires_at": "2020-01-01T00:00"}, "expires_at"),
        ({"expires_at": "9999-12-31T23:59"}, "expires_at"),
    ],
)
def test_bad_terms_name_their_field_and_store_nothing(visit, change, source):
    assess()
    response = visit("beta").post(f"{API}/credit-support/lodge/", TERMS | change)
    assert [error["source"] for error in response.json()["errors"]] == [source]
    assert not Instrument.objects.exists()


def test_a_rival_sees_nothing_and_a_viewer_cannot_act(visit):
    assess()
    assess("Beta Treasury", participant="BETA", sp_rating="B")
    guarantee(1)
    deposit(1)
    estimate()
    markets.timetable.dispatch_next()
    run_jobs(markets.NOW)
    alpha, beta = visit("alpha"), visit("beta")
    pages = [f"{OWN}/{part}" for part in ("", "credit-support/", "limits/", "deposits/lodge/")]
    parts = ("", "history/", "forecast/", "limits/", "deposits/", "potential-values/")
    for address in [*pages, *(f"{API}/{part}" for part in parts)]:
        assert (alpha.get(address).status_code, beta.get(address).status_code) == (404, 200), address
    for part in ("", "providers/", "credit-support/", "deposits/", "requirements/"):
        address = f"/api/v1/prudentials/{part}"
        assert ("BETA" in alpha.get(address).text, "BETA" in beta.get(address).text) == (False, True), address
    terms = {"amount": 1, "reference": "D"}
    assert alpha.post(f"{API}/deposits/lodge/", terms).status_code == 404
    assert visit("alpha-viewer").post(f"{API.replace('BETA', 'ALPHA')}/deposits/lodge/", terms).status_code == 403
    assert Deposit.objects.count() == 1


def test_the_method_and_back_test_are_public(visit):
    assert "too few to say" in visit().get("/settlement-data/credit-limits/").text
    north = visit().get("/api/v1/settlement-data/credit-limits/").json()["results"][0]
    assert (north["factors"]["price"], north["days_tested"], north["exceedance_percent"]) == (100, 0, None)
    assert visit().get("/api/v1/settlement-data/credit-limits/WEST/days/").status_code == 404
