"""WEM time: UTC+8, half-hour intervals named by their start, and a trading day from 08:00."""

from datetime import date, datetime, time, timedelta, timezone
from functools import cache

import holidays

WEM_TIME = timezone(timedelta(hours=8))
INTERVAL = timedelta(minutes=30)
DAY = timedelta(days=1)
INTERVALS_PER_DAY = 48
NUMBERS = range(1, INTERVALS_PER_DAY + 1)
DAY_STARTS = time(8)
HORIZON_EXTENDS = time(13)
LAST_PEAK_NUMBER = 28  # the peak is 08:00 to 22:00
GATE_CLOSURE = timedelta(hours=2)
LFAS_HORIZON_INTERVALS = 12
LFAS_GATE_CLOSURE = GATE_CLOSURE + timedelta(hours=3)
THURSDAY = 3


def local(at: datetime) -> datetime:
    return at.astimezone(WEM_TIME)


def on(day: date, time_of_day: time) -> datetime:
    """A time on a calendar day."""
    return datetime.combine(day, time_of_day, WEM_TIME)


def day_start(trading_date: date) -> datetime:
    return on(trading_date, DAY_STARTS)


def day_end(trading_date: date) -> datetime:
    return day_start(trading_date + DAY)


def trading_date_at(at: datetime) -> date:
    return (local(at) - timedelta(hours=DAY_STARTS.hour)).date()


def number_at(at: datetime) -> int:
    """1 for the interval from 08:00, and 48 for that from 07:30."""
    return (at - day_start(trading_date_at(at))) // INTERVAL + 1


def interval_start(trading_date: date, number: int) -> datetime:
    return day_start(trading_date) + (number - 1) * INTERVAL


def interval_at(at: datetime) -> datetime:
    """The start of the interval under way."""
    return interval_start(trading_date_at(at), number_at(at))


def is_peak(number: int) -> bool:
    return number <= LAST_PEAK_NUMBER


def scheduling_date(trading_date: date) -> date:
    return trading_date - DAY


def horizon_end(at: datetime) -> datetime:
    """From 13:00 the Balancing Horizon reaches to the end of the next trading day."""
    today = trading_date_at(at)
    return day_end(today + DAY if at >= on(today, HORIZON_EXTENDS) else today)


def gate_closure(start: datetime) -> datetime:
    return start - GATE_CLOSURE


def lfas_gate_closure(start: datetime) -> datetime:
    """One time for each six-hour LFAS Horizon, which start at 08:00, 14:00, 20:00 and 02:00."""
    into_horizon = (number_at(start) - 1) % LFAS_HORIZON_INTERVALS
    return start - into_horizon * INTERVAL - LFAS_GATE_CLOSURE


def week_start(trading_date: date) -> date:
    """A trading week starts on Thursday."""
    return trading_date - timedelta(days=(trading_date.weekday() - THURSDAY) % 7)


def month_days(trading_date: date) -> list[date]:
    """Every trading day of its month."""
    first = trading_date.replace(day=1)
    return [day for offset in range(31) if (day := first + offset * DAY).month == first.month]


def capacity_year_start(trading_date: date) -> date:
    return date(trading_date.year if trading_date.month >= 10 else trading_date.year - 1, 10, 1)


def is_business_day(day: date) -> bool:
    return day.weekday() < 5 and day not in _holidays(day.year)


def business_days_after(day: date, count: int) -> date:
    following = (day + offset * DAY for offset in range(1, 3 * count + 10))
    return [day, *filter(is_business_day, following)][count]


def show(at: datetime) -> str:
    return f"{local(at):%Y-%m-%d %H:%M}"


@cache
def _holidays(year: int) -> frozenset[date]:
    return frozenset(holidays.country_holidays("AU", subdiv="WA", years=year))
