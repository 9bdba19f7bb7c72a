"""The timetable's turn at retention."""

from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from time import monotonic

from django.core.cache import cache

from apps.core import wall_clock
from apps.core.billing_time import day_at
from apps.core.errors import Refused
from apps.core.retention import Span
from apps.operations.archives import selectors as archives
from apps.operations.upkeep import folder, rows, runs, selectors, space

TURN_SECONDS = 2.0
IDLE_KEY, IDLE_SECONDS = "retention-idle-on", 6 * 3600


def run_due(at: datetime) -> bool:
    """Watches the disk, and removes what is past keeping. With nothing to remove, it rests for the market day."""
    space.guard(at)
    if cache.get(IDLE_KEY) == day_at(at):
        return False
    if not (has_removed := prune(at)):
        cache.set(IDLE_KEY, day_at(at), IDLE_SECONDS)
    return has_removed


def make_room(at: datetime) -> None:
    """For a sandbox that is advanced with no workers running."""
    while prune(at):
        pass
    if shortage := space.usage().shortage:
        raise Refused(shortage)


def prune(at: datetime) -> bool:
    """One short turn. Each batch is its own transaction, so that dispatch never waits for long."""
    deadline, has_removed = monotonic() + TURN_SECONDS, False
    for remove_batch in _removers(at):
        while remove_batch():
            has_removed = True
            if monotonic() > deadline:
                return True
    return bool(folder.clear_stale()) or has_removed


def _removers(at: datetime) -> Iterator[Callable[[], int]]:
    """Runs go first: while one is held, what is made from it would be made again."""
    horizon = selectors.retention().horizon
    if horizon:
        yield partial(runs.remove_batch, horizon)
    if not selectors.has_reached_horizon():
        horizon = None  # which spares a young market the search of its largest tables
    counted_from = {
        Span.WALL_DAYS: wall_clock.now(),
        Span.DAYS: None if archives.market() else at,
        Span.HISTORY: horizon,
    }
    for model, keep in rows.stated().items():
        if keep.dated_by and (since := counted_from[keep.span]):
            yield partial(rows.remove_batch, model, keep, since)
    if horizon:
        yield partial(runs.remove_audit_entries, horizon)
