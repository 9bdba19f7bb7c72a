"""Which intervals a rebid can still change."""

from datetime import date, datetime

from django.db import transaction

from apps.bidding.models import Cutoff
from apps.core import clock, market_time
from apps.core.market_time import INTERVAL, PERIODS_PER_DAY


@transaction.atomic
def close_interval(interval_end: datetime) -> None:
    """For dispatch to call before it reads bids. It waits for a submission under way; later ones miss the interval."""
    cutoff = lock()
    if cutoff.interval_end_at is None or cutoff.interval_end_at < interval_end:
        cutoff.interval_end_at = interval_end
        cutoff.save()


def lock() -> Cutoff:
    """Keeps other submissions and `close_interval` waiting until the transaction ends."""
    return Cutoff.objects.select_for_update().get_or_create(pk=1)[0]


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
