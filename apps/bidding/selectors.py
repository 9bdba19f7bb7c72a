"""The bids in force, and their history."""

from collections.abc import Collection
from datetime import date, datetime

import msgspec
from django.db.models import OuterRef, QuerySet, Subquery

from apps.bidding.models import Bid, BidSeries
from apps.bidding.rules.bids import InflexibilityProfile, PeriodBid, PeriodRange, range_holding
from apps.core import market_time
from apps.core.models import User
from apps.core.products import Direction, Service
from apps.registration import selectors as registration


def bids_in_force(trading_date: date, *, duids: Collection[str] | None = None) -> QuerySet[Bid]:
    """Each series' latest version for a day, or else for the last day that has one (NER 3.8.9)."""
    candidates = Bid.objects.filter(series=OuterRef("pk"), trading_date__lte=trading_date)
    latest = candidates.order_by("-trading_date", "-version").values("pk")[:1]
    series = BidSeries.objects.all() if duids is None else BidSeries.objects.filter(unit__in=duids)
    ids = series.annotate(latest=Subquery(latest)).values("latest")
    return Bid.objects.filter(pk__in=ids).select_related("series", "submission").order_by("series")


def period_bids(interval_end: datetime) -> list[PeriodBid]:
    """Every bid for an interval, read in one query so that a submission is wholly in or wholly out."""
    period = market_time.period_of(interval_end)
    rows = bids_in_force(market_time.trading_date_of(interval_end)).values_list(
        "series__unit", "series__service", "series__direction", "price_cents", "ranges", "fast_start"
    )
    bids = []
    for duid, service, direction, price_cents, ranges, fast_start in rows:
        periods = range_holding(msgspec.convert(ranges, tuple[PeriodRange, ...]), period)
        profile = msgspec.convert(fast_start, InflexibilityProfile) if fast_start else None
        if periods is not None:
            bids.append(PeriodBid(duid, Service(service), Direction(direction), tuple(price_cents), periods, profile))
    return bids


def bids_visible_to(user: User) -> QuerySet[Bid]:
    """Every version that a user may read, newest first."""
    own = Bid.objects.filter(submission__participant__in=registration.visible_participant_ids(user))
    return own.select_related("series", "submission__submitted_by").order_by("-id")
