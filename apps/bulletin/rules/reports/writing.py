"""AEMO's report format: a C line, then an I line and D lines for each table, then a count of the lines."""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from apps.core.market_time import in_market_time
from apps.core.spreadsheets import as_cell

Row = Mapping[str, object]
END = "\r\n"
CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+")
PLAIN = re.compile(r"[\w/#.>^+-]*")
GAP = "\0"  # no cell can hold it
REMEMBERED = 20_000


class Gap:
    """Stands for a cell that is filled in later: see `Table.pieces`."""


def one_line(text: str) -> str:
    """Users' text with no line break, and no start that a spreadsheet would run as a formula."""
    return str(as_cell(CONTROLS.sub(" ", text).strip()))


@lru_cache(REMEMBERED, typed=True)
def cell(value: object) -> str:
    """Null is empty, a time is quoted and in market time, and a number has no exponent or trailing zeros."""
    match value:
        case None:
            return ""
        case str():
            text = one_line(value)
            return text if PLAIN.fullmatch(text) else '"' + text.replace('"', '""') + '"'
        case int():
            return str(int(value))
        case float():
            return cell(Decimal(repr(float(value))))
        case Decimal():
            return f"{value.normalize():zf}"
        case datetime():
            return f'"{in_market_time(value):%Y/%m/%d %H:%M:%S}"'
        case date():
            return f'"{value:%Y/%m/%d} 00:00:00"'
        case Gap():
            return GAP
    raise TypeError(f"A report cannot hold a {type(value).__name__}.")


class Table:
    """`title` is its type, subtype and version. A column that a row does not name is left empty."""

    def __init__(self, title: str, columns: str) -> None:
        self.title, self.columns = title, columns.split()
        self._templates: dict[tuple[str, ...], str] = {}

    @property
    def heading(self) -> str:
        return ",".join(["I", self.title, *self.columns]) + END

    def line(self, row: Row) -> str:
        names = tuple(row)
        if names not in self._templates:
            self._templates[names] = self._template(names)
        return self._templates[names].format(*map(cell, row.values()))

    def pieces(self, row: Row) -> list[str]:
        """A line cut at each `Gap`, for writing many lines that differ only there."""
        return self.line(row).split(GAP)

    def section(self, rows: Iterable[Row]) -> "Section":
        return Section(self, map(self.line, rows))

    def _template(self, names: tuple[str, ...]) -> str:
        if unknown := set(names) - set(self.columns):
            raise KeyError(f"{self.title} has no column {', '.join(sorted(unknown))}.")
        places = {name: f"{{{index}}}" for index, name in enumerate(names)}
        return ",".join(["D", self.title, *(places.get(column, "") for column in self.columns)]) + END


class Section(NamedTuple):
    table: Table
    lines: Iterable[str]


class Header(NamedTuple):
    system: str
    report: str
    made_at: datetime
    serial: str
    name: str


def report_lines(header: Header, sections: Iterable[Section]) -> Iterator[str]:
    made = f"{in_market_time(header.made_at):%Y/%m/%d,%H:%M:%S}"
    yield f"C,{header.system},{header.report},AEMO,PUBLIC,{made},{header.serial},{header.name},{header.serial}{END}"
    count = 2
    for table, lines in sections:
        yield table.heading
        count += 1
        for line in lines:
            yield line
            count += 1
    yield f'C,"END OF REPORT",{count}{END}'
