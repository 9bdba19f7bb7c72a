"""A day's readings or forecasts, kept as the changes that built them up."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.wem.rules.standing import Readings, Series, SystemForecast
from apps.wem.rules.wem_time import INTERVALS_PER_DAY

UNKNOWN: Series = (None,) * INTERVALS_PER_DAY
NO_READINGS = Readings(UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN)
READING_FIELDS = Readings.__struct_fields__
SYSTEM = ""  # the subject of a forecast for the whole system
SYSTEM_FIELDS = ("load_mw", "lfas_up_mw", "lfas_down_mw")
SUBJECT_FIELDS = ("non_scheduled_mw", "ancillary_mwh")

Values = dict[str, dict[str, dict[int, Decimal]]]  # by subject, field and interval number
GivenValues = Mapping[str, Mapping[str, Mapping[int, Decimal | None]]]
Table = dict[str, dict[str, Series]]  # by subject and field


class Change(Frozen, frozen=True):
    """`replaced` holds the earlier value of each that was corrected."""

    values: Values
    replaced: Values = {}


def cells(values: GivenValues) -> Iterator[tuple[str, str, int, Decimal]]:
    for subject, fields in values.items():
        for field, by_number in fields.items():
            for number, value in by_number.items():
                if value is not None:
                    yield subject, field, number, value


def put(values: Values, subject: str, field: str, number: int, value: Decimal) -> None:
    values.setdefault(subject, {}).setdefault(field, {})[number] = value


def change_to(table: Table, given: GivenValues) -> Change:
    """Leaves out what the table already says."""
    change = Change({}, {})
    for subject, field, number, value in cells(given):
        held = table.get(subject, {}).get(field, UNKNOWN)[number - 1]
        if held != value:
            put(change.values, subject, field, number, value if isinstance(value, Decimal) else Decimal(str(value)))
            if held is not None:
                put(change.replaced, subject, field, number, held)
    return change


def applied(table: Table, values: Values) -> Table:
    updated = dict(table)
    for subject, fields in values.items():
        row = updated[subject] = dict(table.get(subject, {}))
        for field, by_number in fields.items():
            series = list(row.get(field, UNKNOWN))
            for number, value in by_number.items():
                series[number - 1] = value
            row[field] = tuple(series)
    return updated


def as_readings(row: dict[str, Series] | None) -> Readings:
    return Readings(*(row.get(field, UNKNOWN) for field in READING_FIELDS)) if row else NO_READINGS


def as_forecast(table: Table) -> SystemForecast:
    system = table.get(SYSTEM, {})
    return SystemForecast(
        load_mw=system.get("load_mw", UNKNOWN),
        non_scheduled_mw=_by_subject(table, "non_scheduled_mw"),
        lfas_up_mw=system.get("lfas_up_mw", UNKNOWN),
        lfas_down_mw=system.get("lfas_down_mw", UNKNOWN),
        ancillary_mwh=_by_subject(table, "ancillary_mwh"),
    )


def forecast_values(forecast: SystemForecast) -> Values:
    values: Values = {SYSTEM: {field: _numbered(getattr(forecast, field)) for field in SYSTEM_FIELDS}}
    for field in SUBJECT_FIELDS:
        for subject, series in (getattr(forecast, field) or {}).items():
            values.setdefault(subject, {})[field] = _numbered(series)
    return values


def _by_subject(table: Table, field: str) -> dict[str, Series]:
    return {subject: row[field] for subject, row in table.items() if field in row}


def _numbered(series: Series | None) -> dict[int, Decimal]:
    return {number: value for number, value in enumerate(series or (), 1) if value is not None}
