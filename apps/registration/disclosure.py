"""The one policy on when bids and unit targets stop being confidential (NER 3.13.4(p), (q)).

They are public once their trading day has ended. Until then only their participant, the operator and the regulator
may see them. Pages, the API, files and websockets all ask here.
"""

from datetime import date, datetime, timedelta

from django.db.models import Q

from apps.core import market_time
from apps.core.access import Visitor, overseers
from apps.registration import selectors

DAY = timedelta(days=1)


def public_from(trading_date: date) -> datetime:
    return market_time.trading_day_start(trading_date + DAY)


def last_public_date(at: datetime) -> date:
    return market_time.trading_date_at(at) - DAY


def is_public(trading_date: date, at: datetime) -> bool:
    return trading_date <= last_public_date(at)


def last_public_interval(at: datetime) -> datetime:
    return public_from(last_public_date(at))


def participants_disclosed(visitor: Visitor, trading_date: date, at: datetime) -> set[str] | None:
    """Whose bids and targets for a day a visitor may see. None means everyone's."""
    if overseers(visitor) or is_public(trading_date, at):
        return None
    return set(selectors.participants_of(visitor).values_list("id", flat=True))


def intervals_disclosed(visitor: Visitor, at: datetime) -> Q:
    """Which rows with a `participant` and an `interval_end_at` a visitor may see."""
    if overseers(visitor):
        return Q()
    return Q(interval_end_at__lte=last_public_interval(at)) | Q(participant__in=selectors.participants_of(visitor))
