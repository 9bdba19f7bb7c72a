"""Readings and forecasts as rows, which is how files, forms and the API give them."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import IO, NamedTuple

from apps.core import files
from apps.core.files import MEGABYTE, FileRefused, Limits
from apps.core.tables import DateOrder, Row, read_table
from apps.core.tables.reading import plain
from apps.wem.rules import wem_time
from apps.wem.rules.facilities import series

LIMITS = Limits(file_bytes=8 * MEGABYTE, total_bytes=8 * MEGABYTE, members=1)
MOST_ROWS = 100_000
MOST_DAYS = 31
PLACES = 6
KEYS = ("trading_date", "interval_number")
NOT_NEEDED = ("interval_start", "trading_interval", "participant_code", "extracted_at")
ALIASES = {
    "date": "trading_date",
    "trading day": "trading_date",
    "interval": "interval_number",
    "Facility Code": "facility",
    "EOI Quantity (MW)": "end_mw",
    "Energy Generated (MWh)": "scada_mwh",
    "Load Forecast (MW)": "load_mw",
}
LABELS = {
    "start_mw": "SCADA at the start, MW",
    "end_mw": "SCADA at the end, MW",
    "scada_mwh": "SCADA energy, MWh",
    "metered_mwh": "Metered, MWh",
    "potential_mwh": "Potential, MWh",
    "load_mw": "Load, MW",
    "lfas_up_mw": "LFAS up, MW",
    "lfas_down_mw": "LFAS down, MW",
    "non_scheduled_mw": "Non-scheduled output, MW",
    "ancillary_mwh": "Ancillary energy, MWh",
}


class Feed(NamedTuple):
    subject: str  # the name of the column that says what a row is about
    needs_subject: bool
    fields: tuple[str, ...]


READINGS = Feed("facility", True, series.READING_FIELDS)
FORECASTS = Feed("subject", False, series.SYSTEM_FIELDS + series.SUBJECT_FIELDS)


class Line(NamedTuple):
    """`place` is where the user wrote it, ready for the name of a field to follow."""

    place: str
    day: date
    number: int
    subject: str
    values: dict[str, Decimal]


def read_file(
    feed: Feed, name: str, stream: IO[bytes], date_order: DateOrder | None = None
) -> tuple[list[Line], list[str]]:
    """The lines, and the headings of any columns that were not understood."""
    (file,) = files.read_stream(name, stream, LIMITS)
    required = (*KEYS, feed.subject) if feed.needs_subject else KEYS
    table = read_table(file, required, aliases=ALIASES, date_order=date_order)
    fields = [field for field in feed.fields if table.has(field)]
    if not fields:
        raise FileRefused(f"{table.name}: has none of the columns {', '.join(feed.fields)}")
    if not 0 < len(table) <= MOST_ROWS:
        raise FileRefused(f"{table.name}: must have 1 to {MOST_ROWS:,} rows under its header")
    known = set(map(plain, (*KEYS, *NOT_NEEDED, feed.subject, *fields)))
    return [_line(feed, fields, row) for row in table], [name[:40] for name in table.columns if name not in known]


def _line(feed: Feed, fields: list[str], row: Row) -> Line:
    number = row.number("interval_number")
    if number not in wem_time.NUMBERS:
        raise row.refusal("interval_number", f"intervals are numbered 1 to 48, not {number}")
    if any(row.cells[max(row.table.columns.values()) + 1 :]):
        raise row.refusal(fields[-1], "the row has more cells than the header has columns")
    subject = row.text(feed.subject) if feed.needs_subject else row.raw(feed.subject)
    values = {field: _rounded(row.number(field)) for field in fields if row.raw(field)}
    return Line(f"{row.table.name}, line {row.line}, ", row.day("trading_date"), int(number), subject.upper(), values)


def _rounded(value: Decimal) -> Decimal:
    """A spreadsheet's arithmetic leaves noise in the last places."""
    return Decimal(f"{round(value, PLACES).normalize():f}")


def rows_of(feed: Feed, day: date, table: series.Table) -> Iterator[dict[str, object]]:
    """In the layout that `read_file` takes. An interval with nothing is left out."""
    for subject, held in sorted(table.items()):
        for number in wem_time.NUMBERS:
            values = {field: held.get(field, series.UNKNOWN)[number - 1] for field in feed.fields}
            if any(value is not None for value in values.values()):
                start = wem_time.interval_start(day, number)
                yield {
                    "trading_date": day,
                    "interval_number": number,
                    "interval_start": start,
                    feed.subject: subject,
                    **values,
                }
