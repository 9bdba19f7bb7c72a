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
NEWEST = f"SELECT * FROM {LfasDay._meta.db_table} ORDER BY trading_date DESC LIMIT 2"  # no older day can be open


def run_due(at: datetime) -> bool:
    if not _days_due(at):
        return False
    with one_at_a_time():
        days = _days_due(at)
        for day, row in days.items():
            if scheduling.determine(day, row, at):
                broadcast.publish("wem", {"event": "lfas", "trading_date": day.isoformat()})
        if days:
            LfasDay.objects.filter(pk=max(days)).update(checked_at=at)
    return bool(days)


def _days_due(at: datetime) -> dict[date, LfasDay | None]:
    """From the first day that is not wholly final, each with its row if it has one."""
    newest, last = list(LfasDay.objects.raw(NEWEST)), timing.last_horizon_day(at)
    if any(row.trading_date == last and row.checked_at >= wem_time.interval_at(at) for row in newest):
        return {}
    still_open = {row.trading_date: row for row in newest if row.closed_count < wem_time.INTERVALS_PER_DAY}
    first = min(still_open, default=newest[0].trading_date + wem_time.DAY) if newest else facilities.opening_date()
    if first is None:
        return {}
    days = (first + offset * wem_time.DAY for offset in range(MOST_DAYS_IN_A_STEP))
    return {day: still_open.get(day) for day in days if day <= last}
