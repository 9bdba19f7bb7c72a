import base64
from datetime import timedelta

import msgspec
import pytest

from apps.bidding import selectors
from apps.bidding.models import Bid
from apps.bidding.period_bids import period_bids
from apps.core.errors import Invalid
from apps.core.models import AuditEntry
from apps.registration.services import issue_participant_token
from tests.markets import NOW, TODAY, at, energy_bid, submit

pytestmark = pytest.mark.usefixtures("market")
REBID = energy_bid("COAL", {300: 400}, reason="Boiler leak")


def in_force(duid, days_ahead=0):
    return selectors.bids_in_force(TODAY + timedelta(days=days_ahead), duids=[duid]).get()


def post(client, *drafts, path="/api/v1/bids/", **extra):
    return client.post(path, {"bids": msgspec.to_builtins(drafts), **extra})


def test_a_rebid_is_a_new_version_and_the_old_one_stays():
    submit(REBID)
    versions = Bid.objects.filter(series__unit="COAL").order_by("version")
    assert [(bid.version, bid.is_rebid, bid.ranges[-1]["band_mw"][6]) for bid in versions] == [
        (1, False, 0),
        (2, True, 400),
    ]
    assert in_force("COAL").reason == "Boiler leak"
    assert AuditEntry.objects.latest("id").details["units"] == ["COAL"]


def test_a_bid_rolls_over_until_a_later_day_has_its_own():
    submit(energy_bid("COAL", {0: 400}, day=TODAY + timedelta(days=3)))
    submit(REBID)
    assert [in_force("COAL", days).trading_date.day for days in (0, 2, 3, 9)] == [2, 2, 5, 5]


def test_dispatch_reads_the_range_that_holds_the_interval():
    day = REBID.ranges[0]
    ranges = (msgspec.structs.replace(day, last=96), msgspec.structs.replace(day, first=97, max_avail_mw=7))
    submit(msgspec.structs.replace(REBID, ranges=ranges))
    available = [period_bids(at(end))[0].periods.max_avail_mw for end in ("12:00", "12:05")]
    assert available == [400, 7]


def test_one_fault_refuses_the_whole_submission_and_all_are_listed():
    with pytest.raises(Invalid) as refusal:
        submit(REBID, energy_bid("WIND", {0: 99}), energy_bid("GAS", {0: 200}), REBID)
    sources = [problem.source for problem in refusal.value.problems]
    assert sources == ["bids.1.ranges.0.band_mw", "bids.2.duid", "bids.3.duid"]
    assert Bid.objects.count() == 2


@pytest.mark.parametrize("scheme", ["Bearer", "Basic"])
def test_a_program_bids_with_a_token_and_is_shown_what_dispatch_will_use(visit, scheme):
    token = issue_participant_token("alpha", at=NOW, by=None)
    secret = token if scheme == "Bearer" else base64.b64encode(f"anyone:{token}".encode()).decode()
    client = visit()
    client.credentials(HTTP_AUTHORIZATION=f"{scheme} {secret}")
    response = post(client, REBID)
    assert response.status_code == 201
    (bid,) = response.json()["bids"]
    assert (bid["version"], bid["method"], bid["prices"][6], bid["ranges"][-1]["band_mw"][6]) == (2, "API", 300, 400)
    assert client.get("/api/v1/bids/in-force/").json()["results"] == [bid]


def test_a_wrong_token_is_refused(visit):
    assert visit().get("/api/v1/bids/", HTTP_AUTHORIZATION="Bearer nw_guess").status_code == 401


@pytest.mark.parametrize(
    ("username", "extra", "status"),
    [("alpha-viewer", {}, 403), ("operator", {}, 403), ("beta", {"participant": "ALPHA"}, 403), ("beta", {}, 422)],
)
def test_only_the_owners_traders_may_bid(visit, username, extra, status):
    assert post(visit(username), REBID, **extra).status_code == status
    assert in_force("COAL").version == 1


def test_a_bid_edited_from_an_old_version_is_refused(visit):
    edited = msgspec.structs.replace(REBID, based_on=in_force("COAL").pk)
    assert [post(visit("alpha"), edited).status_code for _ in range(2)] == [201, 409]


def test_checking_stores_nothing(visit):
    assert post(visit("alpha"), REBID, path="/api/v1/bids/check/").json()["late_rebid"] is True
    assert in_force("COAL").version == 1


@pytest.mark.parametrize("value", ["lots", "NaN", 1e300, True, [1]])
def test_a_value_that_is_no_number_is_refused_at_its_place(visit, value):
    bid = msgspec.to_builtins(REBID)
    bid["ranges"][0]["max_avail_mw"] = value
    response = visit("alpha").post("/api/v1/bids/", {"bids": [bid]})
    assert response.status_code == 400
    assert [error["source"] for error in response.json()["errors"]] == ["bids.0.ranges.0.max_avail_mw"]


def test_a_reason_stays_text_in_pages_and_spreadsheets(visit):
    submit(energy_bid("COAL", {300: 400}, reason="=1+1 <script>alert(1)</script>"))
    assert "=1+1 &lt;script&gt;" in visit("alpha").get("/desk/history/").text
    assert ",'=1+1 <script>" in visit("alpha").get("/api/v1/bids/?format=csv").text
