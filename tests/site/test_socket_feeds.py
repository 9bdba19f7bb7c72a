"""The fan-out to many websockets: who is let in, what it costs, and what happens when messages or clients stall."""

import asyncio
import json
from contextlib import asynccontextmanager
from threading import Event

import pytest
from asgiref.sync import async_to_sync
from asgiref.testing import ApplicationCommunicator

from apps.core.access import anyone, nobody, signed_in
from apps.core.broadcast import PrivateConsumer, TopicConsumer, by_number, feeds, hub, relay
from apps.core.errors import Refused
from apps.core.models import User
from benchmarks.stack.services import free_port
from nemweb.sockets import CONSUMERS

ACCEPT, REFUSE = "websocket.accept", "websocket.close"


class Numbers(TopicConsumer):
    """`stored` stands for the database."""

    topic = "numbers"
    policy = staticmethod(anyone)
    order = by_number(int)
    reuse_opening_seconds = 60

    def latest(self):
        self.readings.append("latest")
        return self.stored[-1]

    def missed(self, since):
        self.readings.append("missed")
        return [number for number in self.stored if number > int(since)]


class Own(PrivateConsumer):
    topic = "own"
    policy = staticmethod(signed_in)

    def message_for(self, user, news):
        return user.username


@pytest.fixture(autouse=True)
def _numbers(monkeypatch, settings):
    settings.REDIS_URL = ""
    monkeypatch.setattr("channels.db.close_old_connections", lambda: None)
    monkeypatch.setattr(Numbers, "stored", [1], raising=False)
    monkeypatch.setattr(Numbers, "readings", [], raising=False)
    monkeypatch.setattr(feeds, "CHECK_SECONDS", 60)
    monkeypatch.setattr("apps.core.accounts.user_with_token", lambda token: User(pk=1, username=token))


@asynccontextmanager
async def opened(count=1, consumer=Numbers, address="127.0.0.1", **headers):
    pairs = [(name.encode(), value.encode()) for name, value in {"host": "localhost", **headers}.items()]
    scope = {"type": "websocket", "headers": pairs, "client": (address, 1)}
    sockets = [ApplicationCommunicator(consumer.as_asgi(), scope) for _ in range(count)]
    for socket in sockets:
        await socket.send_input({"type": "websocket.connect"})
    yield sockets
    for socket in sockets:
        await socket.send_input({"type": "websocket.disconnect"})
        await socket.wait(30)
        assert socket.output_queue.empty()


async def take(socket, count):
    events = [await asyncio.wait_for(socket.output_queue.get(), 30) for _ in range(count)]
    return [json.loads(event["text"]) if "text" in event else event.get("code", event["type"]) for event in events]


def commit(number, *, relayed=True):
    Numbers.stored.append(number)
    if relayed:
        hub.announce("numbers", str(number))


def test_every_socket_states_a_policy():
    assert TopicConsumer.policy is nobody
    assert all("policy" in vars(consumer) for consumer in CONSUMERS.values())


@async_to_sync
async def first_answer(consumer, **headers):
    async with opened(consumer=consumer, **headers) as (socket,):
        (answer,) = await take(socket, 1)
        await take(socket, answer == ACCEPT)
    return answer


@pytest.mark.parametrize(
    ("headers", "public", "private"),
    [
        ({}, ACCEPT, ACCEPT),
        ({"origin": "http://localhost"}, ACCEPT, ACCEPT),
        ({"origin": "https://invited.example"}, ACCEPT, REFUSE),
        ({"origin": "https://other.example"}, REFUSE, REFUSE),
        ({"origin": "http://localhost:9"}, REFUSE, REFUSE),
        ({"origin": "null"}, REFUSE, REFUSE),
        ({"origin": "http://["}, REFUSE, REFUSE),
        ({"origin": "http://other.example", "host": "other.example"}, REFUSE, REFUSE),
    ],
)
def test_another_sites_page_may_open_only_public_sockets_and_only_if_invited(settings, headers, public, private):
    settings.SOCKET_ORIGINS = ["https://invited.example"]
    assert first_answer(Numbers, **headers) == public
    assert first_answer(Own, authorization="Bearer ann", **headers) == private


