"""Once in each interval, brings load following's forecasts and final schedules up to date (7B.3.1)."""

from datetime import date, datetime

from apps.core import broadcast
from apps.core.transactions import one_at_a_time
from apps.wem.facilities import selectors as facilities
from apps.wem.lfas.models import LfasDay
from apps.wem.lfas.services import scheduling
from apps.wem.rules import wem_time
from apps.wem.rules.lfas import timing

MOST_DAYS_IN_A_STEP = 7


def run_due(at: datetime) -> bool:
    if not _days_due(at):
        return False
    with one_at_a_time():
        days = _days_due(at)
        for day in days:
            if scheduling.determine(day, at):
                broadcast.publish("wem", {"event": "lfas", "trading_date": day.isoformat()})
        LfasDay.objects.filter(pk__in=days).update(checked_at=at)
    return bool(days)


def _days_due(at: datetime) -> list[date]:
    """From the first day that is not wholly final. No more than the two newest can be open."""
    newest = list(LfasDay.objects.order_by("-pk").values_list("pk", "closed_count", "checked_at")[:2])
    last = timing.last_horizon_day(at)
    if not newest:
        first = facilities.opening_date()
    elif newest[0][0] >= last and newest[0][2] >= wem_time.interval_at(at):
        return []
    else:
        still_open = [day for day, closed, _ in newest if closed < wem_time.INTERVALS_PER_DAY]
        first = min(still_open, default=newest[0][0] + wem_time.DAY)
    if first is None:
        return []
    return [first + offset * wem_time.DAY for offset in range(min((last - first).days + 1, MOST_DAYS_IN_A_STEP))]
