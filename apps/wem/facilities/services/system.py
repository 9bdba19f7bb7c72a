"""Readings and forecasts. A delivery is stored whole or not at all, as what it changed."""

import hashlib
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from itertools import islice

from apps.core import audit
from apps.core.errors import Problem
from apps.core.frozen import pack
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration.acting import check_operator
from apps.registration.models import Participant
from apps.wem.facilities.models import ForecastVersion, ReadingsVersion, SeriesVersion
from apps.wem.facilities.selectors.market import required_opening
from apps.wem.facilities.selectors.register import facilities_on
from apps.wem.facilities.selectors.system import folded
from apps.wem.facilities.services.market import refuse_any
from apps.wem.rules.facilities import deliveries, series
from apps.wem.rules.standing import SystemForecast

MOST_PROBLEMS = 50


@one_at_a_time()
def record_readings(day: date, values: series.GivenValues, *, at: datetime, by: User | None) -> series.Change:
    """`values` is by facility, field of `Readings` and interval number. A fault's source is that path."""
    check_operator(by)
    _refuse(_reading_problems(day, values, at if by else None))
    return _store(ReadingsVersion, "wem_readings.recorded", day, values, at=at, by=by)


def set_forecast(day: date, forecast: SystemForecast, *, at: datetime, by: User | None) -> series.Change:
    """None keeps what was there."""
    return record_forecast(day, series.forecast_values(forecast), at=at, by=by)


@one_at_a_time()
def record_forecast(day: date, values: series.GivenValues, *, at: datetime, by: User | None) -> series.Change:
    """`values` is by subject, field of `SystemForecast` and interval number. Repeating a value is never late."""
    check_operator(by)
    required_opening()
    _refuse(_forecast_problems(day, values, at if by else None))
    return _store(ForecastVersion, "wem_forecast.recorded", day, values, at=at, by=by)


def _refuse(problems: Iterable[Problem]) -> None:
    refuse_any(list(islice(problems, MOST_PROBLEMS)))


def _reading_problems(day: date, values: series.GivenValues, sent_at: datetime | None) -> Iterator[Problem]:
    facilities = facilities_on(day)
    for code, field, number, value in series.cells(values):
        facility = facilities.get(code)
        fault = deliveries.reading_fault(field, number) if facility else f'"{code[:40]}" is not registered on {day}.'
        if facility and sent_at and not fault:
            fault = deliveries.early_reading(day, field, number, sent_at)
            fault = fault or deliveries.implausible_reading(facility, field, value)
        if fault:
            yield Problem(f"{code}.{field}.{number}", fault)


def _forecast_problems(day: date, values: series.GivenValues, sent_at: datetime | None) -> Iterator[Problem]:
    facilities = facilities_on(day)
    named = [subject for subject, fields in values.items() if "ancillary_mwh" in fields]
    participants = set(Participant.objects.filter(id__in=named).values_list("id", flat=True)) if named else set()
    held = folded(ForecastVersion, day).table if sent_at else {}
    for subject, field, number, value in series.cells(values):
        fault = deliveries.number_fault(number)
        if fault := fault or deliveries.forecast_fault(subject, field, value, facilities, participants):
            yield Problem(f"{subject}.{field}.{number}", fault)
        elif sent_at and value != held.get(subject, {}).get(field, series.UNKNOWN)[number - 1]:
            clause = "WEM 7B.1.5" if field.startswith("lfas") else ""
            if late := deliveries.late_forecast(day, field, number, sent_at):
                yield Problem(f"{subject}.{field}.{number}", late, clause)


def _store(
    model: type[SeriesVersion], action: str, day: date, values: series.GivenValues, *, at: datetime, by: User | None
) -> series.Change:
    held = folded(model, day)
    change = series.change_to(held.table, values)
    if not change.values:
        return change
    packed = pack(change)
    corrections = sum(1 for _ in series.cells(change.replaced))
    version = model._default_manager.create(
        trading_date=day,
        stamp=hashlib.blake2b(held.stamp.encode() + packed, digest_size=16).hexdigest(),
        packed=packed,
        corrections=corrections,
        recorded_at=at,
        recorded_by=by,
    )
    if by:
        audit.record(action, day, at=at, by=by, version=version.pk, stamp=version.stamp, corrections=corrections)
    return change