def test_fifty_listeners_cost_two_readings_and_a_message_none():
    async def run():
        async with opened(50) as sockets:
            assert [await take(socket, 2) for socket in sockets] == [[ACCEPT, 1]] * 50
            commit(2)
            assert [await take(socket, 1) for socket in sockets] == [[2]] * 50
            async with opened() as (late,):
                assert Numbers.readings == ["latest", "latest"]  # the feed's place, and the opening
                assert await take(late, 2) == [ACCEPT, 2]
        assert not hub.Hub.here().feeds
        assert not hub.Hub.here().open

    async_to_sync(run)()


@pytest.mark.parametrize("sign", ["a gap", "a new subscription", "silence"])
def test_a_message_that_was_never_relayed_comes_in_order_and_once(monkeypatch, sign):
    monkeypatch.setattr(feeds, "CHECK_SECONDS", 0.01 if sign == "silence" else 60)

    async def run():
        async with opened() as (socket,):
            await take(socket, 2)
            commit(2, relayed=False)
            commit(3, relayed=sign == "a gap")
            if sign == "a new subscription":
                hub.Hub.here().catch_up()
            assert await take(socket, 2) == [2, 3]
            hub.announce("numbers", "2")
            commit(4)
            assert await take(socket, 1) == [4]

    async_to_sync(run)()


def test_a_check_that_waits_for_the_database_delays_no_message(monkeypatch):
    monkeypatch.setattr(feeds, "CHECK_SECONDS", 0.01)
    asked, answered = Event(), Event()

    def missed(self, since):
        asked.set()
        answered.wait(60)
        return []

    monkeypatch.setattr(Numbers, "missed", missed)

    async def run():
        async with opened() as (socket,):
            await take(socket, 2)
            await asyncio.to_thread(asked.wait, 30)
            commit(2)
            assert await take(socket, 1) == [2]
            answered.set()

    async_to_sync(run)()


def test_a_feed_that_cannot_catch_up_tells_its_clients_to_reconnect(monkeypatch):
    def missed(self, since):
        raise Refused("Too many were missed.")

    monkeypatch.setattr(Numbers, "missed", missed)

    async def run():
        async with opened() as (socket,):
            await take(socket, 2)
            commit(9)
            assert await take(socket, 1) == [1012]

    async_to_sync(run)()


def test_a_number_that_commits_after_a_higher_one_still_comes():
    async def run():
        async with opened() as (socket,):
            await take(socket, 2)
            commit(3)
            assert await take(socket, 1) == [3]
            commit(2)
            assert await take(socket, 1) == [2]

    async_to_sync(run)()


def test_a_client_that_stops_reading_is_closed_and_holds_up_nobody(monkeypatch):
    monkeypatch.setattr(feeds, "MOST_WAITING", 3)

    async def run():
        async with opened(2) as (quick, stalled):
            await take(quick, 2), await take(stalled, 2)
            stalled.output_queue._maxsize = 1
            for number in range(2, 10):
                commit(number)
                assert await take(quick, 1) == [number]
            assert await take(stalled, 2) == [2, 1013]

    async_to_sync(run)()


@pytest.mark.parametrize(
    ("limit", "admits_another_address"),
    [("MOST_SOCKETS", False), ("MOST_SOCKETS_PER_ADDRESS", True), ("MOST_SOCKETS_PER_USER", False)],
)
def test_a_socket_over_a_limit_is_told_to_try_later(settings, limit, admits_another_address):
    setattr(settings, limit, 1)

    def as_ann(address):
        return opened(consumer=Own, address=address, authorization="Bearer ann")

    async def run():
        async with as_ann("127.0.0.1") as (first,):
            assert await take(first, 2) == [ACCEPT, "ann"]
            async with as_ann("127.0.0.1") as (same,), as_ann("127.0.0.2") as (other,):
                assert await take(same, 2) == [ACCEPT, 1013]
                assert await take(other, 2) == [ACCEPT, "ann" if admits_another_address else 1013]

    async_to_sync(run)()


def test_publishing_while_redis_is_down_is_only_logged(caplog):
    relay.send(f"redis://127.0.0.1:{free_port()}/0", "numbers", "2")
    assert "was not relayed" in caplog.text
