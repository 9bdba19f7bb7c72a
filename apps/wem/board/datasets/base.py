"""What describes a public table, and says when each day of it is public."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime

from apps.core.errors import Invalid, Problem
from apps.wem.rules import wem_time
from apps.wem.rules.board.periods import Span

Row = tuple[object, ...]
Reader = Callable[[list[date], datetime], Iterable[Row]]
INTERVAL_COLUMNS = {
    "trading_date": "Trading Date",
    "interval_number": "Interval Number",
    "interval_start": "Trading Interval",
}


@dataclass(frozen=True)
class Dataset:
    """`columns` gives the CSV header of each JSON key. With no `public_at`, a row is public as soon as it exists."""

    name: str
    title: str
    clause: str
    span: Span
    columns: dict[str, str]
    read: Reader
    public_at: Callable[[date], datetime] | None = None
    stamp_header: str = "Extracted At"

    @property
    def timing(self) -> str:
        return "When the trading day ends" if self.public_at else "As soon as it is known"

    def is_public(self, day: date, at: datetime) -> bool:
        return self.public_at is None or at >= self.public_at(day)

    def rows(self, days: list[date], at: datetime) -> Iterable[Row]:
        """Of those days that are public. The only way by which a table is read."""
        if self.public_at and not self.is_public(days[0], at):
            detail = f"Trading day {days[0]} becomes public at {wem_time.show(self.public_at(days[0]))} WEM time."
            raise Invalid([Problem("trading_date", detail, f"WEM {self.clause}")])
        return self.read([day for day in days if self.is_public(day, at)], at)


def daily(read_day: Callable[[date], Iterable[Row]]) -> Reader:
    """Holds only one day in memory at a time."""

    def read(days: list[date], at: datetime) -> Iterator[Row]:
        for day in days:
            yield from read_day(day)

    return read


def interval(day: date, number: int) -> Row:
    return day, number, wem_time.interval_start(day, number)


def interval_from(start: datetime) -> Row:
    return interval(wem_time.trading_date_at(start), wem_time.number_at(start))
