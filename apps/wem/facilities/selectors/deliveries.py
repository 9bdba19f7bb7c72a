"""Readings and forecasts as pages and the API list them. A user sees only their own facilities' readings."""

from collections.abc import Collection
from datetime import date, datetime
from typing import Any

from apps.core.models import User
from apps.registration.selectors import visible_participant_ids
from apps.wem.facilities.models import ForecastVersion, ReadingsVersion, SeriesVersion
from apps.wem.facilities.selectors.register import facilities_on
from apps.wem.facilities.selectors.system import folded, readings_on, versions_on
from apps.wem.rules.facilities import deliveries, feeds, series
from apps.wem.rules.standing import Facility

Rows = list[dict[str, Any]]


def facilities_for(user: User, day: date) -> dict[str, Facility]:
    visible = visible_participant_ids(user)
    return {code: facility for code, facility in facilities_on(day).items() if facility.participant in visible}


def reading_rows(day: date, codes: Collection[str]) -> Rows:
    table = folded(ReadingsVersion, day).table
    return list(feeds.rows_of(feeds.READINGS, day, {code: table[code] for code in codes if code in table}))


def forecast_rows(day: date) -> Rows:
    return list(feeds.rows_of(feeds.FORECASTS, day, folded(ForecastVersion, day).table))


def missing_rows(day: date, facilities: dict[str, Facility], at: datetime) -> Rows:
    readings = readings_on(day)
    return [
        {"facility": code, "reading": field, "count": len(numbers), "intervals": deliveries.runs_of(numbers)}
        for code, facility in facilities.items()
        for field, numbers in deliveries.missing_readings(facility, readings[code], day, at).items()
    ]


def corrections(model: type[SeriesVersion], day: date, subjects: Collection[str] | None = None) -> Rows:
    """Each value that replaced another, newest first."""
    return [
        {
            "recorded_at": version.recorded_at,
            "subject": subject,
            "field": field,
            "interval_number": number,
            "was": was,
            "became": version.change.values[subject][field][number],
        }
        for version in versions_on(model, day).filter(corrections__gt=0).reverse()
        for subject, field, number, was in series.cells(version.change.replaced)
        if subjects is None or subject in subjects
    ]
