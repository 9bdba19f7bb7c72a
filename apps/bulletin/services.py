"""Pushes news to websockets."""

from datetime import datetime

from apps.bulletin import selectors
from apps.core import broadcast, clock

PRICES_TOPIC = "prices"
CLOCK_TOPIC = "clock"


def publish_interval(interval_end: datetime) -> None:
    if summary := selectors.interval_summary(interval_end):
        broadcast.publish(PRICES_TOPIC, summary)


def publish_clock() -> None:
    broadcast.publish(CLOCK_TOPIC, clock.state())
