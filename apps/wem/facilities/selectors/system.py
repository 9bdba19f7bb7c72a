"""What System Management supplies: readings, forecasts and excuses."""

from datetime import date, datetime
from typing import NamedTuple

from django.db import connection
from django.db.models import QuerySet

from apps.core.frozen import unpack
from apps.core.models import User
from apps.registration.selectors import visible_participant_ids
from apps.wem.facilities.models import ExcuseVersion, ForecastVersion, ReadingsVersion, SeriesVersion
from apps.wem.facilities.selectors.register import facilities_on
from apps.wem.rules.facilities import series
from apps.wem.rules.results import Excuse
from apps.wem.rules.standing import Readings, SystemForecast

DAYS_KEPT = 8


class Folded(NamedTuple):
    """A day's table as it stood after one version."""

    version: int
    stamp: str
    table: series.Table


NOTHING = Folded(0, "", {})
_kept: dict[tuple[type[SeriesVersion], date], Folded] = {}


def readings_on(day: date) -> dict[str, Readings]:
    """For every facility of `facilities_on`. A value that has not come is None."""
    table = folded(ReadingsVersion, day).table
    return {code: series.as_readings(table.get(code)) for code in facilities_on(day)}


def forecast_on(day: date, known_at: datetime | None = None) -> SystemForecast:
    if known_at is not None and versions_on(ForecastVersion, day).filter(recorded_at__gt=known_at).exists():
        known = versions_on(ForecastVersion, day).filter(recorded_at__lte=known_at)
        rows = [(pk, stamp, bytes(packed)) for pk, stamp, packed in known.values_list("pk", "stamp", "packed")]
        return series.as_forecast(_fold(NOTHING, rows).table)
    return series.as_forecast(folded(ForecastVersion, day).table)


def versions_on(model: type[SeriesVersion], day: date) -> QuerySet[SeriesVersion]:
    return model._default_manager.filter(trading_date=day).order_by("id")


def folded(model: type[SeriesVersion], day: date) -> Folded:
    """Carries on from what this process last read, if that version is still there with the same stamp."""
    kept = _kept.get((model, day), NOTHING)
    rows = _versions_from(kept.version, model, day)
    if rows and rows[0][1] == kept.stamp:
        latest = _fold(kept, rows[1:])
    else:
        latest = _fold(NOTHING, rows if kept is NOTHING else _versions_from(0, model, day))
    if (model, day) not in _kept and len(_kept) >= DAYS_KEPT:
        _kept.clear()
    _kept[model, day] = latest
    return latest


def _versions_from(version: int, model: type[SeriesVersion], day: date) -> list[tuple[int, str, bytes]]:
    """Each interval asks many times, so it goes past the ORM."""
    sql = f"SELECT id, stamp, packed FROM {model._meta.db_table} WHERE trading_date = %s AND id >= %s ORDER BY id"
    with connection.cursor() as cursor:
        cursor.execute(sql, [connection.ops.adapt_datefield_value(day), version])
        return list(cursor.fetchall())


def _fold(start: Folded, rows: list[tuple[int, str, bytes]]) -> Folded:
    for version, stamp, packed in rows:
        start = Folded(version, stamp, series.applied(start.table, unpack(packed, series.Change).values))
    return start


def excuses_on(day: date) -> dict[tuple[str, int], Excuse]:
    """By facility and interval number."""
    latest, sql = {}, f"SELECT * FROM {ExcuseVersion._meta.db_table} WHERE trading_date = %s ORDER BY id"
    for version in ExcuseVersion.objects.raw(sql, [day]):
        for number in range(version.first, version.last + 1):
            latest[version.facility, number] = version.excuse
    return {place: excuse for place, excuse in latest.items() if excuse != Excuse()}


def excuses_for(user: User) -> QuerySet[ExcuseVersion]:
    return ExcuseVersion.objects.filter(participant__in=visible_participant_ids(user)).order_by("-id")
