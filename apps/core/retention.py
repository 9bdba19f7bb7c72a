"""How an app says how long its rows are kept.

Its module `retention` holds `RETENTION`, which gives a `Keep` for the label of each of its models:

    RETENTION = {"wem.Facility": FOR_GOOD, "wem.Price": history("interval_end_at")}

`apps.operations.upkeep` does the removing, in that order, so name a table before those that it refers to.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum

from django.db.models import Q


class Span(StrEnum):
    FOR_GOOD = "for_good"
    HISTORY = "history"
    DAYS = "days"
    WALL_DAYS = "wall_days"
    BOUNDED = "bounded"


@dataclass(frozen=True)
class Keep:
    """A row goes when its `dated_by` is past keeping, unless it fails `only` or another row protects it."""

    span: Span
    dated_by: str = ""
    age: timedelta = timedelta(0)
    only: Callable[[datetime], Q] | None = None


FOR_GOOD = Keep(Span.FOR_GOOD)  # registers, decisions and money
BOUNDED = Keep(Span.BOUNDED)  # its own app replaces or removes old rows
WITH_ITS_PARENT = Keep(Span.HISTORY)  # it goes when the row that it belongs to does


def history(dated_by: str, *, extra_days: int = 0, only: Callable[[datetime], Q] | None = None) -> Keep:
    """Six years or more in a live market, and the window in a sandbox. `only` is given the cut-off."""
    return Keep(Span.HISTORY, dated_by, timedelta(days=extra_days), only)


def days(count: int, dated_by: str, *, only: Callable[[datetime], Q] | None = None) -> Keep:
    """Days of market time. Never for what a participant provided (NER 3.13.8(d))."""
    return Keep(Span.DAYS, dated_by, timedelta(days=count), only)


def wall_days(count: int, dated_by: str, *, only: Callable[[datetime], Q] | None = None) -> Keep:
    """Days of wall time. Never for what a participant provided (NER 3.13.8(d))."""
    return Keep(Span.WALL_DAYS, dated_by, timedelta(days=count), only)
