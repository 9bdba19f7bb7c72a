"""One topic's listeners in one process. The work for a message is done once, however many they are."""

import asyncio
import logging
from collections import deque

from channels.db import database_sync_to_async
from django.db import Error

from apps.core.broadcast.topics import Item, Topic
from apps.core.errors import Refused

logger = logging.getLogger(__name__)

CHECK_SECONDS = 2.0
MOST_WAITING = 500
MOST_OPENINGS = 8
REMEMBERED = 1000
RESTART, TRY_LATER = 1012, 1013
UNKNOWN_NEWS = Item("null")


class Listener:
    """What waits to be sent to one client. `closing` is given the code with which to close its socket."""

    def __init__(self) -> None:
        self.waiting: asyncio.Queue[Item] = asyncio.Queue(MOST_WAITING)
        self.closing: asyncio.Future[int | None] = asyncio.get_running_loop().create_future()

    def give(self, item: Item) -> None:
        try:
            self.waiting.put_nowait(item)
        except asyncio.QueueFull:
            self.close(TRY_LATER)

    def close(self, code: int | None) -> None:
        """With no code, the client has gone."""
        if not self.closing.done():
            self.closing.set_result(code)


class Feed:
    """An ordered topic is checked against the database after a gap, and regularly, so nothing depends on the relay."""

    def __init__(self, source: Topic) -> None:
        self.source = source
        self.listeners: set[Listener] = set()
        self.heard: asyncio.Queue[str | None] = asyncio.Queue()
        self.openings: dict[str, asyncio.Future[tuple[list[Item], int]]] = {}
        self.last = Item("", source.order.beginning, 0) if source.order else Item("")
        self.sent: deque[int | None] = deque(maxlen=REMEMBERED)
        self.started = asyncio.Event()
        self.task = asyncio.create_task(self._run())

    def hear(self, text: str | None) -> None:
        """None says that messages may have been lost."""
        self.heard.put_nowait(text)

    async def opening(self, since: str) -> tuple[list[Item], int]:
        """A new listener's first messages, and the position that they bring it to. Others share the reading."""
        await self.started.wait()
        if since not in self.openings:
            if len(self.openings) >= MOST_OPENINGS:
                del self.openings[next(iter(self.openings))]
            self.openings[since] = asyncio.ensure_future(database_sync_to_async(self._read_opening)(since))
            self.openings[since].add_done_callback(lambda reading: self._expire(since, reading))
        return await asyncio.shield(self.openings[since])

    def _read_opening(self, since: str) -> tuple[list[Item], int]:
        newest = self.source.read()
        first = self.source.read(since) if since else newest
        return first, max((item.position or 0 for item in newest + first), default=0)

    def _expire(self, since: str, reading: asyncio.Future[tuple[list[Item], int]]) -> None:
        has_failed = reading.cancelled() or reading.exception() is not None
        seconds = 0 if has_failed else self.source.reuse_opening_seconds
        asyncio.get_running_loop().call_later(seconds, self.openings.pop, since, None)

    async def _run(self) -> None:
        """If it cannot go on it closes its listeners, which then connect again and say what they last saw."""
        try:
            if self.source.order:
                self.last = [self.last, *await database_sync_to_async(self.source.read)()][-1]
                await self._follow_in_order()
            else:
                await self._follow_latest()
        except* (Error, Refused) as errors:
            logger.warning("The listeners to %s were closed: %s", self.source.topic, errors.exceptions[0])
        except* Exception:
            logger.exception("The feed of %s failed", self.source.topic)
        finally:
            self.started.set()
            for listener in self.listeners:
                listener.close(RESTART)

    async def _follow_latest(self) -> None:
        self.started.set()
        while True:
            text = await self.heard.get()
            items = [Item(text)] if text else await database_sync_to_async(self.source.read)() or [UNKNOWN_NEWS]
            for item in items:
                await self._deliver(item)

    async def _follow_in_order(self) -> None:
        """Checks have a task of their own, so that one which waits for a busy database delays no message."""
        self.started.set()
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._check_regularly())
            while True:
                text = await self.heard.get()
                await self._advance(self.source.item_of(text) if text else None)

    async def _check_regularly(self) -> None:
        while True:
            await asyncio.sleep(CHECK_SECONDS)
            await self._advance(None)

    async def _advance(self, heard: Item | None) -> None:
        has_gap = heard is None or (heard.position or 0) > (self.last.position or 0) + 1
        try:
            items = await database_sync_to_async(self.source.read)(self.last.since) if has_gap else []
        except Error:
            return  # while the database is away the position stands, and the next check carries on
        for item in [*items, heard] if heard else items:
            if item.position not in self.sent:
                self.sent.append(item.position)
                self.last = max(self.last, item, key=lambda each: each.position or 0)
                await self._deliver(item)

    async def _deliver(self, item: Item) -> None:
        self.openings.clear()
        for listener in self.listeners:
            listener.give(item)
        await asyncio.sleep(0)  # lets them send it before the next
