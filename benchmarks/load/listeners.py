"""Many websocket clients, in a process of their own so that the other traffic does not delay them."""

import asyncio
import multiprocessing
import resource
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from multiprocessing.connection import Connection

import msgspec
import uvloop
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import ConnectionClosed

CONNECTING_AT_ONCE = 100
PATIENCE_SECONDS = 60


class Prices(msgspec.Struct):
    interval_end: datetime


@contextmanager
def listening(ports: Sequence[int], count: int, interval_end: datetime) -> Iterator[Callable[[], list[float]]]:
    """Enters once all are connected. Gives a function that says when each had the interval's prices."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_run, args=(ports, count, interval_end, theirs))
    process.start()
    theirs.close()

    def arrivals() -> list[float]:
        ours.send("report")
        return ours.recv()

    try:
        ours.recv()
        yield arrivals
    finally:
        process.kill()
        process.join()


def _run(ports: Sequence[int], count: int, interval_end: datetime, parent: Connection) -> None:
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (count + 256, most_files))
    uvloop.run(_listen(ports, count, interval_end, parent))


async def _listen(ports: Sequence[int], count: int, interval_end: datetime, parent: Connection) -> None:
    turns, arrivals = asyncio.Semaphore(CONNECTING_AT_ONCE), []

    async def opened(port: int) -> ClientConnection:
        async with turns:
            address = f"ws://127.0.0.1:{port}/ws/prices/"
            socket = await connect(address, proxy=None, ping_interval=None, open_timeout=PATIENCE_SECONDS)
            await socket.recv()
            return socket

    async def wait_for_prices(socket: ClientConnection) -> None:
        with suppress(ConnectionClosed):
            async for text in socket:
                if msgspec.json.decode(text, type=Prices).interval_end == interval_end:
                    arrivals.append(time.time())
                    return

    sockets = await asyncio.gather(*(opened(ports[number % len(ports)]) for number in range(count)))
    waiting = [asyncio.create_task(wait_for_prices(socket)) for socket in sockets]
    parent.send("connected")
    await asyncio.to_thread(parent.recv)
    await asyncio.wait(waiting, timeout=PATIENCE_SECONDS)
    parent.send(arrivals)
