"""Bytes as lines of cells."""

import codecs
import csv
import io
import math
from collections.abc import Iterator
from itertools import chain, islice
from typing import IO

from apps.core.files import FileRefused

SEPARATORS = ",;\t|"
LINES_SAMPLED = 50
LONGEST_LINE = 100_000
LONGEST_ROW = 200_000
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Excel's plain "CSV" on an English-language Windows is not UTF-8."""
    if not isinstance(error, UnicodeDecodeError) or error.encoding != "utf-8":
        raise error
    return error.object[error.start : error.end].decode("cp1252"), error.end


codecs.register_error("windows-1252", _as_windows_1252)


class Cells:
    """Streams a delimited file as (line number, cells), finding its encoding and separator from its start."""

    def __init__(self, name: str, stream: IO[bytes], most_lines: float = math.inf) -> None:
        self.name = name
        self._most_lines = most_lines
        self._row_length = 0
        self._lines = self._decode(stream)
        self._sample = list(islice(self._lines, LINES_SAMPLED))
        self.separator = self._find_separator()

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        reader = csv.reader(self._within_limits(), delimiter=self.separator, skipinitialspace=True)
        try:
            for cells in reader:
                self._row_length = 0
                yield reader.line_num, cells
        except csv.Error as error:
            raise FileRefused(f"{self.name}, line {reader.line_num}: {error}; look for an unclosed quote") from error

    def _within_limits(self) -> Iterator[str]:
        """Quotes let one row run over any number of lines."""
        for number, line in enumerate(chain(self._sample, self._lines), start=1):
            self._row_length += len(line)
            if self._row_length > LONGEST_ROW:
                raise csv.Error(f"a row is longer than {LONGEST_ROW:,} characters")
            if number > self._most_lines:
                raise FileRefused(f"{self.name}: has more than {self._most_lines:,} lines; split the file")
            yield line

    def _decode(self, stream: IO[bytes]) -> Iterator[str]:
        encoding = _encoding_of(stream.read(4))
        stream.seek(0)
        text = io.TextIOWrapper(stream, encoding, errors="windows-1252", newline="")
        number = 0
        try:
            while line := text.readline(LONGEST_LINE + 1):
                number += 1
                if len(line) > LONGEST_LINE or "\0" in line:
                    raise FileRefused(f"{self.name}, line {number}: not a line of a table; save it as CSV or .xlsx")
                yield line
        except UnicodeError as error:
            raise FileRefused(f"{self.name}: not readable text after line {number}; save it as UTF-8") from error

    def _find_separator(self) -> str:
        """The one that Excel's "sep=" line names, or else the one that splits the first lines into most cells."""
        if self._sample and self._sample[0].lower().startswith("sep=") and self._sample[0][4:5] in list(SEPARATORS):
            named, self._sample[0] = self._sample[0][4], "\n"
            return named

        def likelihood(separator: str) -> int:
            count = sum(line.count(separator) for line in self._sample)
            return count if separator == "," else 2 * count  # with another separator, commas may be decimal marks

        return max(SEPARATORS, key=likelihood)


def _encoding_of(start: bytes) -> str:
    for mark, encoding in MARKS:
        if start.startswith(mark):
            return encoding
    if start[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if start[:1] == b"\0" else "utf-8-sig"
