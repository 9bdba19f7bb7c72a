"""The rebids that withdrew capacity from a half hour, or moved it to higher prices."""

from collections.abc import Iterator
from datetime import date, datetime

from django.db.models import Q

from apps.bidding.models import Bid
from apps.bidding.rules.bids import range_holding
from apps.bulletin.rules.monitoring import rebids as rules
from apps.bulletin.rules.monitoring.evidence import Rebid
from apps.bulletin.rules.monitoring.prices import intervals_of
from apps.core import market_time
from apps.core.products import Direction, Service
from apps.registration import selectors as registration


def contributing(half_hour_end: datetime, region: str, service: Service) -> list[Rebid]:
    """Those of every region, the given one first, in the order that they were made."""
    day = market_time.trading_date_of(half_hour_end)
    periods = [market_time.period_of(end) for end in intervals_of(half_hour_end)]
    units = registration.units_at(half_hour_end - market_time.INTERVAL)
    found = []
    for earlier, bid in _rebids(day, service, half_hour_end):
        unit = units.get(bid.series.unit_id)
        effect = rules.effect(zip(_offers(earlier, day, periods), _offers(bid, day, periods), strict=True))
        if unit and effect:
            found.append(
                Rebid(
                    submitted_at=bid.submission.submitted_at,
                    duid=unit.duid,
                    participant=bid.submission.participant_id,
                    region=unit.region,
                    withdrawn_mw=effect.withdrawn_mw,
                    moved_up_mw=effect.moved_up_mw,
                    moved_high_mw=effect.moved_high_mw,
                    is_late=bid.is_late,
                    reason=bid.reason,
                    bid=bid.pk,
                )
            )
    return sorted(found, key=lambda rebid: (rebid.region != region, rebid.submitted_at, rebid.bid))


def _rebids(day: date, service: Service, before: datetime) -> Iterator[tuple[Bid, Bid]]:
    """Each of the day's rebids, after the bid that it replaced. A load's energy bids are not supply."""
    bids = Bid.objects.filter(trading_date=day, series__service=service, submission__submitted_at__lt=before)
    if service == Service.ENERGY:
        bids = bids.exclude(series__direction=Direction.LOAD)
    latest: dict[int, Bid] = {}
    for bid in bids.select_related("series", "submission").order_by("version").iterator():
        if bid.is_rebid and (earlier := latest.get(bid.series_id) or _standing_before(bid)):
            yield earlier, bid
        latest[bid.series_id] = bid


def _standing_before(bid: Bid) -> Bid | None:
    """With no bid of its own, the day had a default bid or else the last day's (NER 3.8.9)."""
    own = Bid.objects.filter(series=bid.series_id, submission__participant=bid.submission.participant_id)
    older = own.filter(trading_date__lt=bid.trading_date, pk__lt=bid.pk).order_by("-trading_date", "-version")
    standing = Q(default_ends_date=None) | Q(default_ends_date__gt=bid.trading_date)
    return older.filter(standing, is_default=True).first() or older.filter(is_default=False).first()


def _offers(bid: Bid, day: date, periods: list[int]) -> Iterator[rules.Offer]:
    ranges, price_cents = bid.ranges_on(day), tuple(bid.referred_cents or bid.price_cents)
    for period in periods:
        held = range_holding(ranges, period)
        yield rules.Offer(price_cents, held.band_mw, held.max_avail_mw) if held else rules.Offer((), (), 0.0)
