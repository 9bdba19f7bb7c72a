"""A year of history, made quickly: the demo runs one whole trading day, and the database copies it backwards."""

from collections.abc import Callable
from datetime import datetime, timedelta

from django.apps import apps
from django.db import connection, models, transaction
from django.db.backends.utils import CursorWrapper

from apps.bulletin.congestion import jobs as congestion
from apps.bulletin.history import jobs as history
from apps.bulletin.history.models import NonScheduledGeneration, Summary
from apps.core import clock, market_time
from apps.dispatch.models import DispatchRun, Flow, Price, RegionDispatch, UnitDispatch
from apps.operations import schedule
from benchmarks.workers import BenchmarkFailed

DAY = timedelta(days=1)
DAYS = 366
DAYS_OF_UNIT_ROWS = 8  # no page reads more of them: longer ranges come from summaries
RUN_IDS_PER_DAY = 100_000


def fill() -> None:
    schedule.run_due("forecasts")
    schedule.run_due("assessments")
    _until_idle(history.run_due)
    _until_idle(congestion.run_due)
    start = _first_whole_day()
    congested = [model for model in apps.get_app_config("congestion").get_models() if _dated_by(model)]
    copied = dict.fromkeys(
        [DispatchRun, Price, RegionDispatch, Flow, NonScheduledGeneration, Summary, *congested], DAYS
    )
    copied[UnitDispatch] = DAYS_OF_UNIT_ROWS
    connection.cursor().execute("PRAGMA journal_mode=MEMORY")  # the log would write every page twice
    connection.cursor().execute("PRAGMA cache_size=-500000")
    with connection.constraint_checks_disabled(), transaction.atomic():
        for model, days in copied.items():
            _copy_backwards(model, start, days)
        _backdate_registers(start - DAYS * DAY)
    connection.close()  # pages are timed on a connection with the usual settings


def _until_idle(job: Callable[[datetime], object]) -> None:
    changes = None
    while changes != connection.connection.total_changes:
        changes = connection.connection.total_changes
        job(clock.now())


def _first_whole_day() -> datetime:
    ends = DispatchRun.objects.order_by("interval_end_at").values_list("interval_end_at", flat=True)
    start = market_time.trading_day_start(market_time.trading_date_of(ends[0] - market_time.INTERVAL) + DAY)
    if not ends.filter(interval_end_at__gt=start + DAY).exists():
        raise BenchmarkFailed("the market must hold a whole trading day, and some of the next")
    return start


def _dated_by(model: type[models.Model]) -> str | None:
    names = {field.name for field in model._meta.concrete_fields}
    return next((name for name in ("interval_end_at", "trading_date") if name in names), None)


def _copy_backwards(model: type[models.Model], start: datetime, days: int) -> None:
    """Replaces whatever came before the day with copies of it. A copied run has a negative id, to keep the order."""
    name, table = _dated_by(model), model._meta.db_table
    if name == "trading_date":
        before, last = (str(market_time.trading_date_at(at)) for at in (start - DAY, start))
    else:
        before, last = (connection.ops.adapt_datetimefield_value(at) for at in (start, start + DAY))
    fields = [
        each for each in model._meta.concrete_fields if model is DispatchRun or each is not model._meta.auto_field
    ]
    names = ", ".join(f'"{field.column}"' for field in fields)
    values = ", ".join(_shifted(model, field) for field in fields)
    with connection.cursor() as cursor:
        if model is DispatchRun:
            _forget_runs(cursor, before)
        cursor.execute(f"DELETE FROM {table} WHERE {name} <= %s", [before])
        cursor.execute(f"CREATE TEMP TABLE one_day AS SELECT * FROM {table} WHERE {name} <= %s", [last])
        statement = f"INSERT INTO {table} ({names}) SELECT {values} FROM one_day, (SELECT %s AS back)"
        cursor.executemany(statement, [[back] for back in range(days, 0, -1)])
        cursor.execute("DROP TABLE one_day")


def _forget_runs(cursor: CursorWrapper, before: str) -> None:
    """Deletes the rows that refer to the runs which are about to be replaced."""
    runs = f"SELECT id FROM {DispatchRun._meta.db_table} WHERE interval_end_at <= %s"
    for model in apps.get_models():
        for field in model._meta.concrete_fields:
            if field.related_model is DispatchRun and model is not DispatchRun:
                cursor.execute(f"DELETE FROM {model._meta.db_table} WHERE {field.column} IN ({runs})", [before])


def _shifted(model: type[models.Model], field: models.Field) -> str:
    column = f'"{field.column}"'
    if field.related_model is DispatchRun or (model is DispatchRun and field.primary_key):
        return f"{column} - back * {RUN_IDS_PER_DAY}"
    if isinstance(field, models.DateField):
        return f"{'datetime' if isinstance(field, models.DateTimeField) else 'date'}({column}, -back || ' days')"
    return column


def _backdate_registers(start: datetime) -> None:
    """The plant and lines of the first day were there all year."""
    for label in ("registration.UnitRegistration", "network.LossFactor", "network.InterconnectorRating"):
        versions = apps.get_model(label).objects
        versions.filter(valid_from_at=versions.earliest("valid_from_at").valid_from_at).update(valid_from_at=start)
