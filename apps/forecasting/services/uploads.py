"""Stores a file of forecasts, weather, history or availability: all of it, or none."""

from datetime import datetime
from typing import IO

from django.db import transaction

from apps.core.errors import Invalid
from apps.core.files import FileRefused
from apps.core.models import User
from apps.core.tables import DateOrder, Table
from apps.forecasting.models import ForecastKind, Measure
from apps.forecasting.rules import uploads
from apps.forecasting.rules.uploads import Content
from apps.forecasting.services import forecasts, history, plant
from apps.forecasting.services.reporter import Reporter

KINDS = {
    "forecast_mw": ForecastKind.INTERMITTENT,
    "wind_m_per_s": ForecastKind.WIND_SPEED,
    "irradiance_w_per_m2": ForecastKind.IRRADIANCE,
    "poe50_mw": ForecastKind.DEMAND,
    "poe10_mw": ForecastKind.DEMAND_POE10,
    "poe90_mw": ForecastKind.DEMAND_POE90,
    "non_scheduled_mw": ForecastKind.NON_SCHEDULED,
}


def upload(
    content: Content, name: str, stream: IO[bytes], date_order: DateOrder | None = None, *, at: datetime, by: User
) -> int:
    """Gives the number of rows. The file is read before anything is locked."""
    table = uploads.table_of(content, name, stream, date_order)
    store = _store_availability if content == Content.PLANT_AVAILABILITY else _store_series
    store(content, table, at, by)
    return len(table)


def _store_series(content: Content, table: Table, at: datetime, by: User) -> None:
    (subject_column, _), columns = uploads.COLUMNS[content]
    allowed = Reporter(by, at).subjects()
    found = {column: uploads.series_in(table, subject_column, column, allowed) for column in columns}
    with transaction.atomic():
        for column, series in found.items():
            try:
                if content == Content.DEMAND_HISTORY:
                    history.record_history(Measure.DEMAND, series, at=at, by=by)
                elif series:
                    forecasts.record_forecasts(KINDS[column], series, at=at, by=by)
            except Invalid as invalid:
                raise FileRefused(f"{table.name}, {column}: {invalid.problems[0].message}") from None


def _store_availability(content: Content, table: Table, at: datetime, by: User) -> None:
    rows, farms = list(table), Reporter(by, at).farms()
    entries = [
        plant.Availability(
            uploads.subject_in(row, "duid", farms),
            row.instant("from"),
            row.instant("to"),
            float(row.number("available_mw")),
        )
        for row in rows
    ]
    try:
        plant.submit_availability(entries, at=at, by=by)
    except Invalid as invalid:
        _, index, field = invalid.problems[0].source.split(".")
        raise rows[int(index)].refusal(field.removesuffix("_at"), invalid.problems[0].message) from None
