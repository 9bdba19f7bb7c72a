"""Business days: not a Saturday or Sunday, nor a public holiday in every jurisdiction of the NEM at once."""

from datetime import date, timedelta
from functools import cache

import holidays

JURISDICTIONS = ("ACT", "NSW", "QLD", "SA", "TAS", "VIC")


@cache
def _common_holidays(year: int) -> frozenset[date]:
    calendars = [set(holidays.country_holidays("AU", subdiv=state, years=year)) for state in JURISDICTIONS]
    return frozenset(set.intersection(*calendars))


def is_business_day(day: date) -> bool:
    return day.weekday() < 5 and day not in _common_holidays(day.year)


def business_days_after(day: date, count: int) -> date:
    """The `count`th business day after a day, which is not itself counted."""
    while count > 0:
        day += timedelta(days=1)
        count -= is_business_day(day)
    return day
