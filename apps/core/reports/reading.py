"""Reads a report a line at a time, by column name, as AEMO writes it or as a spreadsheet saves it again."""

from collections import Counter
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import cached_property, lru_cache
from itertools import islice
from typing import TypeVar

from apps.core.files import FileRefused
from apps.core.reports.sources import Source
from apps.core.tables import spellings
from apps.core.tables.reading import LINES_BEFORE_HEADER, plain
from apps.core.tables.spellings import DateOrder
from apps.core.tables.text import Cells

LEADING_CELLS = 4  # the line's letter, and the table's type, subtype and version
VALUES_REMEMBERED = 20_000
ValueT = TypeVar("ValueT")


class Report:
    """Iterating gives a `Section` once for each of its rows, standing at that row.

    A file that stops short of its last line is refused, so keep nothing until the iteration has ended.
    """

    def __init__(self, source: Source, date_order: DateOrder | None = None) -> None:
        self.source = source
        self.name = source.name
        self.warnings: list[str] = []
        self.bytes_read: Callable[[], int] = int
        self.read_number = lru_cache(VALUES_REMEMBERED)(self._read_number)
        self.read_instant = lru_cache(VALUES_REMEMBERED)(self._read_instant)
        self._given_order = date_order
        self._separator = ","

    def is_report(self) -> bool:
        """Whether a table's heading comes near the top."""
        with self.source.open() as stream:
            top = islice(Cells(self.name, stream), LINES_BEFORE_HEADER)
            return any(_letter(cells) in ("I", "D") or _is_end(cells) for _, cells in top)

    def __iter__(self) -> Iterator["Section"]:
        with self.source.open() as stream:
            lines = Cells(self.name, stream)
            self._separator, self.bytes_read = lines.separator, stream.tell
            yield from self._rows(iter(lines))

    def _rows(self, lines: Iterator[tuple[int, list[str]]]) -> Iterator["Section"]:
        sections: dict[tuple[str, ...], Section] = {}
        section, ended, line, start = None, False, 0, 0
        for line, cells in lines:
            if section is None or cells[:LEADING_CELLS] != section.leading:
                letter = _letter(cells)
                if letter == "I":
                    section, ended = Section(self, line, cells), False
                    sections[_table_key(cells)] = section
                elif _is_end(cells):
                    self._check_count(cells, line - start)
                    section, ended, start, sections = None, True, line, {}
                elif letter != "D" and letter != "C" and sections and any(map(str.strip, cells)):
                    raise FileRefused(f'{self.name}, line {line}: starts with "{cells[0][:20]}", not C, I or D')
                if letter != "D":
                    continue
                if (section := sections.get(_table_key(cells))) is None:
                    raise FileRefused(f"{self.name}, line {line}: no I line above it gives this row's columns")
            section.line, section.cells = line, cells
            yield section
        if not ended:
            raise FileRefused(f'{self.name}, line {line}: cut short, with no "END OF REPORT" line. Fetch it again')

    def _check_count(self, cells: list[str], lines: int) -> None:
        stated = cells[2].strip() if len(cells) > 2 else ""
        if stated.isdecimal() and stated != str(lines):
            self.warnings.append(f"Its last line counts {stated[:12]} lines, but it has {lines}.")

    def _read_number(self, text: str) -> float:
        mark = "." if self._separator == "," and "," not in text else self._decimal_mark
        return float(spellings.read_number(text, mark))

    def _read_instant(self, text: str) -> datetime:
        return spellings.read_instant(text, self._date_order if spellings.YEAR_LAST.match(text) else None)

    @cached_property
    def _decimal_mark(self) -> str | None:
        return spellings.decimal_mark_in(self._every_cell()) or (None if self._separator == ";" else ".")

    @cached_property
    def _date_order(self) -> DateOrder | None:
        return spellings.date_order_in(self._every_cell()) or self._given_order

    def _every_cell(self) -> Iterator[str]:
        """A second pass, made only for a file whose spelling is not AEMO's own."""
        with self.source.open() as stream:
            for _, cells in Cells(self.name, stream):
                yield from map(str.strip, cells)


class Section:
    """One table of a report, standing at one row. A blank cell or an absent column reads as "" or None."""

    def __init__(self, report: Report, line: int, heading: list[str]) -> None:
        self.report = report
        self.line = line
        self.cells = heading
        self.leading = ["D", *heading[1:LEADING_CELLS]]
        self.table = ".".join(part for part in _table_key(heading)[:2] if part not in ("", "NULL"))
        names = [plain(cell) for cell in heading]
        self._positions = {name: index for index, name in enumerate(names) if name and index >= LEADING_CELLS}
        self._width = max(self._positions.values(), default=0) + 1
        if twice := [name for name, count in Counter(names[LEADING_CELLS:]).items() if name and count > 1]:
            raise self.refusal(twice[0].upper(), "two columns have this name")
        self.position = lru_cache(None)(self._position)

    def _position(self, column: str) -> int | None:
        return self._positions.get(plain(column))

    def check_width(self) -> None:
        """Refuses a row whose cells have slipped against the heading."""
        count = len(self.cells)
        if count != self._width and (count < self._width or any(map(str.strip, self.cells[self._width :]))):
            place = f"{self.report.name}, line {self.line}"
            raise FileRefused(f"{place}: has {count} cells, but its heading has {self._width}")

    def text(self, column: str) -> str:
        position = self.position(column)
        return "" if position is None else self.cells[position].strip()

    def number(self, column: str) -> float | None:
        return self._read(column, self.report.read_number)

    def instant(self, column: str) -> datetime | None:
        return self._read(column, self.report.read_instant)

    def required(self, read: Callable[[str], ValueT | None], column: str) -> ValueT:
        """As in `row.required(row.number, "RRP")`."""
        value = read(column)
        if value is None or value == "":
            raise self.refusal(column, "is blank" if self.position(column) else "the table has no such column")
        return value

    def refusal(self, column: str, cause: str) -> FileRefused:
        return FileRefused(f"{self.report.name}, line {self.line}, {column}: {cause}")

    def _read(self, column: str, convert: Callable[[str], ValueT]) -> ValueT | None:
        text = self.text(column)
        try:
            return convert(text) if text else None
        except ValueError as error:
            raise self.refusal(column, str(error)) from None


def _letter(cells: list[str]) -> str:
    return cells[0].strip().upper() if cells else ""


def _is_end(cells: list[str]) -> bool:
    return _letter(cells) == "C" and len(cells) > 1 and plain(cells[1]) == "endofreport"


def _table_key(cells: list[str]) -> tuple[str, ...]:
    return tuple(cell.strip().upper() for cell in cells[1:LEADING_CELLS])
