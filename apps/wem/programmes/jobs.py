"""Determines the next day's non-balancing merit order at 17:00 (6.12.1(a))."""

from datetime import date, datetime

from apps.core.records import highest
from apps.core.transactions import one_at_a_time
from apps.wem.facilities import selectors as facilities
from apps.wem.programmes.models import DemandMeritOrder
from apps.wem.programmes.services import ranking
from apps.wem.rules import wem_time
from apps.wem.rules.programmes import order


def run_due(at: datetime) -> bool:
    if _day_due(at) is None:
        return False
    with one_at_a_time():
        day = _day_due(at)
        if day:
            ranking.determine(day, at)
    return day is not None


def _day_due(at: datetime) -> date | None:
    latest = highest(DemandMeritOrder, "trading_date")
    day = latest + wem_time.DAY if latest else facilities.opening_date()
    return day if day and day <= order.last_day_due(at) else None
