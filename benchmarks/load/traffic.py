"""Sends requests at set times, however slowly earlier ones are answered."""

import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection, HTTPException
from typing import NamedTuple

MOST_AT_ONCE = 200
PATIENCE_SECONDS = 60


class Call(NamedTuple):
    path: str
    headers: dict[str, str]
    body: bytes | None = None


class Reply(NamedTuple):
    """Times are in seconds since the epoch. A request that got no answer has status 0."""

    call: Call
    status: int
    due_at: float
    done_at: float

    @property
    def seconds(self) -> float:
        return self.done_at - self.due_at


def send_all(timetable: Iterable[tuple[float, Call]], ports: Sequence[int]) -> list[Reply]:
    """The web processes take the calls in turn, as behind a load balancer."""
    replies = []
    with ThreadPoolExecutor(MOST_AT_ONCE) as threads:
        for turn, (due_at, call) in enumerate(sorted(timetable, key=lambda entry: entry[0])):
            time.sleep(max(due_at - time.time(), 0))
            replies.append(threads.submit(send, call, ports[turn % len(ports)], due_at))
    return [reply.result() for reply in replies]


def send(call: Call, port: int, due_at: float) -> Reply:
    connection = HTTPConnection("127.0.0.1", port, timeout=PATIENCE_SECONDS)
    headers = {"Accept-Encoding": "gzip", **call.headers}
    try:
        connection.request("POST" if call.body else "GET", call.path, call.body, headers)
        response = connection.getresponse()
        response.read()
        return Reply(call, response.status, due_at, time.time())
    except (OSError, HTTPException):
        return Reply(call, 0, due_at, time.time())
    finally:
        connection.close()
