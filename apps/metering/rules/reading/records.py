"""One line of a meter file, whose fields are read or refused with their place."""

import re
from collections import Counter
from datetime import date, datetime
from functools import lru_cache

import numpy as np

from apps.core.files import FileRefused
from apps.core.market_time import EARLIEST_YEAR, LATEST_YEAR, MARKET_TZ
from apps.metering.rules.readings import MOST_COUNTS, Counts, places_of

NMI = re.compile(r"[A-Z0-9][A-Z0-9_-]{0,19}")
SUFFIX = re.compile(r"[A-Z0-9]{2}")
UNIT = re.compile(r"[A-Z]{1,5}")
METHOD = re.compile(r"[ASFEN](\d\d)?")
STAMP = re.compile(r"(\d{4})[-/]?(\d\d)[-/]?(\d\d)(?:[ T]?(\d\d):?(\d\d)(?::?(\d\d))?)?")
DECIMAL_COMMA = re.compile(r"-?\d*,\d+")
SHOWN_OF_A_KIND = 20
LONGEST_QUOTE = 30
ROUNDING_NOTICED = 0.05  # of a count, which is more than a float's own error


class Warnings:
    """Keeps the first few of each kind, and counts the rest."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._shown: list[str] = []

    def add(self, kind: str, place: str, text: str) -> None:
        self._counts[kind] += 1
        if self._counts[kind] <= SHOWN_OF_A_KIND:
            self._shown.append(f"{place}: {text}")

    def listed(self) -> list[str]:
        unshown = {kind: count - SHOWN_OF_A_KIND for kind, count in self._counts.items() if count > SHOWN_OF_A_KIND}
        return [*self._shown, *(f"And {count:,} more about {kind}." for kind, count in unshown.items())]


class Record:
    def __init__(self, name: str, line: int, cells: list[str], warnings: Warnings, separator: str) -> None:
        self.place = f"{name}, line {line}"
        self.line = line
        self.cells = cells
        self.kind = cells[0].strip()
        self._warnings = warnings
        self._separator = separator

    def refusal(self, cause: str) -> FileRefused:
        return FileRefused(f"{self.place}: {cause}")

    def warn(self, kind: str, text: str) -> None:
        self._warnings.add(kind, self.place, text)

    def text(self, index: int) -> str:
        return self.cells[index].strip() if index < len(self.cells) else ""

    def quoted(self, index: int) -> str:
        return f'"{self.text(index)[:LONGEST_QUOTE]}"' if self.text(index) else "blank"

    def code(self, index: int, pattern: re.Pattern[str], name: str, expected: str) -> str:
        """In upper case."""
        if not pattern.fullmatch(code := self.text(index).upper()):
            raise self.refusal(f"the {name} is {self.quoted(index)}; it should be {expected}")
        return code

    def nmi_and_suffix(self) -> tuple[str, str]:
        nmi = self.code(1, NMI, "NMI", "up to 20 letters and digits")
        return nmi, self.code(4, SUFFIX, "NMI suffix", "two letters or digits, such as E1")

    def unit(self, index: int) -> str:
        self.code(index, UNIT, "unit", "a unit such as kWh")
        return self.text(index)

    def method(self, index: int) -> str:
        return self.code(index, METHOD, "quality flag", "A, S, F, E or N, with any method number")

    def day(self, index: int, name: str) -> date:
        if (instant := _instant(self.text(index))) is None:
            raise self.refusal(f"the {name} is {self.quoted(index)}; write it year first, like 20250102")
        return instant.date()

    def update_time(self, index: int) -> datetime | None:
        if (instant := _instant(self.text(index))) is None:
            self.warn("update times", f"the update time is {self.quoted(index)}, so the time of receipt stands for it")
        return instant

    def counts(self, start: int, stop: int, unit: str) -> Counts:
        try:
            values = np.array(self.cells[start:stop], np.float64)
        except ValueError:
            values = np.array([self._number(index, index - start + 1) for index in range(start, stop)])
        places = places_of(unit)
        in_range = np.abs(values) < MOST_COUNTS / 10**places
        if not in_range.all():
            index = int(in_range.argmin())
            raise self.refusal(f"value {index + 1} is {self.quoted(start + index)}, which no meter could read")
        scaled = values * 10**places
        counts = np.rint(scaled)
        if np.abs(scaled - counts).max() > ROUNDING_NOTICED:
            self.warn("rounding", f"values are rounded to {places} decimal places of {unit}")
        return counts.astype(np.int64)

    def _number(self, index: int, position: int) -> float:
        text = self.text(index)
        if self._separator != "," and DECIMAL_COMMA.fullmatch(text):
            self.warn("decimal commas", f"{self.quoted(index)} is read as having a decimal comma")
            text = text.replace(",", ".")
        try:
            return float(text)
        except ValueError:
            raise self.refusal(f"value {position} is {self.quoted(index)}; it should be a plain number") from None


@lru_cache(maxsize=4096)
def _instant(text: str) -> datetime | None:
    if not (found := STAMP.fullmatch(text)):
        return None
    year, month, day, hour, minute, second = map(int, found.groups("0"))
    try:
        instant = datetime(year, month, day, hour, minute, second, tzinfo=MARKET_TZ)
    except ValueError:
        return None
    return instant if EARLIEST_YEAR <= year < LATEST_YEAR else None
