"""AEMO's five calls, as a client written for AEMO makes them."""

import gzip
import json

import pytest

from apps.bidding.models import Bid
from apps.registration.services import issue_participant_token
from tests.bidding import samples
from tests.markets import NOW, PRICES, at
from tests.sample_data import sample

BASE = "/NEMWholesale/bidding"
HEADERS = {"X-initiatingParticipantID": "BETA", "X-market": "NEM"}


@pytest.fixture
def call(market, visit):
    samples.add_plant()
    token = {"Authorization": f"Bearer {issue_participant_token('BETA', at=NOW, by=None)}"}

    def make(name, body=None, headers=HEADERS, **query):
        if body is None:
            return visit().get(f"{BASE}/{name}", query, headers=token | headers)
        content = body if isinstance(body, bytes) else json.dumps(body)
        return visit().post(f"{BASE}/{name}", content, content_type="application/json", headers=token | headers)

    return make


def periods(mw, **more):
    values = {"maxAvail": mw, "rampUpRate": 10, "pasaAvail": mw, "bandAvail": [0] * 9 + [mw]} | more
    return [{"periodId": period} | values for period in range(1, 289)]


def submission(duid="GAS", mw=200, reference="R1", **more):
    bid = {"tradingDate": "2025-01-03 00:00:00", "duid": duid, "prices": [int(price) for price in PRICES]}
    return {"referenceId": reference, "energyBids": [bid | {"energyPeriods": periods(mw, rampDownRate=10)} | more]}


def test_an_accepted_submission_is_found_by_each_call(call):
    reply = call("submitBids", submission() | {"comments": "Daily", "authorisedBy": "desk"}).json()
    data = reply["data"]
    assert (data["status"], data["method"], data["participantId"], reply["errors"]) == ("VALID", "API", "BETA", [])
    assert call("getSubmissions", comments="dail", fromOfferTimestamp="2025-01-02T10:00").json()["data"] == {
        "submissions": [data]
    }
    sent = submission()["energyBids"][0] | {"tradingDate": "2025-01-03", "direction": "GEN"}
    assert call("getSubmission", transactionId=reply["transactionId"]).json()["data"]["energyBids"] == [sent]
    listed = call("v1/getBids", duid="gas").json()["data"]["bids"]
    assert [bid["referenceId"] for bid in listed] == [""] + ["R1"] * 7
    named = {key: listed[-1][key] for key in ("offerTimeStamp", "tradingDate", "duid", "service")}
    assert call("getBid", **named).json()["data"]["energyBid"] == sent | {"tradingDate": "2025-01-09"}
    assert call("getBid", **named | {"offerTimeStamp": "2025-01-02T10:00:00.000 10:00"}).status_code == 200
    assert call("getBid", **named | {"offerTimeStamp": "2025-01-02T10:00:01"}).status_code == 422


def test_superseded_bids_are_listed_when_asked_for(call):
    call("submitBids", submission())
    call("submitBids", submission(reference="R2"))
    day = {"fromTradingDate": "2025-01-03", "toTradingDate": "2025-01-03"}
    lists = [call("getBids", **day, includeSuperseded=flag).json()["data"]["bids"] for flag in ("false", "true")]
    assert [[bid["referenceId"] for bid in bids] for bids in lists] == [["R2"], ["R1", "R2"]]


def test_a_refusal_names_unit_period_field_and_clause_and_is_kept(call):
    sent = submission()
    sent["energyBids"][0]["energyPeriods"][6]["maxAvail"] = 201
    sent["energyBids"] += submission("PUMP", 30, prices=["x"])["energyBids"]
    response = call("submitBids", sent)
    unreadable, broken = response.json()["errors"]
    assert (response.status_code, unreadable["source"]) == (422, "energyBids[1].prices")
    assert broken["source"] == "energyBids[0].energyPeriods[6].maxAvail"
    assert broken["detail"] == "GAS ENERGY: Period 7: availability must be whole MW from 0 to 200. (NER 3.8.8(d))"
    kept = call("getSubmission", referenceId="R1").json()
    assert (kept["data"]["status"], kept["errors"]) == ("CORRUPT", [unreadable, broken])
    assert not Bid.objects.filter(trading_date="2025-01-03").exists()


def test_a_reference_is_accepted_once_but_a_refusal_does_not_use_it_up(call):
    replies = [call("submitBids", submission(mw=mw)) for mw in (1, 200, 200)]
    assert [reply.status_code for reply in replies] == [422, 200, 422]
    assert replies[2].json()["errors"][0]["source"] == "referenceId"


