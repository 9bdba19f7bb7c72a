"""The timetable. What is due comes from the database, so a retry, a restart or a second worker does no harm."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime

from django.conf import settings
from django.core.cache import cache
from django.db import transaction

from apps.bulletin import services as bulletin
from apps.core import alerts, broadcast, clock, market_time, outages
from apps.core.market_time import INTERVAL
from apps.dispatch.consumers import INSTRUCTIONS_TOPIC
from apps.dispatch.models import DispatchRun
from apps.dispatch.selectors import runs
from apps.dispatch.services import monitoring, running
from apps.network.models import Region
from apps.operations.archives import selectors as archives
from apps.operations.health import logs

logger = logging.getLogger(__name__)

ANNOUNCED_KEY = "interval-last-announced"
STORING_SECONDS, LEAST_SOLVING_SECONDS = 10, 5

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
    if last is not None and not _was_announced(last, state):
        _announce(last)
    if last is not None and last >= current:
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
        run = running.dispatch_interval(current, at=state.now, solving_seconds=_time_to_solve(current, state))
    logs.dispatched(run, is_sandbox=state.sandbox)
    _announce(run.interval_end_at)
    return run


def _time_to_solve(interval_end: datetime, state: clock.ClockState) -> float:
    """A live run that starts late has less, so that the last values can still serve the interval (NER 3.8.21(b))."""
    usual_seconds = settings.WORKER_QUEUES["dispatch"]
    if state.sandbox:
        return usual_seconds
    left_seconds = (interval_end - clock.now()).total_seconds() - STORING_SECONDS
    return min(usual_seconds, max(left_seconds, LEAST_SOLVING_SECONDS))


@contextmanager
def _guarded(name: str, complaint: str, at: datetime) -> Iterator[None]:
    """Work that must never stop dispatch. If it fails it is undone, and the operator is told."""
    try:
        with transaction.atomic():
            yield
    except Exception as error:
        outages.let_through(error)
        logger.exception(complaint)
        alerts.raise_alert(f"{name}-failed", f"{complaint}: {error}", at=at)


def _was_announced(interval_end: datetime, state: clock.ClockState) -> bool:
    """A process may stop between storing a run and announcing it. In doubt, it is announced again."""
    is_released = state.limit is None or state.limit >= interval_end
    return is_released and cache.get(ANNOUNCED_KEY) == interval_end


def _announce(interval_end: datetime) -> None:
    clock.release(interval_end)
    broadcast.publish(INSTRUCTIONS_TOPIC, interval_end)
    bulletin.publish_interval(interval_end)
    bulletin.publish_clock()
    cache.set(ANNOUNCED_KEY, interval_end, None)
