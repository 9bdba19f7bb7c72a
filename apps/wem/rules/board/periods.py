"""The trading days that one file covers, as its name gives them."""

import re
from datetime import date

from apps.core.frozen import Labelled
from apps.core.market_time import EARLIEST_YEAR, LATEST_YEAR
from apps.wem.rules.wem_time import DAY

FILE_STEM = re.compile(r"(?P<name>[a-z-]+?)(?:-(?P<period>[0-9]{4}(?:-[0-9]{2}){0,2}))?")
MOST_DAYS = 366


class Span(Labelled):
    YEAR = "year"
    MONTH = "month"
    DAY = "day"
    NOW = "now"  # one file, always the latest


LABEL_LENGTHS = {Span.YEAR: 4, Span.MONTH: 7, Span.DAY: 10, Span.NOW: 0}


def label(span: Span, day: date) -> str:
    """2025, 2025-01 or 2025-01-30."""
    return day.isoformat()[: LABEL_LENGTHS[span]]


def file_stem(name: str, span: Span, day: date) -> str:
    return name if span == Span.NOW else f"{name}-{label(span, day)}"


def split(stem: str) -> tuple[str, str]:
    """A file's table and period. Either may be empty."""
    match = FILE_STEM.fullmatch(stem)
    return (match["name"], match["period"] or "") if match else ("", "")


def days_in(span: Span, period: str) -> list[date]:
    """Empty unless `period` is the label of such a span."""
    try:
        first = date.fromisoformat(f"{period}-01-01"[: LABEL_LENGTHS[Span.DAY]])
    except ValueError:
        return []
    if not EARLIEST_YEAR <= first.year <= LATEST_YEAR:
        return []
    return [day for offset in range(MOST_DAYS) if label(span, day := first + offset * DAY) == period]
