"""A day's timetable, as extended, and its suspensions."""

from datetime import date, datetime

from django.db.models import QuerySet

from apps.core.records import highest
from apps.wem.facilities import selectors as facilities
from apps.wem.rules.stem import windows
from apps.wem.rules.wem_time import DAY
from apps.wem.stem.models import Auction, Extension, Suspension


def delay_for(day: date) -> windows.Delay:
    latest = extensions_on(day).last()
    return windows.Delay(latest.opening_minutes, latest.closing_minutes) if latest else windows.ON_TIME


def timetable_for(day: date) -> windows.Timetable:
    return windows.timetable(day, delay_for(day))


def window_for(day: date) -> tuple[datetime, datetime]:
    """When STEM Submissions open and close."""
    times = timetable_for(day)
    return times.opens_at, times.closes_at


def extensions_on(day: date) -> QuerySet[Extension]:
    return Extension.objects.filter(trading_date=day).order_by("pk")


def suspensions_on(day: date) -> QuerySet[Suspension]:
    return Suspension.objects.filter(trading_date=day).order_by("pk")


def suspended_numbers(day: date) -> set[int]:
    return {number for each in suspensions_on(day) for number in range(each.first, each.last + 1)}


def is_decided(day: date) -> bool:
    return Auction.objects.filter(trading_date=day).exists()


def latest_day() -> date | None:
    """The last trading day with results."""
    return highest(Auction, "trading_date")


def next_day() -> date | None:
    """The first trading day without results, or None if there is no WEM."""
    latest = latest_day()
    return latest + DAY if latest else facilities.opening_date()
