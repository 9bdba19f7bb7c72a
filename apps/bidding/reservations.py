"""Capacity that contracts take out of a unit's own energy bids. The contracts live in higher apps."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from apps.bidding.models import Reservation
from apps.bidding.rules.reservations import Effect, Reserved
from apps.core.market_time import INTERVAL, PERIODS_PER_DAY, period_end
from apps.core.transactions import one_at_a_time


@one_at_a_time()
def reserve(key: str, rows: Iterable[Reservation]) -> None:
    """Makes these the reservations of a contract. The caller leaves dispatched intervals as they were."""
    Reservation.objects.filter(key=key).delete()
    lasting = [row for row in rows if row.start_at < row.end_at]
    for row in lasting:
        row.key = key
    Reservation.objects.bulk_create(lasting)


def reserved_on(trading_date: date) -> dict[str, list[Reserved]]:
    """By unit."""
    start, end = period_end(trading_date, 0), period_end(trading_date, PERIODS_PER_DAY)
    reserved = defaultdict(list)
    for row in Reservation.objects.filter(start_at__lt=end, end_at__gt=start).order_by("pk"):
        first, last = (max(row.start_at, start) - start) // INTERVAL + 1, (min(row.end_at, end) - start) // INTERVAL
        reserved[row.unit_id].append(Reserved(Effect(row.effect), first, last, row.mw, row.ramp_mw_per_min))
    return dict(reserved)
