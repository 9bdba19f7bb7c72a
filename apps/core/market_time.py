"""Market time: UTC+10 with no daylight saving, five-minute intervals named by their end, days from 04:00."""

from datetime import date, datetime, time, timedelta, timezone

from apps.core.errors import Refused

MARKET_TZ = timezone(timedelta(hours=10))
INTERVAL = timedelta(minutes=5)
PERIODS_PER_DAY = 288
TRADING_DAY_START = time(4, 0)
GATE_CLOSURE = time(12, 30)
EARLIEST_YEAR, LATEST_YEAR = 1998, 2200


def in_market_time(at: datetime) -> datetime:
    return at.astimezone(MARKET_TZ)


def interval_containing(at: datetime) -> datetime:
    """The end of the interval under way. At exactly 12:00 that is 12:05."""
    local = in_market_time(at)
    start = local.replace(minute=local.minute - local.minute % 5, second=0, microsecond=0)
    return start + INTERVAL


def interval_ending_by(at: datetime) -> datetime:
    """The interval that a person means by a time: the one that ends then, or else the one under way."""
    return in_market_time(at) if is_interval_end(at) else interval_containing(at)


def is_interval_end(at: datetime) -> bool:
    return interval_containing(at) - INTERVAL == at


def trading_day_start(trading_date: date) -> datetime:
    return datetime.combine(trading_date, TRADING_DAY_START, MARKET_TZ)


def trading_date_of(interval_end: datetime) -> date:
    """The trading day of an interval. The one that ends at 04:00 is the last of the day before."""
    start = in_market_time(interval_end - INTERVAL)
    if start.time() < TRADING_DAY_START:
        return start.date() - timedelta(days=1)
    return start.date()


def trading_date_at(at: datetime) -> date:
    """The trading day under way at an instant."""
    return trading_date_of(interval_containing(at))


def period_of(interval_end: datetime) -> int:
    """An interval's number in its trading day: 1 ends at 04:05, and 288 at 04:00."""
    return (interval_end - trading_day_start(trading_date_of(interval_end))) // INTERVAL


def period_end(trading_date: date, period: int) -> datetime:
    return trading_day_start(trading_date) + period * INTERVAL


def last_interval_start(trading_date: date) -> datetime:
    return period_end(trading_date, PERIODS_PER_DAY - 1)


def first_and_last_interval(trading_date: date) -> tuple[datetime, datetime]:
    return period_end(trading_date, 1), period_end(trading_date, PERIODS_PER_DAY)


def gate_closure(trading_date: date) -> datetime:
    """When a trading day's band prices freeze: 12:30 on the day before (NER 3.8.5, 3.8.22(a))."""
    return datetime.combine(trading_date - timedelta(days=1), GATE_CLOSURE, MARKET_TZ)


def first_open_trading_date(at: datetime) -> date:
    """The first trading day whose prices can still be changed."""
    tomorrow = in_market_time(at).date() + timedelta(days=1)
    return tomorrow if at < gate_closure(tomorrow) else tomorrow + timedelta(days=1)


def show(at: datetime) -> str:
    """An instant as messages write it: "2025-01-02 10:05"."""
    return f"{in_market_time(at):%Y-%m-%d %H:%M}"


def parse(text: str) -> datetime:
    """An instant written year first. Without an offset it is in market time."""
    written = text.strip().replace("/", "-")
    if "T" in written:
        written = written.replace(" ", "+")  # in an address, an offset's unescaped + arrives as a space
    try:
        at = datetime.fromisoformat(written)
    except ValueError:
        raise Refused(f'"{text[:40]}" is not a time. Write it like 2025-01-02 10:00.') from None
    if not EARLIEST_YEAR <= at.year <= LATEST_YEAR:
        raise Refused(f'"{text}" is outside the years {EARLIEST_YEAR} to {LATEST_YEAR}.')
    return at if at.tzinfo else at.replace(tzinfo=MARKET_TZ)
