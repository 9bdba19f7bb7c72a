"""Billing days and weeks, which run from midnight in market time, and Sydney time for prudential deadlines."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from apps.core.market_time import INTERVAL, MARKET_TZ, in_market_time

DAY = timedelta(days=1)
WEEK = timedelta(days=7)
SYDNEY = ZoneInfo("Australia/Sydney")


def day_at(at: datetime) -> date:
    return in_market_time(at).date()


def day_of(interval_end: datetime) -> date:
    """The interval that ends at midnight is the last of the day before."""
    return day_at(interval_end - INTERVAL)


def day_start(day: date) -> datetime:
    return datetime.combine(day, time(), MARKET_TZ)


def first_and_last_interval(day: date) -> tuple[datetime, datetime]:
    return day_start(day) + INTERVAL, day_start(day + DAY)


def week_start(day: date) -> date:
    """The Sunday that starts the billing week of a day."""
    return day - timedelta(days=day.isoweekday() % 7)


def days_of_week(start: date) -> list[date]:
    return [start + offset * DAY for offset in range(WEEK.days)]


def sydney_date(at: datetime) -> date:
    return at.astimezone(SYDNEY).date()


def sydney_time(day: date, hour: int, minute: int = 0) -> datetime:
    return datetime.combine(day, time(hour, minute), SYDNEY)
