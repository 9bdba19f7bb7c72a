"""The kinds of cell that many tables share."""

from collections.abc import Callable
from datetime import datetime
from functools import lru_cache

from apps.core import market_time
from apps.core.reports import Section
from apps.operations.archives.rules.records import FIVE_MINUTE_SETTLEMENT, SEPARATOR
from apps.operations.archives.spool import Spool

RowReader = Callable[[Section, Spool], None]
LONGEST_ID = 20
LONGEST_CONSTRAINT_ID = 60


def identifier(row: Section, column: str, longest: int = LONGEST_ID) -> str:
    text = row.required(row.text, column).upper()
    if len(text) > longest or SEPARATOR in text:
        raise row.refusal(column, f'"{text[:70]}" is not an id: at most {longest} characters, without {SEPARATOR}')
    return text


def moment(row: Section, column: str) -> str:
    """An instant as text that sorts in order of time."""
    return row.required(row.instant, column).isoformat()


def interval(row: Section, column: str = "SETTLEMENTDATE") -> tuple[str, int]:
    """The trading date and period of the interval that a cell names by its end."""
    try:
        return day_and_period(row.required(row.instant, column))
    except ValueError as error:
        raise row.refusal(column, str(error)) from None


@lru_cache(20_000)
def day_and_period(interval_end: datetime) -> tuple[str, int]:
    if not market_time.is_interval_end(interval_end):
        raise ValueError(f"{interval_end:%H:%M:%S} is not the end of a five-minute interval")
    return market_time.trading_date_of(interval_end).isoformat(), market_time.period_of(interval_end)


def trading_interval(end: datetime) -> list[tuple[str, int]]:
    """The dispatch intervals in a trading interval: six, until five-minute settlement began."""
    was_half_hour = (end - market_time.INTERVAL).date() < FIVE_MINUTE_SETTLEMENT and end.minute % 30 == 0
    return [day_and_period(end - back * market_time.INTERVAL) for back in range(6 if was_half_hour else 1)]
