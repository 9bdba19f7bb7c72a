"""The timetable. What is due comes from the database, so a retry, a restart or a second worker does no harm."""

import logging
from collections.abc import Callable
from datetime import datetime

from django.db import transaction

from apps.bulletin import services as bulletin
from apps.core import alerts, clock, market_time
from apps.core.market_time import INTERVAL
from apps.dispatch.models import DispatchRun
from apps.dispatch.selectors import runs
from apps.dispatch.services import running
from apps.network.models import Region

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
        return None
    if not Region.objects.exists():
        return None
    if state.sandbox:
        _feed(current, state.now)
    if not state.sandbox and last is not None and last + INTERVAL < current:
        run = running.record_missed(last + INTERVAL, at=state.now)
    else:
        run = running.dispatch_interval(current, at=state.now)
    _announce(run.interval_end_at)
    return run


def _feed(interval_end: datetime, at: datetime) -> None:
    for feed in _feeds:
        try:
            with transaction.atomic():
                feed(interval_end)
        except Exception as error:
            logger.exception("A feed for %s failed", market_time.show(interval_end))
            alerts.raise_alert("feed-failed", f"The sandbox could not supply its inputs: {error}", at=at)


def _announce(interval_end: datetime) -> None:
    clock.release(interval_end)
    bulletin.publish_interval(interval_end)
    bulletin.publish_clock()
