"""Writes bids as new versions."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

import msgspec
from django.db.models import Max, Q, QuerySet

from apps.bidding.models import Bid, BidSeries, Submission
from apps.bidding.rules.bids import BidDraft, Explanation, to_cents
from apps.bidding.services.judging import Judged
from apps.registration.models import Unit

BIDS_PER_INSERT = 200


def lock_units(duids: Sequence[str]) -> None:
    """A unit that is changing hands has two participants, whose versions are numbered in one sequence."""
    list(Unit.objects.filter(duid__in=duids).order_by("duid").select_for_update(no_key=True).values_list("duid"))


def new_versions(judged: Sequence[Judged], submission: Submission) -> list[Bid]:
    """Unsaved rows, each numbered after the last version of its series and day."""
    drafts = [bid.draft for bid in judged]
    series_ids = _series_ids(drafts)
    held = Bid.objects.filter(series__in=series_ids.values(), trading_date__in={draft.trading_date for draft in drafts})
    last_versions = held.values_list("series", "trading_date").annotate(last=Max("version"))
    versions = {(series_id, day): last for series_id, day, last in last_versions}
    rows = []
    for bid in judged:
        key = (series_ids[bid.draft.duid, bid.draft.service, bid.draft.direction], bid.draft.trading_date)
        versions[key] = versions.get(key, 0) + 1
        rows.append(_row(bid, key[0], versions[key], submission))
    return rows


def save(rows: Sequence[Bid]) -> None:
    """A new default ends those before it. Of several sent together, each lasts until the next starts."""
    Bid.objects.bulk_create([row for row in rows if not row.is_default], batch_size=BIDS_PER_INSERT)
    for row in sorted((row for row in rows if row.is_default), key=lambda row: row.trading_date):
        earlier = Bid.objects.filter(series=row.series_id, submission__participant=row.submission.participant_id)
        end_defaults(earlier, row.trading_date)
        row.save()


def end_defaults(bids: QuerySet[Bid], ends_date: date) -> int:
    standing = bids.filter(Q(default_ends_date=None) | Q(default_ends_date__gt=ends_date), is_default=True)
    return standing.update(default_ends_date=ends_date)


def _series_ids(drafts: Sequence[BidDraft]) -> dict[tuple[str, str, str], int]:
    wanted = dict.fromkeys((draft.duid, draft.service.value, draft.direction.value) for draft in drafts)
    held = BidSeries.objects.filter(unit__in={draft.duid for draft in drafts})
    ids = {(series.unit_id, series.service, series.direction): series.pk for series in held}
    missing = [key for key in wanted if key not in ids]
    added = BidSeries.objects.bulk_create(
        BidSeries(unit_id=duid, service=service, direction=direction) for duid, service, direction in missing
    )
    return ids | {key: series.pk for key, series in zip(missing, added, strict=True)}


def _row(judged: Judged, series_id: int, version: int, submission: Submission) -> Bid:
    draft = judged.draft
    explanation = draft.explanation or Explanation("")
    return Bid(
        series_id=series_id,
        submission=submission,
        trading_date=draft.trading_date,
        version=version,
        price_cents=_cents(draft.prices),
        referred_cents=_cents(judged.referred_prices),
        ranges=msgspec.to_builtins(draft.ranges),
        sent_ranges=msgspec.to_builtins(judged.sent_ranges),
        fast_start=msgspec.to_builtins(draft.fast_start),
        daily_energy_mwh=draft.daily_energy_mwh,
        is_default=draft.is_default,
        is_rebid=judged.is_rebid,
        is_late=judged.is_late,
        reason=explanation.reason.strip(),
        event_at=explanation.event_at,
        aware_at=explanation.aware_at,
        decision_at=explanation.decision_at,
        category=explanation.category.strip().upper(),
        conditions=explanation.conditions.strip(),
    )


def _cents(prices: Sequence[Decimal]) -> list[int]:
    return [int(to_cents(price) * 100) for price in prices]
