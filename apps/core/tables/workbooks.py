"""An Excel workbook's sheets as lines of cells. `files.read_stream` has already checked what it unpacks to."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from itertools import count
from typing import Any

import openpyxl

from apps.core.files import FileRefused, UserFile

MOST_COLUMNS = 400
MOST_ROWS = 1_048_576
MOST_ELEMENTS = 2_000_000
MOST_ELEMENTS_READ_WHOLE = 100_000
STREAMED_PARTS = ("xl/worksheets/", "xl/sharedStrings", "xl/calcChain", "xl/pivotCache/", "xl/media/")
Rows = Iterator[tuple[int, list[str]]]


def sheets_of(file: UserFile) -> Iterator[tuple[str, Rows]]:
    """Each sheet's name and its lines that are not blank. A formula gives the value that Excel last saved."""
    with _refusing(file.name), warnings.catch_warnings():
        _check_elements(file)
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        sheets = openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=True).worksheets
    rows_read = count(1)
    for sheet in sheets:
        yield sheet.title, _rows(file.name, sheet, rows_read)


def _rows(name: str, sheet: Any, rows_read: Iterator[int]) -> Rows:
    with _refusing(name):
        sheet.reset_dimensions()  # some programs write them wrongly
        for number, row in enumerate(sheet.iter_rows(max_col=MOST_COLUMNS, values_only=True), start=1):
            if next(rows_read) > 2 * MOST_ROWS or number > MOST_ROWS:
                raise FileRefused(f"{name}: has more than {MOST_ROWS:,} rows; split the file")
            if row.count(None) < len(row):
                yield number, _cells(row)


def _check_elements(file: UserFile) -> None:
    """However short an element is, it takes hundreds of bytes of memory, and a style takes thousands."""
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        counts = {part.filename: _elements_in(archive, part) for part in archive.infolist()}
    read_whole = sum(each for name, each in counts.items() if not name.startswith(STREAMED_PARTS))
    if sum(counts.values()) > MOST_ELEMENTS or read_whole > MOST_ELEMENTS_READ_WHOLE:
        raise FileRefused(f"{file.name}: the workbook has too many cells or styles; save the table as CSV")


def _elements_in(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> int:
    with archive.open(part) as opened:
        content = opened.read(part.file_size + 1)
    return content.count(b"<") - content.count(b"</")


@contextmanager
def _refusing(name: str) -> Iterator[None]:
    try:
        yield
    except (FileRefused, MemoryError):
        raise
    except Exception as error:  # openpyxl has no one exception for a damaged file
        raise FileRefused(f"{name}: the workbook cannot be read: {str(error)[:300]}") from error


def _cells(row: tuple[object, ...]) -> list[str]:
    last = max(index for index, value in enumerate(row) if value is not None)
    return [_as_text(value) for value in row[: last + 1]]


def _as_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime | date | time):
        return value.isoformat()
    return f"{value:.15g}" if isinstance(value, float) else str(value)
