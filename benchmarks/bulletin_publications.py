"""What a year would have published: summaries of bids, reliability studies, a document, and copies of a day's files."""

from datetime import datetime

from django.db import connection, transaction
from django.db.models import Q, QuerySet

from apps.bulletin.bids import jobs as bids
from apps.bulletin.documents import services as documents
from apps.bulletin.documents.models import Category
from apps.bulletin.reports import jobs as reports
from apps.bulletin.reports import selectors
from apps.bulletin.reports.models import Publication
from apps.bulletin.rules.reports.catalogue import DAY, PER_INTERVAL, Kind, midnight
from apps.core import clock, market_time
from apps.pasa.reliability import services as reliability
from apps.registration import disclosure
from benchmarks.bulletin_year import DAYS

MONTHS = 12
TIMES = ("subject_at", "until_at", "due_at", "published_at")
MONTHLY = (Kind.MONTHLY, Kind.PRICE_AND_DEMAND)


def fill() -> None:
    now = clock.now()
    while bids.run_due(now):
        pass
    reliability.run_due(now)
    attached = documents.File("procedure.txt", b"A line of a procedure.\n" * 5000)
    draft = documents.Draft("A procedure", Category.PROCEDURE, text="A paragraph.\n\n" * 500, file=attached)
    documents.publish(draft, key="benchmark", at=now, by=None)

    day = disclosure.last_public_date(now)
    start = market_time.trading_day_start(day)
    _publish_from(start, now)
    of_intervals = Q(kind__in=PER_INTERVAL, is_archive=False, subject_at__gt=start, subject_at__lte=start + DAY)
    of_the_day = Q(subject_at=start, kind__in=(Kind.UNITS, Kind.BIDS)) | Q(subject_at=midnight(day), is_archive=True)
    files = Publication.objects.filter(is_superseded=False)
    with transaction.atomic():
        _copy_backwards(files.filter(of_intervals | of_the_day).exclude(kind__in=MONTHLY), DAYS, "days")
        _copy_backwards(files.filter(kind__in=MONTHLY, subject_at=midnight(day.replace(day=1))), MONTHS, "months")


def _publish_from(start: datetime, now: datetime) -> None:
    """A marker says that the days before are closed, or the job would work through each of the copied ones."""
    marker = Publication.objects.create(
        kind=Kind.UNITS, name="marker", subject_at=start - DAY, until_at=start, due_at=start, published_at=start
    )
    while reports.run_due(now):
        pass
    selectors.of_kind(Kind.UNITS).filter(pk=marker.pk).delete()


def _copy_backwards(files: QuerySet[Publication], steps: int, unit: str) -> None:
    """A copy is there to be listed: it has its original's name with a number added. Months turn in market time."""
    table = Publication._meta.db_table
    values = {field.column: field.column for field in Publication._meta.concrete_fields if not field.primary_key}
    values |= {time: f"datetime({time}, '+10 hours', -back || ' {unit}', '-10 hours')" for time in TIMES}
    values["name"] = "replace(name, '.', '_' || back || '.')"
    ids = ", ".join(map(str, files.values_list("pk", flat=True)))
    statement = (
        f"INSERT INTO {table} ({', '.join(values)}) SELECT {', '.join(values.values())} "
        f"FROM {table}, (SELECT %s AS back) WHERE id IN ({ids})"
    )
    with connection.cursor() as cursor:
        cursor.executemany(statement, [[back] for back in range(steps, 0, -1)])
