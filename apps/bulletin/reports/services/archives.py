"""Closes a trading day: its bids and targets, the daily archives, and the month so far (NER 3.13.4(p), (q), 3.13.8)."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from apps.bidding import selectors as bidding
from apps.bulletin.reports import selectors
from apps.bulletin.reports.contents import standing
from apps.bulletin.reports.contents.files import BID_TABLES, INTERVAL_TABLES, PRICE_TABLES, UNITS_TABLE
from apps.bulletin.reports.contents.span import Span
from apps.bulletin.reports.models import Publication
from apps.bulletin.reports.services.recording import publish, publish_editions
from apps.bulletin.rules.reports import catalogue
from apps.bulletin.rules.reports.catalogue import ARCHIVES_WITHIN, DAY, PRICED, REPORTS, Kind, calendar_day, midnight
from apps.bulletin.rules.reports.sources import Sources
from apps.core import market_time
from apps.core.frozen import pack
from apps.network import selectors as network
from apps.registration import disclosure
from apps.registration.models import UnitRegistration


def close_next_day(at: datetime) -> bool:
    """Publishes the oldest trading day that is public and whose intervals all have their files, if there is one."""
    day = selectors.next_day_to_close()
    if day is None or not disclosure.is_public(day, at):
        return False
    span = Span(market_time.trading_day_start(day), market_time.trading_day_start(day + DAY))
    if not selectors.of_kind(Kind.SCADA).filter(subject_at__gte=span.end).exists():
        return False
    daily = list(_daily_files(day, span))
    months = {month: _month_span(month, span.end) for month in (day.replace(day=1), (day + DAY).replace(day=1))}
    editions = [file for month, so_far in months.items() for file in _standing_files(month, so_far)]
    with transaction.atomic():
        publish(daily, at=at)
        editions += [archive for kind in REPORTS for archive in _archives_to(kind, day)]
        editions += [file for month, so_far in months.items() for file in _monthly_files(month, so_far)]
        _publish_editions(editions, due_at=disclosure.public_from(day) + ARCHIVES_WITHIN, at=at)
    return True


def take_in_revision(interval_end: datetime, revision: int, *, at: datetime) -> None:
    """Gives a new edition to each archive that holds the interval's prices."""
    day = calendar_day(interval_end)
    holding = selectors.archives().filter(subject_at__lt=interval_end, until_at__gte=interval_end)
    editions = [_archive(Kind(kind), day) for kind in holding.filter(kind__in=PRICED).values_list("kind", flat=True)]
    monthly = holding.filter(kind=Kind.MONTHLY, subject__in=PRICE_TABLES) | holding.filter(kind=Kind.PRICE_AND_DEMAND)
    for file in monthly.values("kind", "name", "subject", "subject_at", "until_at"):
        editions.append(Publication(**file, is_archive=True, revision=revision))
    _publish_editions(editions, due_at=at + ARCHIVES_WITHIN, at=at)


def _publish_editions(files: list[Publication], *, due_at: datetime, at: datetime) -> None:
    for file in files:
        file.due_at = due_at
    publish_editions(files, at=at)


def _daily_files(day: date, span: Span) -> Iterator[Publication]:
    registrations = UnitRegistration.objects.filter(valid_from_at__lt=span.end).exclude(valid_to_at__lte=span.start)
    points = dict(registrations.order_by("valid_from_at").values_list("unit", "connection_point"))
    bids = bidding.bids_in_force(day, duids=list(points)).values_list("pk", flat=True)
    public_at = disclosure.public_from(day)
    for kind, sources in {Kind.UNITS: Sources(points=points), Kind.BIDS: Sources(ids=tuple(bids))}.items():
        yield Publication(
            kind=kind,
            name=catalogue.daily_name(kind, day, catalogue.serial(public_at)),
            subject_at=span.start,
            until_at=span.end,
            packed_sources=pack(sources),
            due_at=public_at + REPORTS[kind].within,
        )


def _archives_to(kind: Kind, last_day: date) -> Iterator[Publication]:
    """One for each calendar day that has files and no archive."""
    newest = selectors.archives().filter(kind=kind).order_by("-subject_at").values_list("until_at", flat=True).first()
    waiting = selectors.kept(selectors.of_kind(kind), kind).filter(subject_at__lte=midnight(last_day + DAY))
    times = (waiting.filter(subject_at__gt=newest) if newest else waiting).values_list("subject_at", flat=True)
    return (_archive(kind, day) for day in sorted(set(map(calendar_day, times))))


def _archive(kind: Kind, day: date) -> Publication:
    """Of an interval's files it holds the latest."""
    start, end = midnight(day), midnight(day + DAY)
    files = selectors.kept(selectors.of_kind(kind), kind).filter(subject_at__gt=start, subject_at__lte=end)
    latest = dict(files.order_by("source", "revision").values_list("source", "pk"))
    return Publication(
        kind=kind,
        is_archive=True,
        name=catalogue.archive_name(kind, day),
        subject_at=start,
        until_at=end,
        source=min(latest, default=0),
        packed_sources=pack(Sources(ids=tuple(latest.values()))),
    )


def _month_span(month: date, public_to: datetime) -> Span:
    return Span(midnight(month), min(midnight(catalogue.next_month(month)), public_to), selectors.last_revision())


def _monthly(table: str, month: date, **makings: Any) -> Publication:
    name = catalogue.monthly_name(table, month)
    return Publication(
        kind=Kind.MONTHLY, is_archive=True, name=name, subject=table, subject_at=midnight(month), **makings
    )


def _standing_files(month: date, span: Span) -> Iterator[Publication]:
    for table, lines in standing.lines_by_table(span).items():
        yield _monthly(table, month, packed_sources=pack(Sources(lines=lines)))


def _monthly_files(month: date, span: Span) -> Iterator[Publication]:
    """Intervals belong to the calendar month, and bids to the month of their trading day."""
    for table in INTERVAL_TABLES:
        yield _monthly(table, month, until_at=span.end, revision=span.revision if table in PRICE_TABLES else 0)
    days_of_targets = selectors.of_kind(Kind.UNITS).filter(until_at__gt=span.start, subject_at__lt=span.end)
    yield _monthly(UNITS_TABLE, month, until_at=span.end, packed_sources=_packed_ids(days_of_targets))
    days_of_bids = selectors.of_kind(Kind.BIDS).filter(subject_at__gt=span.start, subject_at__lt=span.end)
    for table in BID_TABLES if days_of_bids.exists() else ():
        yield _monthly(table, month, packed_sources=_packed_ids(days_of_bids))
    for region in network.region_ids():
        yield Publication(
            kind=Kind.PRICE_AND_DEMAND,
            is_archive=True,
            name=catalogue.price_and_demand_name(region, month),
            subject=region,
            subject_at=span.start,
            until_at=span.end,
            revision=span.revision,
        )


def _packed_ids(files: QuerySet[Publication]) -> bytes:
    return pack(Sources(ids=tuple(files.order_by("subject_at").values_list("pk", flat=True))))
