"""Lets only a few requests run at once. Python runs one thread at a time, so hundreds would only slow each other."""

import asyncio
from collections import deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager


class Overloaded(Exception):
    """Too many are waiting already."""


class Admission:
    """Urgent requests go first. A slow one gives up its place and runs on, so that it cannot block the rest."""

    def __init__(self, places: int, most_waiting: int, place_seconds: float) -> None:
        self.free_places, self.most_waiting, self.place_seconds = places, most_waiting, place_seconds
        self.urgent: deque[asyncio.Future[None]] = deque()
        self.ordinary: deque[asyncio.Future[None]] = deque()

    @asynccontextmanager
    async def place(self, *, is_urgent: bool) -> AsyncIterator[None]:
        await self._wait_in(self.urgent if is_urgent else self.ordinary)
        is_held = True

        def give_up() -> None:
            nonlocal is_held
            if is_held:
                is_held = False
                self._pass_on()

        timer = asyncio.get_running_loop().call_later(self.place_seconds, give_up)
        try:
            yield
        finally:
            timer.cancel()
            give_up()

    async def _wait_in(self, queue: deque[asyncio.Future[None]]) -> None:
        if self.free_places:
            self.free_places -= 1
            return
        if len(queue) >= self.most_waiting:
            raise Overloaded
        turn = asyncio.get_running_loop().create_future()
        queue.append(turn)
        try:
            await turn
        except asyncio.CancelledError:
            if not turn.cancelled():  # the client left just as its turn came
                self._pass_on()
            raise

    def _pass_on(self) -> None:
        while queue := self.urgent or self.ordinary:
            if not (turn := queue.popleft()).cancelled():
                turn.set_result(None)
                return
        self.free_places += 1
