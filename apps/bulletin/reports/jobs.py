"""The timetable's turn at publishing."""

from datetime import datetime

from django.core.cache import cache

from apps.bulletin.reports import selectors, timetable
from apps.bulletin.reports.services import archives, current
from apps.registration import disclosure

WATCH_EVERY_SECONDS = 10


def run_due(at: datetime) -> bool:
    """Publishes a batch of what is due, and at most one trading day. Says whether there was anything to do."""
    marks = (*selectors.marks(), disclosure.last_public_date(at))
    is_busy = cache.get("publications-idle-at") != marks and _take_turn(at)
    if not is_busy:
        cache.set("publications-idle-at", marks)
    if cache.add("publications-watched", True, timeout=WATCH_EVERY_SECONDS):
        timetable.watch(at)
    return is_busy


def _take_turn(at: datetime) -> bool:
    """A day waits until there is no backlog, so that its archives miss nothing."""
    counts = current.publish_batches(at)
    closed = max(counts) < current.BATCH and archives.close_next_day(at)
    return closed or any(counts)
