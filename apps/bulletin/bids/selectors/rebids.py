"""A day's rebids and inflexibility. A bid counts for the day that it is for, whenever it was lodged."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, datetime

from django.db.models import BigIntegerField, OuterRef, Q, Subquery
from django.db.models.functions import Coalesce

from apps.bidding.models import Bid, Method
from apps.bulletin.rules.bids import changes
from apps.bulletin.rules.bids.records import FinalBid, InflexibleSpell, PublishedRebid
from apps.core.market_time import INTERVAL, in_market_time, period_end, trading_day_start
from apps.core.products import Service
from apps.registration.rules.units import RegisteredUnit


def offered(bid: Bid, unit: RegisteredUnit) -> tuple[str, str, str, str, str, str]:
    """The fields of `records.Offered`."""
    series = bid.series
    return unit.duid, bid.submission.participant_id, unit.region, unit.fuel.value, series.service, series.direction


def rebids_on(day: date, service: Service, units: Mapping[str, RegisteredUnit]) -> list[PublishedRebid]:
    made = Bid.objects.filter(series__service=service, trading_date=day, is_rebid=True)
    rebids = list(made.annotate(replaced=_replaced(day)).select_related("series", "submission").order_by("pk"))
    earlier = Bid.objects.in_bulk([rebid.replaced for rebid in rebids if rebid.replaced])
    return [
        _rebid(rebid, earlier.get(rebid.replaced), units[rebid.series.unit_id], day)
        for rebid in rebids
        if rebid.series.unit_id in units
    ]


def inflexible_on(day: date, bids: Sequence[FinalBid]) -> list[InflexibleSpell]:
    """Fixed loading never rolls over, so only the day's own versions are read."""
    own_day = Bid.objects.filter(series__service=Service.ENERGY, trading_date=day)
    fixing = own_day.filter(ranges__icontains="fixed_load_mw").values("series")
    versions = defaultdict(list)
    for version in own_day.filter(series__in=fixing).select_related("series", "submission").order_by("version"):
        versions[version.series.unit_id, version.series.direction, version.submission.participant_id].append(version)
    spells = []
    for bid in bids:
        history = [_version(version, day) for version in versions[bid.unit, bid.side, bid.participant]]
        for spell in changes.inflexible_spells(history) if history and bid.bid_date == day else ():
            first, last = max(spell.first, bid.first_period), min(spell.last, bid.last_period)
            if first <= last:
                names = (bid.unit, bid.participant, bid.region, bid.fuel, bid.service, bid.side)
                ends = period_end(day, first), period_end(day, last)
                spells.append(InflexibleSpell(*names, *ends, spell.mw, spell.text))
    return spells


def late_starts(day: date, service: Service) -> dict[tuple[str, str, str], int]:
    """By unit, side and participant, the first period of a unit that had no bid at all when the day began."""
    lodged = Bid.objects.filter(
        series__service=service, trading_date=day, submission__submitted_at__gt=trading_day_start(day)
    )
    firsts = lodged.exclude(submission__method=Method.ARCHIVE).annotate(replaced=_replaced(day)).filter(replaced=None)
    rows = firsts.values_list(
        "series__unit", "series__direction", "submission__participant", "submission__submitted_at"
    )
    return {(duid, side, participant): first_period_from(day, at) for duid, side, participant, at in rows}


def first_period_from(day: date, at: datetime) -> int:
    """The first period that starts at or after an instant."""
    return math.ceil((at - trading_day_start(day)) / INTERVAL) + 1


def _replaced(day: date) -> Coalesce:
    """The id of the bid that was in force when a rebid arrived, chosen as `bids_in_force` chooses."""
    earlier = Bid.objects.filter(
        series=OuterRef("series"),
        submission__participant=OuterRef("submission__participant"),
        pk__lt=OuterRef("pk"),
        trading_date__lte=day,
    )
    stands = Q(default_ends_date=None) | Q(default_ends_date__gt=day)
    for_the_day = earlier.filter(Q(trading_date=day, is_default=False) | Q(stands, is_default=True)).order_by("-pk")
    rolled_over = earlier.filter(is_default=False).order_by("-trading_date", "-version")
    ids = (Subquery(bids.values("pk")[:1]) for bids in (for_the_day, rolled_over))
    return Coalesce(*ids, output_field=BigIntegerField())


def _rebid(rebid: Bid, replaced: Bid | None, unit: RegisteredUnit, day: date) -> PublishedRebid:
    words: tuple[str, ...] = ("The unit's first bid",)
    spells: list[changes.Spell] = []
    if replaced:
        before, after = _version(replaced, day), _version(rebid, day)
        spells = changes.changed_spells(before, after)
        words = changes.in_words(before, after, spells, day)
    return PublishedRebid(
        *offered(rebid, unit),
        submitted_at=in_market_time(rebid.submission.submitted_at),
        version=rebid.version,
        reason=rebid.reason,
        category=rebid.category,
        event_at=in_market_time(rebid.event_at) if rebid.event_at else None,
        is_late=rebid.is_late,
        first_changed_interval=period_end(day, spells[0].first) if spells else None,
        changes=words,
    )


def _version(bid: Bid, day: date) -> changes.Version:
    prices = tuple(map(float, bid.prices))
    return changes.Version(prices, bid.ranges_on(day), bid.reason, bid.profile, bid.daily_energy_mwh)
