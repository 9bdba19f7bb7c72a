"""The timetable. What is due comes from the database, so a retry, a restart or a second worker does no harm."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime

from django.db import transaction

from apps.bulletin import services as bulletin
from apps.core import alerts, broadcast, clock, market_time
from apps.core.market_time import INTERVAL
from apps.dispatch.consumers import INSTRUCTIONS_TOPIC
from apps.dispatch.models import DispatchRun
from apps.dispatch.selectors import runs
from apps.dispatch.services import monitoring, running
from apps.network.models import Region
from apps.operations.archives import selectors as archives

logger = logging.getLogger(__name__)

Feed = Callable[[datetime], None]
_feeds: list[Feed] = []


def add_feed(feed: Feed) -> None:
    """Has `feed(interval_end)` called before each dispatch of a sandbox, to supply what the world would."""
    if feed not in _feeds:
        _feeds.append(feed)


def dispatch_next() -> DispatchRun | None:
    """Dispatches the earliest interval that is due, if any is."""
    state = clock.state()
    current = market_time.interval_containing(state.now)
    last = runs.last_interval_end()
    if last is not None and last >= current:
        if state.limit is not None and state.limit < last:
            _announce(last)  # the process stopped between storing the run and announcing it
        bulletin.publish_clock_if_changed(state)
        return None
    if not Region.objects.exists() or archives.is_waiting_for_files():
        return None
    for feed in _feeds if state.sandbox else ():
        with _guarded("feed", "The sandbox could not supply its inputs", state.now):
            feed(current)
    with _guarded("conformance", "Conformance could not be checked", state.now):
        monitoring.check_conformance(current - INTERVAL, at=state.now)
    if not state.sandbox and last is not None and last + INTERVAL < current:
        run = running.record_missed(last + INTERVAL, at=state.now)
    else:
        run = running.dispatch_interval(current, at=state.now)
    _announce(run.interval_end_at)
    return run


@contextmanager
def _guarded(name: str, complaint: str, at: datetime) -> Iterator[None]:
    """Work that must never stop dispatch. If it fails it is undone, and the operator is told."""
    try:
        with transaction.atomic():
            yield
    except Exception as error:
        logger.exception(complaint)
        alerts.raise_alert(f"{name}-failed", f"{complaint}: {error}", at=at)


def _announce(interval_end: datetime) -> None:
    clock.release(interval_end)
    broadcast.publish(INSTRUCTIONS_TOPIC, interval_end)
    bulletin.publish_interval(interval_end)
    bulletin.publish_clock()
