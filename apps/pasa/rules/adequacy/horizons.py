"""When each assessment is due, and the periods that it covers."""

from calendar import SUNDAY, TUESDAY
from datetime import date, datetime, time, timedelta
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from apps.core import market_time
from apps.pasa.rules.adequacy.case import Array, Block, Period

HALF_HOUR = timedelta(minutes=30)
HALF_HOURS_A_DAY = 48
DAY, WEEK = timedelta(days=1), timedelta(days=7)
SHORT_TERM_DAYS = 6
WEEKLY_AT = time(16)

# A medium-term day is three slices, by the rank of each half hour's net demand: the rest, the shoulder, the peak.
REST, SHOULDER, PEAK = slice(0, 32), slice(32, 44), slice(44, 48)
SLICE_HOURS = tuple((part.stop - part.start) / 2 for part in (REST, SHOULDER, PEAK))


def hourly_due_at(at: datetime) -> datetime:
    """The last half past the hour, so that a run follows the close of bids at 12:30."""
    return (market_time.in_market_time(at) - HALF_HOUR).replace(minute=0, second=0, microsecond=0) + HALF_HOUR


def weekly_due_at(at: datetime) -> datetime:
    """The last Tuesday at 16:00."""
    today = market_time.in_market_time(at).date()
    tuesday = datetime.combine(today - (today.weekday() - TUESDAY) % 7 * DAY, WEEKLY_AT, market_time.MARKET_TZ)
    return tuesday if tuesday <= at else tuesday - WEEK


def short_term_dates(at: datetime) -> list[date]:
    """Today and the rest of pre-dispatch, then six trading days (NER 3.7.3(b))."""
    return _days(market_time.trading_date_at(at), market_time.first_open_trading_date(at) + SHORT_TERM_DAYS * DAY)


def medium_term_dates(at: datetime) -> list[date]:
    """24 months from the Sunday after today, made up to a whole week (NER 3.7.2(a))."""
    tomorrow = market_time.in_market_time(at).date() + DAY
    first = _sunday_from(tomorrow)
    return _days(first, _sunday_from(date(first.year + 2, first.month, 1) + (first.day - 1) * DAY))


def half_hour_ends(dates: list[date]) -> list[datetime]:
    starts = map(market_time.trading_day_start, dates)
    return [start + number * HALF_HOUR for start in starts for number in range(1, HALF_HOURS_A_DAY + 1)]


def half_hours(dates: list[date], at: datetime) -> tuple[tuple[Period, ...], tuple[Block, ...]]:
    """Those that have not ended, in blocks of a trading day."""
    ends = (end for end in half_hour_ends(dates) if end > at)
    periods = tuple(Period(market_time.trading_date_of(end), end - HALF_HOUR, end, 0.5) for end in ends)
    return periods, _blocks([period.trading_date for period in periods])


def day_slices(dates: list[date]) -> tuple[tuple[Period, ...], tuple[Block, ...]]:
    """In blocks of a week. Only the peak is reported."""
    periods = []
    for day in dates:
        start = market_time.trading_day_start(day)
        periods += [Period(day, start, start + DAY, hours, hours == SLICE_HOURS[-1]) for hours in SLICE_HOURS]
    return tuple(periods), _blocks([_sunday_from(period.trading_date + DAY) for period in periods])


def sliced(mw: Array, ranks: NDArray[np.intp], tightest: NDArray[np.intp]) -> Array:
    """Half hours by day, as slices. Two are means; the peak is the region's `tightest` half hour of each day."""
    ranked_mw = np.take_along_axis(mw, ranks, axis=1)
    at_peak_mw = mw[np.arange(len(mw)), tightest]
    return np.column_stack([ranked_mw[:, REST].mean(axis=1), ranked_mw[:, SHOULDER].mean(axis=1), at_peak_mw]).ravel()


def _sunday_from(day: date) -> date:
    return day + (SUNDAY - day.weekday()) % 7 * DAY


def _days(first: date, stop: date) -> list[date]:
    return [first + number * DAY for number in range((stop - first).days)]


def _blocks(keys: list[date]) -> tuple[Block, ...]:
    runs = [list(numbers) for _, numbers in groupby(range(len(keys)), keys.__getitem__)]
    return tuple(Block(numbers[0], numbers[-1] + 1) for numbers in runs)
