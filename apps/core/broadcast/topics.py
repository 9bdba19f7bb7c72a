"""What a topic's messages are, and where the database holds those that were missed."""

from collections.abc import Callable
from typing import Any, NamedTuple

import msgspec

from apps.core import market_time


class Order(NamedTuple):
    """For a topic of which every message counts. One that directly follows another has the next position."""

    since_of: Callable[[Any], str]
    position_of: Callable[[str], int]
    beginning: str


class Item(NamedTuple):
    """A message, encoded once for all its listeners."""

    text: str
    since: str = ""
    position: int | None = None


def by_number(since_of: Callable[[Any], int]) -> Order:
    return Order(lambda message: str(since_of(message)), int, "0")


def by_interval(since_of: Callable[[Any], str]) -> Order:
    def position_of(since: str) -> int:
        return int(market_time.parse(since).timestamp() // market_time.INTERVAL.total_seconds())

    return Order(since_of, position_of, "2000-01-01T00:00:00Z")


class Topic:
    """With no `order`, each message replaces those before it, so the opening is all that can be missed."""

    topic = ""
    order: Order | None = None
    reuse_opening_seconds = 1.0

    def latest(self) -> object | None:
        return None

    def opening(self) -> list[Any]:
        latest = self.latest()
        return [] if latest is None else [latest]

    def missed(self, since: str) -> list[Any]:
        """Oldest first. Raises `Refused` if `since` cannot be read, or is too long ago."""
        return self.opening()

    def read(self, since: str = "") -> list[Item]:
        messages = self.missed(since) if since else self.opening()
        return [self.item_of(msgspec.json.encode(message).decode()) for message in messages]

    def item_of(self, text: str) -> Item:
        if self.order is None:
            return Item(text)
        since = self.order.since_of(msgspec.json.decode(text))
        return Item(text, since, self.order.position_of(since))
