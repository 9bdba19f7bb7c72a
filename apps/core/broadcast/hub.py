"""The feeds and open websockets of this process."""

import asyncio
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings

from apps.core.broadcast import relay
from apps.core.broadcast.feeds import Feed, Listener
from apps.core.broadcast.topics import Topic


class Hub:
    current: "Hub | None" = None

    def __init__(self) -> None:
        self.loop = asyncio.get_running_loop()
        self.feeds: dict[str, Feed] = {}
        self.open: Counter[str] = Counter()
        self.private_turn = asyncio.Lock()  # so that a feed's reading waits behind one user's at most
        if settings.REDIS_URL:
            self.relaying = asyncio.create_task(relay.receive(settings.REDIS_URL, self.hear, self.catch_up))

    @classmethod
    def here(cls) -> "Hub":
        if cls.current is None or cls.current.loop is not asyncio.get_running_loop():
            cls.current = cls()
        return cls.current

    def hear(self, topic: str, text: str) -> None:
        if feed := self.feeds.get(topic):
            feed.hear(text)

    def catch_up(self) -> None:
        for feed in self.feeds.values():
            feed.hear(None)

    @contextmanager
    def place(self, holder: str, most: int) -> Iterator[bool]:
        """Counts a socket against a limit while it is open. Gives whether it is within the limit."""
        self.open[holder] += 1
        try:
            yield self.open[holder] <= most
        finally:
            self.open[holder] -= 1
            if not self.open[holder]:
                del self.open[holder]

    @contextmanager
    def listening(self, source: Topic, listener: Listener) -> Iterator[Feed]:
        """A feed runs for as long as it has a listener."""
        feed = self.feeds.get(source.topic)
        if feed is None or feed.task.done():
            feed = self.feeds[source.topic] = Feed(source)
        feed.listeners.add(listener)
        try:
            yield feed
        finally:
            feed.listeners.remove(listener)
            if not feed.listeners:
                feed.task.cancel()
                if self.feeds.get(source.topic) is feed:
                    del self.feeds[source.topic]


def announce(topic: str, text: str) -> None:
    """From any thread of any process."""
    hub = Hub.current
    if settings.REDIS_URL:
        relay.send(settings.REDIS_URL, topic, text)
    elif hub and not hub.loop.is_closed():
        hub.loop.call_soon_threadsafe(hub.hear, topic, text)
