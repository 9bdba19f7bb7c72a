"""Finds a table's header, and reads its cells by column."""

import io
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import TypeVar

from apps.core.files import FileRefused, UserFile, is_workbook
from apps.core.tables import spellings
from apps.core.tables.spellings import DateOrder
from apps.core.tables.text import Cells
from apps.core.tables.workbooks import MOST_ROWS, sheets_of

LINES_BEFORE_HEADER = 30
MOST_CELLS = 8_000_000
Lines = list[tuple[int, list[str]]]
ValueT = TypeVar("ValueT")


def plain(heading: str) -> str:
    """A heading without its letter case, spaces and punctuation: "Max Avail" and "max_avail" are one."""
    return re.sub(r"[\W_]+", "", heading.casefold())


class Table:
    """The rows under a header. Iterating gives those that are not blank."""

    def __init__(self, name: str, columns: dict[str, int], lines: Lines, separator: str, order: DateOrder | None):
        self.name = name
        self.columns = columns
        self._lines = lines
        self._separator = separator
        self._order = order

    def __iter__(self) -> Iterator["Row"]:
        return (Row(self, number, cells) for number, cells in self._lines)

    def __len__(self) -> int:
        return len(self._lines)

    def has(self, column: str) -> bool:
        return plain(column) in self.columns

    @cached_property
    def decimal_mark(self) -> str | None:
        return spellings.decimal_mark_in(self._every_cell()) or (None if self._separator == ";" else ".")

    @cached_property
    def date_order(self) -> DateOrder | None:
        return spellings.date_order_in(self._every_cell()) or self._order

    def _every_cell(self) -> Iterator[str]:
        return (cell for _, cells in self._lines for cell in cells)


class Row:
    """A blank cell or an absent column is refused, unless it is read through `optional`."""

    def __init__(self, table: Table, line: int, cells: list[str]) -> None:
        self.table = table
        self.line = line
        self.cells = cells

    def raw(self, column: str) -> str:
        """The cell's text, or "" if there is none. A mark that kept it from being a formula is dropped."""
        index = self.table.columns.get(plain(column), len(self.cells))
        return re.sub(r"^'(?=[=+@-])", "", self.cells[index]) if index < len(self.cells) else ""

    def text(self, column: str) -> str:
        return self._read(column, str)

    def number(self, column: str) -> Decimal:
        return self._read(column, lambda text: spellings.read_number(text, self.table.decimal_mark))

    def instant(self, column: str) -> datetime:
        return self._read(column, lambda text: spellings.read_instant(text, self.table.date_order))

    def day(self, column: str) -> date:
        return self.instant(column).date()

    def optional(self, read: Callable[[str], ValueT], column: str) -> ValueT | None:
        """As in `row.optional(row.number, "fixed_load")`."""
        return read(column) if self.raw(column) else None

    def refusal(self, column: str, cause: str) -> FileRefused:
        return FileRefused(f"{self.table.name}, line {self.line}, {column}: {cause}")

    def _read(self, column: str, convert: Callable[[str], ValueT]) -> ValueT:
        if not (text := self.raw(column)):
            raise self.refusal(column, "is blank")
        try:
            return convert(text)
        except ValueError as error:
            raise self.refusal(column, str(error)) from None


def read_table(
    file: UserFile,
    required: Collection[str],
    *,
    aliases: Mapping[str, str] | None = None,
    date_order: DateOrder | None = None,
) -> Table:
    """The first table that has the `required` columns, below any title lines and in any sheet.

    `aliases` maps other headings to a column's own. `date_order` settles dates that the file leaves in doubt.
    """
    others = {plain(other): plain(column) for other, column in (aliases or {}).items()}
    fewest_missing = list(required)
    for name, lines, separator in _sheets(file):
        for index, (number, cells) in enumerate(islice(lines, LINES_BEFORE_HEADER)):
            headings = [others.get(plain(cell), plain(cell)) for cell in cells]
            missing = [column for column in required if plain(column) not in headings]
            if not missing:
                body = [line for line in lines[index + 1 :] if line[1] != cells]
                return Table(name, _columns(f"{name}, line {number}", headings), body, separator, date_order)
            fewest_missing = min(fewest_missing, missing, key=len)
    raise FileRefused(f"{file.name}: no header line has the columns {', '.join(fewest_missing)}")


def _sheets(file: UserFile) -> Iterator[tuple[str, Lines, str]]:
    if is_workbook(file.content):
        for title, lines in sheets_of(file):
            yield f'{file.name}, sheet "{title}"', _tidy(file.name, lines), ""
    else:
        cells = Cells(file.name, io.BytesIO(file.content), MOST_ROWS)
        yield file.name, _tidy(file.name, cells), cells.separator


def _tidy(name: str, lines: Iterable[tuple[int, list[str]]]) -> Lines:
    kept, count = [], 0
    for number, cells in lines:
        if any(stripped := list(map(str.strip, cells))):
            kept.append((number, stripped))
            count += len(cells)
        if count > MOST_CELLS:
            raise FileRefused(f"{name}: has more than {MOST_CELLS:,} cells; split the file")
    return kept


def _columns(place: str, headings: list[str]) -> dict[str, int]:
    for heading, count in Counter(filter(None, headings)).items():
        if count > 1:
            raise FileRefused(f'{place}: two columns are called "{heading}"')
    return {heading: index for index, heading in enumerate(headings) if heading}
