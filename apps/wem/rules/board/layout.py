"""CSV as the WEM's own public files write it: text and dates are quoted, and numbers and times are not."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal

from apps.core.spreadsheets import as_cell
from apps.wem.rules import wem_time


def lines(headers: Sequence[str], rows: Iterable[Sequence[object]], extracted_at: datetime) -> Iterator[str]:
    """The last header is that of the time of extraction, which only the first row holds."""
    yield ",".join(headers) + "\n"
    stamp = f'"{cell(extracted_at)}"'
    for row in rows:
        yield f"{','.join(map(cell, row))},{stamp}\n"
        stamp = ""


def cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, Decimal):
        return f"{value.normalize():zf}"
    if isinstance(value, bool):
        return '"Yes"' if value else '"No"'
    if isinstance(value, int):
        return str(value)
    if isinstance(value, datetime):
        return f"{wem_time.local(value):%Y-%m-%d %H:%M:%S}"
    if isinstance(value, date):
        return f'"{value}"'
    return '"{}"'.format(str(as_cell(str(value))).replace('"', '""'))
