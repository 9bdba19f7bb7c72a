"""The public websockets, and how they catch a client up."""

import asyncio
import json
from decimal import Decimal

import pytest
from asgiref.sync import async_to_sync, sync_to_async
from asgiref.testing import ApplicationCommunicator

from apps.bulletin import services as bulletin
from apps.core import clock, notices
from apps.core.products import Service
from apps.dispatch.predispatch import services as predispatch
from apps.dispatch.services import revisions
from nemweb.sockets import sockets
from tests.markets import advance, at


@pytest.fixture
def hear(market, monkeypatch, django_capture_on_commit_callbacks):
    """Connects, takes `first` messages, calls `then`, and takes `more`. Intervals to 10:20 are dispatched."""
    monkeypatch.setattr("channels.db.close_old_connections", lambda: None)  # it would end the test's transaction
    advance(3)

    def committed(act):
        with django_capture_on_commit_callbacks(execute=True):
            act()

    async def take(socket, count):
        events = [await asyncio.wait_for(socket.output_queue.get(), 30) for _ in range(count)]
        return [json.loads(event["text"]) if "text" in event else event.get("code") for event in events]

    @async_to_sync
    async def messages(address, first, then=lambda: None, more=0):
        path, _, query = address.partition("?")
        scope = {"type": "websocket", "path": path, "query_string": query.encode(), "headers": []}
        socket = ApplicationCommunicator(sockets, scope)
        await socket.send_input({"type": "websocket.connect"})
        _accepted, *heard = await take(socket, 1 + first)
        await sync_to_async(committed)(then)
        heard += await take(socket, more)
        await socket.send_input({"type": "websocket.disconnect", "code": 1000})
        await socket.wait(30)
        assert socket.output_queue.empty()
        return heard

    return messages


def notice(title):
    return notices.issue("general", title, "Text", at=clock.now(), by=None)


def revise(price):
    revisions.revise(at("10:10"), {"SOUTH": {Service.ENERGY: Decimal(price)}}, "Wrong input", at=clock.now(), by=None)


@pytest.mark.parametrize("since", ["2025-01-02T10:10:00%2B10:00", "2025-01-02T10:10:00+10:00", "2025-01-02T00:10Z"])
def test_missed_prices_come_in_order_and_once(hear, since):
    def publish_again_then_dispatch():
        bulletin.publish_interval(at("10:20"))
        advance(1)

    heard = hear(f"/ws/prices/?since={since}", 2, publish_again_then_dispatch, 1)
    assert [message["interval_end"][11:16] for message in heard] == ["10:15", "10:20", "10:25"]
    assert heard[0]["prices"]["SOUTH"]["ENERGY"] == 100


def test_missed_notices_come_before_new_ones(hear):
    seen = notice("Seen")
    notice("Missed")
    heard = hear(f"/ws/notices/?since={seen.number}", 1, lambda: notice("New"), 1)
    assert [message["title"] for message in heard] == ["Missed", "New"]


def test_a_revision_has_a_topic_of_its_own(hear):
    revise(90)
    heard = hear("/ws/price-revisions/?since=0", 1, lambda: revise(80), 1)
    assert [(message["version"], message["prices"]["ENERGY"]) for message in heard] == [(2, 90), (3, 80)]


def test_the_newest_forecast_comes_on_connecting_and_then_each_new_one(hear):
    def forecast():
        advance(1)
        predispatch.run_five_minute(clock.now())

    forecast()
    first, second = hear("/ws/forecasts/", 1, forecast, 1)
    assert [message["periods"][0]["interval_end"][11:16] for message in (first, second)] == ["10:30", "10:35"]
    assert {row["region"]: row["price"] for row in first["periods"][:2]} == {"NORTH": 20, "SOUTH": 100}
    assert "COAL" not in json.dumps(first)


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("/ws/prices/?since=yesterday", "is not a time"),
        ("/ws/notices/?since=-1", "number of the last message"),
        ("/ws/prices/?since=2025-01-01T00:00", "More than 3 messages"),
    ],
)
def test_a_catch_up_that_cannot_be_given_is_refused_with_the_cause(hear, monkeypatch, address, cause):
    monkeypatch.setattr("apps.bulletin.consumers.MOST_MISSED", 3)
    refusal, closing_code = hear(address, 2)
    assert cause in refusal["errors"][0]["detail"]
    assert closing_code == 4400
