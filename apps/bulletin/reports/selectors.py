"""What has been published."""

from datetime import date

from django.db import connection
from django.db.models import Exists, OuterRef, QuerySet, Subquery

from apps.bulletin.reports.models import Publication
from apps.bulletin.rules.reports.catalogue import Kind
from apps.core import market_time
from apps.core.models import Notice
from apps.dispatch.models import DispatchRun, PriceRevision
from apps.dispatch.predispatch.models import PredispatchRun, Status
from apps.pasa.assessments.models import Assessment, RunState

PRUNED_RUNS: dict[str, type[PredispatchRun] | type[Assessment]] = {
    Kind.FIVE_MINUTE: PredispatchRun,
    Kind.PREDISPATCH: PredispatchRun,
    Kind.SHORT_TERM: Assessment,
    Kind.MEDIUM_TERM: Assessment,
}


def publications() -> QuerySet[Publication]:
    """Every edition, the newest first."""
    return Publication.objects.defer("packed_sources").order_by("-id")


def of_kind(kind: Kind) -> QuerySet[Publication]:
    """A report's files, without its archives."""
    return Publication.objects.filter(kind=kind, is_archive=False)


def archives() -> QuerySet[Publication]:
    """The current edition of each."""
    return Publication.objects.filter(is_archive=True, is_superseded=False)


def kept(files: QuerySet[Publication], kind: str) -> QuerySet[Publication]:
    """A forecast's file lasts as long as its run, and its daily archive as long as the day's first run."""
    if kind not in PRUNED_RUNS:
        return files
    runs = PRUNED_RUNS[kind].objects.order_by("pk").values("pk")
    return files.filter(Exists(runs.filter(pk=OuterRef("source"))), source__gte=Subquery(runs[:1]))


def last_revision() -> int:
    """The last price revision that has its files."""
    revised = Publication.objects.filter(revision__gt=0).order_by("-revision")
    return revised.values_list("revision", flat=True).first() or 0


def next_day_to_close() -> date | None:
    """The first trading day with a dispatch run whose bids and targets are not yet published."""
    closed_to = of_kind(Kind.UNITS).order_by("-subject_at").values_list("until_at", flat=True).first()
    runs = DispatchRun.objects.filter(interval_end_at__gt=closed_to) if closed_to else DispatchRun.objects.all()
    first = runs.order_by("interval_end_at").values_list("interval_end_at", flat=True).first()
    return market_time.trading_date_of(first) if first else None


def marks() -> tuple[object, ...]:
    """Numbers of which one moves whenever there is something new to publish. As SQL it is one quick query."""
    growing = (Publication, DispatchRun, PriceRevision, Notice, PredispatchRun, Assessment)
    parts = [f"SELECT MAX({model._meta.pk.column}) FROM {model._meta.db_table}" for model in growing]
    parts.append(f"SELECT COUNT(*) FROM {PredispatchRun._meta.db_table} WHERE status = %s")
    parts.append(f"SELECT COUNT(*) FROM {Assessment._meta.db_table} WHERE state = %s")
    with connection.cursor() as cursor:
        cursor.execute("SELECT " + ", ".join(f"({part})" for part in parts), [Status.WAITING, RunState.PUBLISHED])
        return tuple(cursor.fetchone())
