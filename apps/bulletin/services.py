"""Pushes news to websockets."""

from datetime import datetime

from django.core.cache import cache

from apps.bulletin import selectors
from apps.core import broadcast, clock

PRICES_TOPIC = "prices"
CLOCK_TOPIC = "clock"
LAST_CLOCK_KEY = "clock-last-published"


def publish_interval(interval_end: datetime) -> None:
    if summary := selectors.interval_summary(interval_end):
        broadcast.publish(PRICES_TOPIC, summary)


def publish_clock() -> None:
    state = clock.state()
    cache.set(LAST_CLOCK_KEY, _course_of(state), None)
    broadcast.publish(CLOCK_TOPIC, state)


def publish_clock_if_changed(state: clock.ClockState) -> None:
    """Tells the pages of a change that a command made from another process."""
    if cache.get(LAST_CLOCK_KEY) != _course_of(state):
        publish_clock()


def _course_of(state: clock.ClockState) -> tuple[object, ...]:
    return state.paused and state.now, state.speed, state.limit, state.skip_to
