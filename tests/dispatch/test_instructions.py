"""The private websocket, and the flags on telemetry."""

import asyncio
import json

import pytest
from asgiref.sync import async_to_sync, sync_to_async
from asgiref.testing import ApplicationCommunicator

from apps.core import clock
from apps.forecasting.rules.telemetry import Quantity
from apps.operations import timetable
from apps.registration.models import Membership
from apps.registration.services import issue_participant_token
from nemweb.sockets import sockets
from tests.markets import NOW, measure


@pytest.fixture
def listen(market, monkeypatch, django_capture_on_commit_callbacks):
    """Connects, calls `then`, dispatches the next interval, and gives what the socket was sent."""
    monkeypatch.setattr("channels.db.close_old_connections", lambda: None)  # it would end the test's transaction
    timetable.dispatch_next()

    def next_interval(then):
        then()
        clock.step(by=None)
        with django_capture_on_commit_callbacks(execute=True):
            timetable.dispatch_next()

    @async_to_sync
    async def events(then=lambda: None, path="/ws/instructions/", **headers):
        pairs = [(name.encode(), value.encode()) for name, value in {"host": "localhost", **headers}.items()]
        socket = ApplicationCommunicator(sockets, {"type": "websocket", "path": path, "headers": pairs})
        await socket.send_input({"type": "websocket.connect"})
        heard = [await socket.output_queue.get()]
        if heard[0]["type"] == "websocket.accept":
            heard.append(await socket.output_queue.get())
            await sync_to_async(next_interval)(then)
            heard.append(await asyncio.wait_for(socket.output_queue.get(), 30))
        await socket.send_input({"type": "websocket.disconnect", "code": 1000})
        await socket.wait(30)
        return [json.loads(event["text"]) if "text" in event else event["type"] for event in heard]

    return events


def bearer(participant):
    return f"Bearer {issue_participant_token(participant, at=NOW, by=None)}"


def test_an_owner_is_sent_its_own_instructions_and_no_others(listen):
    _, latest, pushed = listen(authorization=bearer("ALPHA"))
    assert (latest["interval_end"], pushed["interval_end"]) == (
        "2025-01-02T10:05:00+10:00",
        "2025-01-02T10:10:00+10:00",
    )
    instructions = [(each["duid"], each["target_mw"], each["issued_at"]) for each in pushed["instructions"]]
    assert instructions == [("COAL", 250, "2025-01-02T10:05:00+10:00"), ("WIND", 0, "2025-01-02T10:05:00+10:00")]


def test_a_session_counts_only_from_our_own_pages(listen, visit):
    cookie = f"sessionid={visit('beta').cookies['sessionid'].value}"
    assert listen(cookie=cookie, origin="http://localhost:9") == ["websocket.close"]
    assert len(listen(cookie=cookie, origin="http://localhost")[2]["instructions"]) == 2


@pytest.mark.parametrize("request_", [{}, {"authorization": "Bearer guess"}, {"path": "/ws/nothing/"}])
def test_a_stranger_is_turned_away(listen, request_):
    assert listen(**request_) == ["websocket.close"]


def test_losing_the_role_closes_the_socket(listen):
    assert listen(Membership.objects.all().delete, authorization=bearer("ALPHA"))[2] == "websocket.close"


def test_missing_and_stale_telemetry_come_first(market, visit):
    timetable.dispatch_next()
    clock.step(by=None)
    measure("COAL", 250, clock.now())
    measure("COAL", 1, NOW, quantity=Quantity.AGC_ON)

    def flags(username):
        return [
            (row["subject"], row["freshness"]) for row in visit(username).get("/api/v1/telemetry/").json()["results"]
        ]

    assert flags("alpha") == [("WIND", "stale"), ("COAL", "fresh"), ("COAL", "fresh")]
    assert flags("operator")[:2] == [("NORTH", "missing"), ("SOUTH", "missing")]
