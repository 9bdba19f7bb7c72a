"""An Excel workbook's sheets as lines of cells. `files.read_stream` has already checked what it unpacks to."""

import io
import warnings
from collections.abc import Iterator
from datetime import date, datetime, time
from itertools import islice

import openpyxl

from apps.core.files import FileRefused, UserFile

MOST_COLUMNS = 400
MOST_ROWS = 1_048_576
Lines = list[tuple[int, list[str]]]


def sheets_of(file: UserFile) -> Iterator[tuple[str, Lines]]:
    """Each sheet's name and its lines that are not blank. A formula gives the value that Excel last saved."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            workbook = openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=True)
        for sheet in workbook.worksheets:
            sheet.reset_dimensions()  # some programs write them wrongly
            rows = enumerate(islice(sheet.iter_rows(max_col=MOST_COLUMNS, values_only=True), MOST_ROWS), start=1)
            yield sheet.title, [(number, _cells(row)) for number, row in rows if row.count(None) < len(row)]
    except Exception as error:  # openpyxl has no one exception for a damaged file
        raise FileRefused(f"{file.name}: the workbook cannot be read: {error}") from error


def _cells(row: tuple[object, ...]) -> list[str]:
    last = max(index for index, value in enumerate(row) if value is not None)
    return [_as_text(value) for value in row[: last + 1]]


def _as_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime | date | time):
        return value.isoformat()
    return f"{value:.15g}" if isinstance(value, float) else str(value)
