"""Caching, rate limits and revised prices, as a program sees them."""

import gzip
from datetime import timedelta
from decimal import Decimal

import pytest
from rest_framework.throttling import UserRateThrottle

from apps.core import clock
from apps.core.errors import Invalid
from apps.core.products import Service
from apps.dispatch.selectors import cumulative, runs
from apps.dispatch.services import revisions
from apps.operations import timetable, verification
from tests.markets import advance, at, energy_bid, submit


@pytest.fixture
def spike(market):
    """SOUTH pays $100 at 10:05, and $5,000 at 10:10."""
    timetable.dispatch_next()
    submit(energy_bid("GAS", {5000: 200}, reason="Dearer"))
    advance(1)


def test_a_list_is_not_sent_again_until_it_changes(spike, visit):
    first = visit().get("/api/v1/prices/")
    assert first["Cache-Control"] == "public, no-cache"
    assert visit().get("/api/v1/prices/", HTTP_IF_NONE_MATCH=first["ETag"]).status_code == 304
    advance(1)
    assert visit().get("/api/v1/prices/", HTTP_IF_NONE_MATCH=first["ETag"]).status_code == 200


@pytest.mark.parametrize(
    ("username", "path", "caching"),
    [
        (None, "/api/v1/prices/?until=2024-12-30 10:00", "public, max-age=3600"),
        (None, "/api/v1/prices/?until=2025-01-02 09:00", "public, no-cache"),
        (None, "/api/v1/prices/?until=soon", "private, no-cache"),
        ("alpha", "/api/v1/instructions/?until=2024-12-30 10:00", "private, no-cache"),
        ("alpha", "/desk/", "private, no-cache"),
    ],
)
def test_only_open_data_may_be_shared_and_only_the_past_kept(market, visit, username, path, caching):
    response = visit(username).get(path)
    assert response["Cache-Control"] == caching
    assert {"Authorization", "Cookie"} <= set(response["Vary"].split(", "))


def test_text_is_compressed_for_a_client_that_asks(spike, visit):
    packed = visit().get("/api/v1/fcas-prices/", HTTP_ACCEPT_ENCODING="gzip")
    assert gzip.decompress(packed.content) == visit().get("/api/v1/fcas-prices/").content


def test_too_many_requests_are_told_when_to_come_back(market, visit, monkeypatch):
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": "2/day"})
    responses = [visit().get("/api/v1/prices/") for _ in range(3)]
    assert [response.status_code for response in responses] == [200, 200, 429]
    assert int(responses[-1]["Retry-After"]) > 0


def test_a_replaced_price_is_a_new_version_and_the_old_one_stays_visible(spike, visit):
    operator, page = visit("operator"), "/operations/runs/202501021010/replace/"
    assert operator.get(page).context["changes"] == [("SOUTH", Service.ENERGY, 5000, 100)]
    assert operator.post(page, {"reason": "A failed meter"}, format="multipart").status_code == 302

    assert visit().get("/api/v1/prices/?region=SOUTH").json()["results"][0]["price"] == 100
    versions = visit().get("/api/v1/prices/versions/").json()["results"]
    assert [(row["region"], row["version"], row["price"], row["is_current"], row["reason"]) for row in versions] == [
        ("SOUTH", 2, 100, True, "A failed meter"),
        ("SOUTH", 1, 5000, False, None),
    ]
    assert "$5,000.00 becomes $100.00" in visit().get("/api/v1/notices/").json()["results"][0]["body"]
    assert verification.verify().problems == []


@pytest.mark.parametrize(("intervals_later", "status"), [(6, 204), (7, 422)])
def test_prices_can_be_replaced_for_thirty_minutes(spike, visit, intervals_later, status):
    advance(intervals_later)
    request = {"interval_end": "2025-01-02T10:10", "reason": "A failed meter"}
    response = visit("operator").post("/api/v1/runs/replace-prices/", request)
    assert response.status_code == status
    assert status == 204 or response.json()["errors"][0]["clause"] == "3.9.2B(f)"


def test_a_revision_beyond_the_cap_changes_no_region(spike):
    changes = {"NORTH": {Service.ENERGY: Decimal(1)}, "SOUTH": {Service.ENERGY: Decimal("17500.01")}}
    with pytest.raises(Invalid, match="17,500"):
        revisions.revise(at("10:10"), changes, "Too high", at=clock.now(), by=None)
    assert {price.version for price in runs.current_prices()} == {1}


def test_the_cumulative_price_sums_one_week(spike):
    assert cumulative.cumulative_prices(at("10:10")) == {"NORTH": 40, "SOUTH": 5100}
    assert cumulative.cumulative_prices(at("10:05") + timedelta(days=7)) == {"NORTH": 20, "SOUTH": 5000}
    assert cumulative.threshold(at("10:10")) == 1_573_700
