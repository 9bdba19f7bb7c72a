"""Financial years, each known by the calendar year of its 1 July."""

import re
from datetime import datetime

from apps.core import market_time
from apps.core.errors import Invalid, Problem, Refused
from apps.core.market_time import EARLIEST_YEAR, LATEST_YEAR, MARKET_TZ

WRITTEN = re.compile(r"(\d{4})\s*[-/\N{EN DASH}]\s*(\d{2}|\d{4})")


def year_at(at: datetime) -> int:
    local = market_time.in_market_time(at)
    return local.year if local.month >= 7 else local.year - 1


def start_of(year: int) -> datetime:
    return datetime(year, 7, 1, tzinfo=MARKET_TZ)


def publication_due_at(year: int) -> datetime:
    """1 April before the year (NER 3.6.1(f), 3.6.2(f1))."""
    return datetime(year, 4, 1, tzinfo=MARKET_TZ)


def label(year: int) -> str:
    return f"{year}-{(year + 1) % 100:02}"


def parse(text: str) -> int:
    """From "2025-26" or "2025/2026". One number alone could be either end, and is refused."""
    found = WRITTEN.fullmatch(text.strip())
    if not found or not str(int(found[1]) + 1).endswith(found[2]) or not EARLIEST_YEAR <= int(found[1]) <= LATEST_YEAR:
        raise Refused(f'"{text[:20]}" is not a financial year. Write it like 2025-26.')
    return int(found[1])


def has_begun(year: int, at: datetime) -> bool:
    return start_of(year) <= at


def first_changeable(year: int, at: datetime) -> datetime:
    """When a change to a year takes effect: at its start or, once it has begun, with the next interval."""
    start_at = max(start_of(year), market_time.interval_containing(at))
    if start_at >= start_of(year + 1):
        raise Invalid([Problem("year", f"{label(year)} is over, and the past cannot change.")])
    return start_at
