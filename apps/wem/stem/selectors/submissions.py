"""The submissions that apply to a day: a standing one, and over it each dated one for the intervals that it names."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby
from typing import Any, TypeVar

from django.db.models import Q, QuerySet
from msgspec.structs import replace

from apps.wem.facilities import selectors as facilities
from apps.wem.rules.stem import auction, windows
from apps.wem.rules.stem.capability import GENERATORS
from apps.wem.rules.stem.fitting import fitted
from apps.wem.rules.submissions import BilateralRange, BilateralSubmission, Range, StemRange, StemSubmission
from apps.wem.rules.wem_time import DAY, INTERVALS_PER_DAY
from apps.wem.stem.models import Submission, SubmissionKind
from apps.wem.stem.selectors.capability import capabilities_on, facilities_by_participant
from apps.wem.stem.selectors.times import timetable_for

RangeT = TypeVar("RangeT", bound=Range)


def submissions_of(participants: Collection[str]) -> QuerySet[Submission]:
    """Newest first."""
    return Submission.objects.filter(participant__in=participants).select_related("submitted_by").order_by("-pk")


def first_day_of(record: BilateralSubmission | StemSubmission) -> date | None:
    """The first trading day to which it would apply, or None if it names none in the market's life."""
    opening = facilities.opening_date()
    if opening is None or (record.trading_date and record.standing_from):
        return None
    if record.standing_from is None:
        return record.trading_date if record.trading_date and record.trading_date >= opening else None
    day = max(record.standing_from, opening)
    return day if record.weekday is None else day + (record.weekday - day.weekday()) % 7 * DAY


def applying(kind: SubmissionKind, day: date, participant: str | None = None) -> dict[str, list[Submission]]:
    """By participant, in the order in which they are laid over one another."""
    times = timetable_for(day)
    closes_at = times.closes_at if kind == SubmissionKind.STEM else times.bilateral_closes_at
    standing = Q(trading_date=None, standing_from__lte=day) & (Q(weekday=None) | Q(weekday=day.weekday()))
    rows = Submission.objects.filter(standing | Q(trading_date=day), kind=kind, submitted_at__lt=closes_at)
    if participant is not None:
        rows = rows.filter(participant=participant)
    own: dict[str, list[Submission]] = defaultdict(list)
    for row in rows.order_by("participant", "pk"):
        own[row.participant_id].append(row)
    layers = {
        each: [*_standing(rows, closes_at), *(row for row in rows if row.trading_date)] for each, rows in own.items()
    }
    return {each: rows for each, rows in layers.items() if rows}


def sales_on(day: date, participant: str | None = None) -> dict[str, list[BilateralRange | None]]:
    """By seller. One that has no generator that day sells nothing, and one that has left the market buys nothing."""
    held = facilities_by_participant(day)
    return {
        seller: [
            each and replace(each, sales=tuple(sale for sale in each.sales if sale.buyer in held))
            for each in laid_out([row.record for row in rows])
        ]
        for seller, rows in applying(SubmissionKind.BILATERAL, day, participant).items()
        if any(facility.kind in GENERATORS for facility in held.get(seller, ()))
    }


def bilateral_positions(day: date) -> list[dict[str, Decimal]]:
    """Net Bilateral Positions in each interval, by participant. Selling is positive."""
    sales = sales_on(day)
    return [
        auction.net_bilateral({seller: ranges[index] for seller, ranges in sales.items()})
        for index in range(INTERVALS_PER_DAY)
    ]


def curves_on(day: date, participant: str | None = None) -> dict[str, list[StemRange | None]]:
    """As the auction uses them, trimmed to the day's capabilities and price limits."""
    layers = applying(SubmissionKind.STEM, day, participant)
    return trimmed(day, {each: [row.record for row in rows] for each, rows in layers.items()})


def trimmed(day: date, records: dict[str, list[Any]]) -> dict[str, list[StemRange | None]]:
    if not records:
        return {}
    limits, capabilities = facilities.price_limits_on(day), capabilities_on(day, records)
    curves: dict[str, list[StemRange | None]] = {}
    for participant, layers in records.items():
        curves[participant] = []
        for (given, capability), alike in groupby(zip(laid_out(layers), capabilities[participant], strict=True)):
            curves[participant] += [given and fitted(given, capability, limits)] * len(list(alike))
    return curves


def submission_in_force(participant: str, trading_date: date) -> StemSubmission:
    ranges = _joined(curves_on(trading_date, participant).get(participant, []))
    return StemSubmission(participant, tuple(ranges), trading_date=trading_date)


def bilateral_in_force(participant: str, trading_date: date) -> BilateralSubmission:
    ranges = _joined(sales_on(trading_date, participant).get(participant, []))
    return BilateralSubmission(participant, tuple(ranges), trading_date=trading_date)


def laid_out(records: Sequence[Any]) -> list[Any]:
    """The range that holds in each interval, or None. Later records cover earlier ones."""
    day = [None] * INTERVALS_PER_DAY
    for record in records:
        for each in record.ranges:
            day[each.first - 1 : each.last] = [each] * (each.last - each.first + 1)
    return day


def _standing(rows: Sequence[Submission], closes_at: datetime) -> list[Submission]:
    """The newest, if any. Withdrawing one does not bring back one that it had replaced for the same days."""
    newest = {row.weekday: row for row in rows if row.standing_from and not _never_began(row)}
    live = [row for row in newest.values() if row.withdrawn_at is None or row.withdrawn_at >= closes_at]
    return sorted(live, key=lambda row: row.pk)[-1:]


def _never_began(row: Submission) -> bool:
    if row.standing_from is None or row.withdrawn_at is None:
        return False
    times = windows.timetable(row.standing_from)
    first_used_at = times.closes_at if row.kind == SubmissionKind.STEM else times.bilateral_closes_at
    return row.withdrawn_at < first_used_at


def _joined(day: Sequence[RangeT | None]) -> Iterator[RangeT]:
    """Like neighbours as one range."""
    first = 1
    for content, alike in groupby(each and replace(each, first=0, last=0) for each in day):
        count = len(list(alike))
        if content:
            yield replace(content, first=first, last=first + count - 1)
        first += count
