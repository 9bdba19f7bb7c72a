"""Which intervals a rebid can still change."""

from datetime import date, datetime

from django.db import connection, transaction

from apps.bidding.models import Cutoff
from apps.core import clock, locks, market_time
from apps.core.market_time import INTERVAL, PERIODS_PER_DAY

GATE = 3808  # the number of an advisory lock in PostgreSQL


@transaction.atomic
def close_interval(interval_end: datetime) -> None:
    """For dispatch to call before it reads bids. It waits for a submission under way; later ones miss the interval."""
    lock()
    cutoff = Cutoff.objects.get_or_create(pk=1)[0]
    if cutoff.interval_end_at is None or cutoff.interval_end_at < interval_end:
        cutoff.interval_end_at = interval_end
        cutoff.save()


def lock() -> None:
    """Keeps every submission and `close_interval` waiting until the transaction ends."""
    _hold_gate("pg_advisory_xact_lock")


def lock_for(participant_id: str) -> None:
    """As `lock`, but other participants' submissions go ahead. Do not take `lock` later in the same transaction."""
    _hold_gate("pg_advisory_xact_lock_shared")
    locks.hold_until_commit(f"bids-{participant_id}")


def _hold_gate(function: str) -> None:
    """Waiters are served in turn, so no stream of submissions starves dispatch. SQLite's writers take turns anyway."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {function}(%s)", [GATE])


def dispatched_to(at: datetime) -> datetime:
    """The end of the last interval that can no longer change. An interval is dispatched as it starts."""
    under_way, state = market_time.interval_containing(at), clock.state()
    is_dispatched = state.limit == under_way if state.sandbox else not market_time.is_interval_end(at)
    by_the_clock = under_way if is_dispatched else under_way - INTERVAL
    closed = Cutoff.objects.values_list("interval_end_at", flat=True).first()
    return max(by_the_clock, closed) if closed else by_the_clock


def first_open_period(trading_date: date, dispatched_to_at: datetime) -> int:
    """1 for a day that has not begun, and 289 for one wholly dispatched."""
    elapsed = (dispatched_to_at - market_time.trading_day_start(trading_date)) // INTERVAL
    return min(max(elapsed, 0), PERIODS_PER_DAY) + 1
