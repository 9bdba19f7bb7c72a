"""When bids and unit targets stop being confidential: once their trading day has ended (NER 3.13.4(p), (q))."""

from datetime import date, datetime, timedelta

from apps.core import market_time
from apps.core.access import Visitor, operators
from apps.registration import selectors


def public_from(trading_date: date) -> datetime:
    return market_time.trading_day_start(trading_date + timedelta(days=1))


def participants_disclosed(visitor: Visitor, trading_date: date, at: datetime) -> set[str] | None:
    """Whose bids and targets for a day a visitor may see. None means everyone's."""
    if operators(visitor) or at >= public_from(trading_date):
        return None
    return set(selectors.participants_of(visitor).values_list("id", flat=True))
