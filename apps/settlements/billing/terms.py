"""The dated settings of billing. A week is billed on those in force at its start."""

from datetime import date, datetime
from decimal import Decimal

from apps.core import market_settings
from apps.core.billing_time import DAY, WEEK, day_at, day_start
from apps.core.billing_time import week_start as start_of_week
from apps.core.errors import Refused
from apps.core.models import Setting
from apps.settlements.rules.billing.calendar import Terms, WeekCalendar, week_calendar

WEEKS_SHOWN = 26


def terms_of(week_start: date) -> Terms:
    return Terms(*map(int, _values(week_start, *Terms.__struct_fields__)))


def gst_percent(week_start: date) -> Decimal:
    return _values(week_start, "gst_percent")[0]


def calendar_of(week_start: date) -> WeekCalendar:
    return week_calendar(week_start, terms_of(week_start))


def calendars(since: date | None, weeks: int | None, at: datetime) -> list[WeekCalendar]:
    """By default half a year from the oldest week that may be unpaid. Weeks with no settings are left out."""
    first_week = start_of_week(since or day_at(at) - 5 * WEEK)
    starts = [first_week + count * WEEK for count in range(weeks or WEEKS_SHOWN)]
    set_from = Setting.objects.filter(key="final_days").earliest("valid_from_at").valid_from_at
    return [calendar_of(start) for start in starts if day_start(start) >= set_from]


def bank_bill_percents(first: date, until: date) -> list[Decimal]:
    """The rate at the start of each day from `first` to the day before `until`."""
    versions = list(Setting.objects.filter(key="bank_bill_percent").order_by("-valid_from_at"))
    starts = [day_start(first + count * DAY) for count in range((until - first).days)]
    return [next(version.value for version in versions if version.valid_from_at <= start) for start in starts]


def _values(week_start: date, *keys: str) -> list[Decimal]:
    values = market_settings.values_at(day_start(week_start))
    if missing := [key for key in keys if key not in values]:
        raise Refused(f"The week from {week_start} cannot be billed: {missing[0]} was not set then.")
    return [values[key] for key in keys]
