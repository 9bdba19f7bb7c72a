"""The demo's first trading day in the WEM."""

from datetime import date, datetime, time, timedelta

from apps.wem.rules import wem_time

OFFICE_HOUR = time(12)
OFFICE_WAIT = timedelta(hours=4)  # from the end of a trading day to the office hour


def first_day(start: datetime, settled_by: datetime | None) -> date:
    """The next after the demo starts, or an earlier one from which a week and a month are settled by that time."""
    following = wem_time.trading_date_at(start) + wem_time.DAY
    if settled_by is None:
        return following
    today = wem_time.trading_date_at(settled_by - OFFICE_WAIT)
    return min(following, wem_time.week_start(today) - wem_time.DAY, today.replace(day=1) - wem_time.DAY)
