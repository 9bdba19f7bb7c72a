"""The pages and the websockets."""

import asyncio
import json
from decimal import Decimal

import pytest
from asgiref.sync import async_to_sync, sync_to_async
from asgiref.testing import ApplicationCommunicator

from apps.core import clock
from apps.wem.balancing import services as balancing
from apps.wem.board import consumers
from apps.wem.rules import wem_time
from nemweb.sockets import sockets
from tests.wem import market
from tests.wem.board.morning import OUTPUT_MW, run_to
from tests.wem.market import DAY, at


def test_the_dashboard(morning, visit):
    response = visit().get("/wem/")
    text, charts = response.content.decode(), response.context["charts"]
    for shown in (
        "$50.50",
        "Provisional, 2025-01-30 08:30",
        "$41.37",
        "$12.34",
        "STEM submissions close for Fri 31 Jan",
    ):
        assert shown in text
    assert response.context["out_mw"]["total"] == Decimal("47.5")
    assert [outage.facility for outage in response.context["outages"]] == ["GAS", "ALONE"]
    assert [row.get("price") for row in charts["series"][:3]] == [50.5, 50.5, None]
    assert [row["forecast_price"] for row in charts["series"]] == [50.5] * 48
    assert charts["order"]["curves"][0]["rungs"][-1] == {"price": Decimal("61.23"), "mw": 150}


def test_the_pages_before_the_first_day(wem, visit):
    assert "The first interval starts at 2025-01-30 08:00" in visit().get("/wem/").content.decode()
    page = visit().get("/wem/data/").content.decode()
    assert "/wem/data/balancing-summary-2025.csv" in page
    assert "stem-bids-and-offers" not in page
    assert "first trading day is 2025-01-30" in visit().get("/wem/data/?trading_date=2024-01-01").content.decode()


def test_with_no_wem(visit):
    for address in ("/wem/", "/wem/data/"):
        assert "runs no Western Australian market" in visit().get(address).content.decode()
    assert visit().get("/api/v1/wem/data/").json() == []
    assert visit().get("/wem/data/pulse.csv").status_code == 404


@pytest.fixture
def overhear(morning, monkeypatch, django_capture_on_commit_callbacks):
    """The first `count` messages of a socket. `meanwhile` is called once `after` of them have come."""
    monkeypatch.setattr("channels.db.close_old_connections", lambda: None)
    monkeypatch.setattr("apps.core.broadcast.feeds.CHECK_SECONDS", 0.02)

    @async_to_sync
    async def listen(path, count, query="", after=0, meanwhile=None):
        scope = {"type": "websocket", "path": path, "query_string": query.encode(), "headers": []}
        client, texts = ApplicationCommunicator(sockets, scope), []
        await client.send_input({"type": "websocket.connect"})
        assert (await client.receive_output(30))["type"] == "websocket.accept"
        while len(texts) < count:
            if meanwhile and len(texts) == after:
                await asyncio.sleep(0.02)
                await sync_to_async(django_capture_on_commit_callbacks(execute=True)(meanwhile))()
            texts.append((await client.receive_output(30))["text"])
        await client.send_input({"type": "websocket.disconnect", "code": 1000})
        await client.wait(30)
        return [json.loads(text) for text in texts]

    return listen


def run_an_hour():
    market.steady(OUTPUT_MW, numbers=[3, 4], when=at("10:00", DAY))
    run_to(at("10:00", DAY))


def test_the_latest_price_comes_first_and_then_each_one(overhear):
    heard = overhear("/ws/wem/prices/", 3, after=1, meanwhile=run_an_hour)
    assert [message["interval_number"] for message in heard] == [2, 3, 4]
    assert (heard[0]["interval_start"], heard[0]["price"]) == ("2025-01-30T08:30:00+08:00", 50.5)


@pytest.mark.parametrize("since", ["0", "2025-01-30T07:30", "2025-01-29T23:30Z"])
def test_missed_prices_come_in_order(overhear, since):
    assert [message["interval_number"] for message in overhear("/ws/wem/prices/", 2, f"since={since}")] == [1, 2]


def test_a_bad_or_distant_since_is_refused(overhear, monkeypatch):
    assert "is not a time" in overhear("/ws/wem/prices/", 1, "since=soon")[0]["errors"][0]["detail"]
    monkeypatch.setattr(consumers, "MOST_MISSED", 1)
    assert "were missed" in overhear("/ws/wem/prices/", 1, "since=0")[0]["errors"][0]["detail"]


def test_a_corrected_price_is_sent_again(overhear):
    run_to(wem_time.day_end(DAY))
    market.steady(OUTPUT_MW | {"GAS": 100}, numbers=[1], when=clock.now())
    balancing.finalise_day(DAY, at=clock.now(), by=None)
    [newest] = overhear("/ws/wem/prices/", 1)
    seen = overhear("/ws/wem/prices/", 3, "since=2025-01-30T07:30")
    assert newest["interval_number"] == 48
    assert [(each["interval_number"], each["price"], each["is_final"]) for each in seen][2] == (1, 61.23, True)


def test_pages_hear_of_each_step(overhear):
    assert overhear("/ws/wem/events/", 1, meanwhile=run_an_hour)[0]["event"] in ("lfas", "dispatch", "price")
