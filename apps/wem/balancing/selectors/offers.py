"""Submissions, and the offers that they put in force. The caches are keyed by content, so none can go stale."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache

from django.db.models import QuerySet
from msgspec.structs import replace

from apps.core.frozen import unpack
from apps.wem.balancing.models import Submission
from apps.wem.balancing.selectors.direct import packed_submissions
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time
from apps.wem.rules.balancing import cautions, gates
from apps.wem.rules.balancing.gates import Lodged
from apps.wem.rules.balancing.order import Placed, Terms, place
from apps.wem.rules.submissions import BalancingRange, BalancingSubmission

Offers = list[BalancingRange | None]
PlacedDay = tuple[tuple[Placed, ...], ...]


@dataclass(frozen=True)
class Cutoff:
    """What a forecast saw: the submissions up to one, and the withdrawals up to a time."""

    last_submission: int
    at: datetime


def submissions(participants: Collection[str]) -> QuerySet[Submission]:
    """Newest first."""
    return Submission.objects.filter(participant__in=participants).select_related("made_by").order_by("-id")


def offers_on(day: date) -> dict[str, Offers]:
    """For every Balancing Facility."""
    registered = facilities.balancing_facilities_on(day)
    packed = packed_submissions(day, registered)
    return {code: list(_in_force(packed.get(code, ()), day)) for code in registered}


def offers_of(facility: str, day: date) -> Offers:
    packed = packed_submissions(day, facilities.balancing_facilities_on(day), facility=facility)
    return list(_in_force(packed.get(facility, ()), day))


def last_made_at(facility: str, day: date) -> datetime | None:
    """When the latest submission that bears on a day was made."""
    packed = packed_submissions(day, facilities.balancing_facilities_on(day), facility=facility).get(facility)
    return _lodged(packed[-1]).made_at if packed else None


def submission_in_force(facility: str, trading_date: date) -> BalancingSubmission:
    """The day as one record, with like neighbours joined."""
    ranges: list[BalancingRange] = []
    for number, offer in enumerate(offers_of(facility, trading_date), start=1):
        if offer is None:
            continue
        if ranges and ranges[-1] == replace(offer, first=ranges[-1].first, last=number - 1):
            ranges[-1] = replace(ranges[-1], last=number)
        else:
            ranges.append(replace(offer, first=number, last=number))
    return BalancingSubmission(facility, tuple(ranges), trading_date=trading_date)


def placed_on(day: date, cutoff: Cutoff | None = None) -> PlacedDay:
    """For each interval, every offer ready to be ranked."""
    registered = facilities.balancing_facilities_on(day)
    packed = packed_submissions(day, registered, up_to=cutoff.last_submission if cutoff else None)
    offering = [held for code, held in registered.items() if code in packed]
    if not offering:
        return ((),) * wem_time.INTERVALS_PER_DAY
    ranks, limits = facilities.daily_ranks(day, packed), facilities.price_limits_on(day)
    return _placed(tuple((Terms(held, ranks[held.code], limits), packed[held.code]) for held in offering), day, cutoff)


def horizon_days(at: datetime) -> list[date]:
    """The market's trading days that have an interval still to begin in the Balancing Horizon."""
    today, opening = wem_time.trading_date_at(at), facilities.opening_date()
    days = [day for day in (today, today + wem_time.DAY) if opening and day >= opening and cautions.to_come(day, at)]
    return [day for day in days if wem_time.day_start(day) < wem_time.horizon_end(at)]


def gaps(at: datetime) -> list[tuple[str, date, list[int]]]:
    """Each facility and day with intervals in the horizon that have no submission (7A.2.1)."""
    return [
        (code, day, numbers)
        for day in horizon_days(at)
        for code, offers in sorted(offers_on(day).items())
        if (numbers := cautions.missing(offers, day, at))
    ]


@lru_cache(maxsize=8)
def _placed(entries: tuple[tuple[Terms, tuple[bytes, ...]], ...], day: date, cutoff: Cutoff | None) -> PlacedDay:
    ladders = [_ladder(terms, packed, day, cutoff) for terms, packed in entries]
    return tuple(tuple(filter(None, column)) for column in zip(*ladders, strict=True))


@lru_cache(maxsize=1024)
def _lodged(packed: bytes) -> Lodged:
    return unpack(packed, Lodged)


@lru_cache(maxsize=512)
def _in_force(packed: tuple[bytes, ...], day: date, cutoff: Cutoff | None = None) -> tuple[BalancingRange | None, ...]:
    return tuple(gates.in_force([_as_at(_lodged(each), cutoff) for each in packed], day))


def _as_at(lodged: Lodged, cutoff: Cutoff | None) -> Lodged:
    if cutoff is None:
        return lodged
    seen = [each for each in lodged.endings if each.at <= cutoff.at and each.replaced_by <= cutoff.last_submission]
    return replace(lodged, endings=tuple(seen))


@lru_cache(maxsize=512)
def _ladder(terms: Terms, packed: tuple[bytes, ...], day: date, cutoff: Cutoff | None) -> tuple[Placed | None, ...]:
    offers = _in_force(packed, day, cutoff)
    distinct = {id(offer): offer for offer in offers if offer}
    placed = {key: place(terms, offer) for key, offer in distinct.items()}
    return tuple(placed.get(id(offer)) for offer in offers)