def test_keys_match_in_any_case_and_a_body_may_be_compressed(call):
    body = gzip.compress(json.dumps(submission()).upper().encode())
    assert call("submitBids", body, HEADERS | {"Content-Encoding": "gzip"}).json()["data"]["status"] == "VALID"


@pytest.mark.parametrize(("written", "meant"), [("09:55:10", at("09:55:10")), ("23:50:00", at("23:50", "2025-01-01"))])
def test_a_late_rebid_needs_only_a_reason_and_a_time_of_day(call, written, meant):
    rebid = submission(tradingDate="2025-01-02", rebidExplanation={"reason": "Trip", "eventTime": written})
    reply = call("submitBids", rebid).json()
    assert (reply["data"]["status"], Bid.objects.latest("id").event_at) == ("VALID", meant)
    assert "NER 3.8.22(ca)(i)" in [warning["code"] for warning in reply["warnings"]]


def test_only_a_battery_must_give_a_direction(call):
    assert call("submitBids", submission("PUMP", 30)).status_code == 200
    errors = call("submitBids", submission("HPR1", 150, "R2")).json()["errors"]
    assert [error["source"] for error in errors] == ["energyBids[0].direction"]


def test_a_network_service_bids_both_directions_together(call):
    def link(link_id, first_price):
        return {"linkId": link_id, "prices": list(range(first_price, first_price + 10)), "mnspPeriods": periods(100)}

    bid = {"interconnectorId": "LINE", "tradingDate": "2025-01-03", "mnspBidExport": link("TOSOUTH", -5)}
    errors = call("submitBids", {"mnspBids": [bid | {"mnspBidImport": link("TONORTH", 4)}]}).json()["errors"]
    assert (errors[0]["source"], errors[0]["code"]) == ("mnspBids[0].mnspBidImport.prices[0]", "NER 3.8.6A(e)")
    bid["mnspBidImport"] = link("TONORTH", 5)
    stamp = call("submitBids", {"mnspBids": [bid]}).json()["data"]["offerTimeStamp"]
    found = call("getBid", offerTimeStamp=stamp, tradingDate="2025-01-03", duid="LINE", service="MNSP")
    assert found.json()["data"]["mnspBid"] == bid


@pytest.mark.parametrize(
    ("name", "headers", "status"),
    [
        ("getBids", {"X-market": "NEM"}, 400),
        ("getBids", {"X-initiatingParticipantID": "BETA"}, 400),
        ("getBids", HEADERS | {"Authorization": "Bearer nw_guess"}, 401),
        ("getBids", HEADERS | {"X-initiatingParticipantID": "ALPHA"}, 403),
        ("submitBids", HEADERS, 405),
        ("getBid", HEADERS, 422),
        ("getSubmission", HEADERS, 422),
    ],
)
def test_a_bad_call_has_aemos_status_and_shape(call, name, headers, status):
    response = call(name, headers=headers)
    assert (response.status_code, set(response.json()["errors"][0])) == (status, {"code", "title", "detail", "source"})


@pytest.mark.parametrize(
    ("body", "encoding", "cause"),
    [
        (b"[" * 100_000, "", "nested more than 20"),
        (gzip.compress(b" " * 33_000_000, 1), "gzip", "larger than the limit"),
        (gzip.compress(b"{}")[:-9], "gzip", "cut short"),
        (b"{}", "gzip", "not compressed"),
        (b"[]", "", "must be an object"),
        (b'{"energyBids": [7], "comments": "\\u0000"}', "", "must be an object"),
        (b'{"comments": "\\ud800"}', "", "half of a character"),
        (b'{"energyBids": [{"prices": [1e999], "duid": "GAS", "tradingDate": "2025-01-03"}]}', "", "within"),
        (b"{}", "", "holds 1 to"),
    ],
    ids=range(9),
)
def test_a_body_that_cannot_be_read_is_refused_with_its_cause(call, body, encoding, cause):
    response = call("submitBids", body, HEADERS | {"Content-Encoding": encoding})
    assert response.status_code == 422
    assert cause in response.json()["errors"][0]["detail"]


def test_a_real_batterys_submission_is_accepted(call):
    reply = call("submitBids", sample("bids/battery-submission.json").read_bytes()).json()
    assert (reply["data"]["status"], reply["errors"], reply["warnings"]) == ("VALID", [], [])
    assert Bid.objects.filter(series__unit="HPR1").count() == 5
