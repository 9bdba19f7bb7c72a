"""Publishes each run, notice and revised price as it arises. Each function takes a batch, and says how many."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count, groupby
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from apps.bulletin.reports import selectors
from apps.bulletin.reports.models import Publication
from apps.bulletin.reports.services import archives
from apps.bulletin.reports.services.recording import publish
from apps.bulletin.rules.reports import catalogue
from apps.bulletin.rules.reports.catalogue import PER_INTERVAL, PRICED, REPORTS, Kind, serial, timed_name
from apps.core.market_time import INTERVAL, in_market_time
from apps.core.models import Notice
from apps.dispatch.models import DispatchRun, PriceRevision
from apps.dispatch.predispatch.models import Resolution
from apps.dispatch.predispatch.selectors import runs as predispatch
from apps.dispatch.rules.predispatch.periods import half_hour_holding
from apps.pasa.assessments import selectors as pasa
from apps.pasa.rules.adequacy.case import Term

BATCH = 50
LOOK_BACK = 20  # rows can be finished out of the order of their ids
FORECASTS = {Kind.FIVE_MINUTE: Resolution.FIVE_MINUTE, Kind.PREDISPATCH: Resolution.HALF_HOUR}
ASSESSMENTS = {Kind.SHORT_TERM: Term.SHORT, Kind.MEDIUM_TERM: Term.MEDIUM}


def publish_batches(at: datetime) -> list[int]:
    """How many sources of each sort were published. `BATCH` means that more may be waiting."""
    counts = [_intervals(at), _notices(at)]
    counts += [_forecasts(kind, at) for kind in FORECASTS]
    counts += [_assessments(kind, at) for kind in ASSESSMENTS]
    return counts if counts[0] == BATCH else [*counts, _revision(at)]


def _unpublished(rows: QuerySet[Any], kind: Kind, *fields: str) -> list[Any]:
    newest_first = selectors.of_kind(kind).order_by("-source").values_list("source", flat=True)
    recent = list(newest_first[:LOOK_BACK])
    floor = recent[-1] if len(recent) == LOOK_BACK else 0
    waiting = rows.filter(pk__gt=floor).exclude(pk__in=recent).order_by("pk")
    return list(waiting.values_list("pk", *fields)[:BATCH])


def _file(kind: Kind, name: str, source: int, subject_at: datetime, arose_at: datetime) -> Publication:
    due_at = arose_at + REPORTS[kind].within
    return Publication(kind=kind, name=name, source=source, subject_at=subject_at, due_at=due_at)


def _published(files: list[Publication], at: datetime) -> int:
    if files:
        publish(files, at=at)
    return len({file.source for file in files})


def _intervals(at: datetime) -> int:
    runs = _unpublished(DispatchRun.objects.all(), Kind.SCADA, "interval_end_at", "ran_at")
    files = [
        _file(kind, timed_name(kind, end, serial(ran_at)), run, end, end - INTERVAL)
        for run, end, ran_at in runs
        for kind in PER_INTERVAL
    ]
    return _published(files, at)


def _notices(at: datetime) -> int:
    files = [
        _file(Kind.NOTICE, catalogue.notice_name(number, issued_at), number, issued_at, issued_at)
        for number, issued_at in _unpublished(Notice.objects.all(), Kind.NOTICE, "issued_at")
    ]
    return _published(files, at)


def _forecasts(kind: Kind, at: datetime) -> int:
    runs = predispatch.published_runs().filter(resolution=FORECASTS[kind])
    files: dict[str, Publication] = {}
    for run, start_at, ran_at in _unpublished(runs, kind, "start_at", "ran_at"):
        first_end = start_at + INTERVAL if kind == Kind.FIVE_MINUTE else half_hour_holding(start_at + INTERVAL)
        name = next(name for name in _free_names(kind, first_end, ran_at) if name not in files)
        files[name] = _file(kind, name, run, ran_at, ran_at)
    return _published(list(files.values()), at)


def _free_names(kind: Kind, first_end: datetime, ran_at: datetime) -> Iterator[str]:
    """A paused sandbox can make two runs in one second of market time."""
    for seconds in count():
        name = timed_name(kind, first_end, f"{in_market_time(ran_at) + timedelta(seconds=seconds):%Y%m%d%H%M%S}")
        if not Publication.objects.filter(name=name, is_superseded=False).exists():
            yield name


def _assessments(kind: Kind, at: datetime) -> int:
    files = [
        _file(kind, timed_name(kind, run_at, serial(published_at, run)), run, published_at, published_at)
        for run, run_at, published_at in _unpublished(pasa.published(ASSESSMENTS[kind]), kind, "run_at", "published_at")
    ]
    return _published(files, at)


def _revision(at: datetime) -> int:
    """Publishes the oldest act of revision that has no files, for all of its regions at once."""
    waiting = PriceRevision.objects.filter(pk__gt=selectors.last_revision()).order_by("pk")
    rows = list(waiting.values_list("pk", "price__run", "price__interval_end_at", "revised_at", "reason")[:BATCH])
    if not rows:
        return 0
    (run, end, revised_at, _), act = next(groupby(rows, lambda row: row[1:]))
    revision = max(row[0] for row in act)
    version = selectors.of_kind(Kind.DISPATCH).filter(source=run).count()
    if not version:
        return 0  # its interval is published first
    files = [_file(kind, timed_name(kind, end, serial(revised_at, version)), run, end, revised_at) for kind in PRICED]
    for file in files:
        file.revision = revision
    with transaction.atomic():
        publish(files, at=at)
        archives.take_in_revision(end, revision, at=at)
    return 1
