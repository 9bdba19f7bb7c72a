import pytest

from apps.auctions.models import Agreement, Auction
from apps.auctions.selectors import auctions
from apps.core.models import AuditEntry
from tests.auctions import sales
from tests.auctions.sales import NORTHWARD, SOUTHWARD

pytestmark = pytest.mark.usefixtures("bidders")
LINKED = {"products": [SOUTHWARD, NORTHWARD], "units": 7, "price": 987.65}
LOT = {"exporter": "NORTH", "importer": "SOUTH", "quarter": "2025Q2", "total_units": 100, "units": 25}
OPERATE = "/api/v1/operations/auctions/"


def post(client, path, data):
    return client.post(path, data, format="multipart", follow=True)


def test_bids_are_sealed_until_the_clearing_and_then_anonymous(visit):
    auction = sales.announce()
    own, public = f"/api/v1/auctions/{auction.pk}/bids/", f"/api/v1/auction-results/{auction.pk}/bids/"
    assert visit("alpha").put(own, {"bids": [LINKED]}).json()["version"] == 1
    assert "987.65" in visit("alpha-viewer").get(f"/auctions/{auction.pk}/").text
    pages = [own, public, f"/auctions/{auction.pk}/", f"/auction-results/{auction.pk}/", "/auctions/"]
    for client in (visit("beta"), visit("operator")):
        assert not [page for page in pages if "987.65" in client.get(f"{page}?participant=ALPHA").text]
    assert "987.65" not in str(list(AuditEntry.objects.values()))
    sales.close(auction)
    assert visit().get(public).json() == [{"side": "bid", **LINKED, "filled_units": 7}]
    page = visit().get(f"/auction-results/{auction.pk}/").text
    assert ("987.65" in page, "ALPHA" in page) == (True, False)
    assert [trade["price"] for trade in visit("alpha").get(own).json()["trades"]] == [10, 10]
    assert visit("alpha").get("/api/v1/auctions/").json()["positions"][0]["net"] == -70
    assert visit().get("/api/v1/auction-results/").json()["results"][0]["proceeds"] == 140
    assert visit("beta").get(f"{own}?participant=ALPHA").status_code == 404


def test_only_a_trader_replaces_or_withdraws_and_bad_bids_change_nothing(visit):
    path, alpha = f"/api/v1/auctions/{sales.announce().pk}/bids/", visit("alpha")
    alpha.put(path, {"bids": [LINKED]})
    assert [visit(name).delete(path).status_code for name in ("alpha-viewer", "operator")] == [403, 403]
    assert alpha.put(path, {"bids": [LINKED], "based_on": 0}).status_code == 409
    faults = [{"units": 0}, {"units": 10**30}, {"units": 1.5}, {"price": -1}, {"price": 1.001}, {"price": "NaN"}]
    faults += [{"products": each} for each in ([], ["X"], [SOUTHWARD] * 2, None)]
    assert {alpha.put(path, {"bids": [LINKED | fault]}).status_code for fault in faults} == {400, 422}
    assert alpha.delete(path).json()["version"] == 2
    assert alpha.get(path).json()["orders"] == []


def test_the_bid_form_links_skips_blank_rows_and_keeps_a_refused_entry(visit):
    sales.sell_yesterday()
    auction, alpha = sales.announce(), visit("alpha")
    form = {"action": "submit", "bids-TOTAL_FORMS": 3, "offers-TOTAL_FORMS": 1, "bids-0-products": ""}
    form |= {"bids-INITIAL_FORMS": 0, "offers-INITIAL_FORMS": 0, "based_on": 0}
    form |= {"bids-2-products": [SOUTHWARD, NORTHWARD, ""], "bids-2-units": 7, "bids-2-price": "987.65"}
    form |= {"offers-0-products": SOUTHWARD, "offers-0-units": 31, "offers-0-price": 50}
    page = post(alpha, f"/auctions/{auction.pk}/", form).text
    assert ("hold 30" in page, "987.65" in page, auctions.submission_of(auction, "ALPHA")) == (True, True, None)
    assert "Version 1" in post(alpha, f"/auctions/{auction.pk}/", form | {"offers-0-units": 30}).text
    book = auctions.submission_of(auction, "ALPHA").book
    assert (book.bids[0].products, book.offers[0].units) == ((SOUTHWARD, NORTHWARD), 30)
    assert post(visit("alpha-viewer"), f"/auctions/{auction.pk}/", form).status_code == 403
    assert "are withdrawn" in post(alpha, f"/auctions/{auction.pk}/", {"action": "withdraw"}).text


def test_the_operator_announces_on_a_page_and_cancels_after_seeing_the_effect(visit):
    operator = visit("operator")
    form = {"tranche": 1, "closes_at": "2025-01-03T10:00", "fee_percent": 1, "form-TOTAL_FORMS": 1}
    form |= {"form-INITIAL_FORMS": 1, **{f"form-0-{name}": value for name, value in LOT.items()}}
    assert "100 units left" in post(operator, "/operations/auctions/announce/", form | {"form-0-units": 101}).text
    assert "NORTH to SOUTH, 2025Q2" in post(operator, "/operations/auctions/announce/", form).text
    cancel = {"auction": Auction.objects.get().pk, "reason": "A wrong date"}
    assert "cannot be undone" in post(operator, "/operations/auctions/acts/cancel/", cancel).text
    assert auctions.pending().exists()
    assert "Cancelled" in post(operator, "/operations/auctions/acts/cancel/", cancel | {"confirm": ""}).text


def test_the_operator_acts_by_api(visit):
    operator = visit("operator")
    terms = {"tranche": 1, "closes_at": "2025-01-03T10:00", "fee_percent": 1}
    for fault in ({"quarter": "2024Q4"}, {"quarter": "soon"}, {"importer": "NORTH"}, {"total_units": 0}):
        assert operator.post(OPERATE, terms | {"lots": [LOT | fault]}).status_code == 422
    made = operator.post(OPERATE, terms | {"lots": [LOT]}).json()
    assert (made["auction"]["stage"], made["lots"][0]["first_day"]) == ("open", "2025-04-01")
    body = {"participant": "BETA", "reason": "Why", "ground": "6", "amount": 5, "reference": "R1", "approval": "M1"}
    body |= {"exporter": "NORTH", "importer": "SOUTH", "end_at": "2025-02-01T00:00"}
    body |= {"auction": made["auction"]["number"]}
    acts = ["margin", "exclude", "readmit", "terminate", "suspend", "resume", "cancel"]
    assert {operator.post(f"{OPERATE}{act}/", body).status_code for act in acts} == {204}
    assert [bool(each["obstacles"]) for each in operator.get(f"{OPERATE}participants/").json()] == [False, True]


def test_signing_needs_the_declaration(visit):
    Agreement.objects.all().delete()
    assert "Tick the declaration" in post(visit("alpha"), "/auctions/", {}).text
    assert "is signed" in post(visit("alpha"), "/auctions/", {"declared": "on"}).text
    assert visit("beta").post("/api/v1/auctions/agreement/", {"declared": False}).status_code == 400
    assert visit("beta").post("/api/v1/auctions/agreement/", {"declared": True}).json()["obstacles"] == []
