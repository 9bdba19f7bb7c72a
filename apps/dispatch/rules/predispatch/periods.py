"""Which periods a run covers (NER 3.8.20(a), (b))."""

from datetime import datetime, timedelta

from apps.core import market_time
from apps.core.market_time import INTERVAL

HALF_HOUR = timedelta(minutes=30)
HOUR = timedelta(hours=1)


def half_hour_start(at: datetime) -> datetime:
    local = market_time.in_market_time(at)
    return local.replace(minute=local.minute - local.minute % 30, second=0, microsecond=0)


def half_hour_holding(interval_end: datetime) -> datetime:
    """The end of the 30-minute period that an interval is part of."""
    return half_hour_start(interval_end - INTERVAL) + HALF_HOUR


def five_minute_ends(start: datetime) -> list[datetime]:
    """The hour that follows the dispatched interval that ends at `start`."""
    return [start + ahead * INTERVAL for ahead in range(1, HOUR // INTERVAL + 1)]


def half_hour_ends(start: datetime) -> list[datetime]:
    """From the same start to the end of the last trading day whose bids have closed."""
    first = half_hour_start(start) + HALF_HOUR
    last = market_time.trading_day_start(market_time.first_open_trading_date(start - INTERVAL))
    return [first + ahead * HALF_HOUR for ahead in range((last - first) // HALF_HOUR + 1)]
