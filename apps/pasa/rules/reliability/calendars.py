"""The days that each kind of study covers, and when the timetable runs it."""

from calendar import monthrange
from datetime import date, datetime, timedelta

from dateutil.relativedelta import relativedelta

from apps.core import market_time
from apps.network.rules import years
from apps.pasa.rules.reliability.findings import Kind
from apps.pasa.rules.reliability.offers import DAY, WEEK, sunday_of

MEDIUM_TERM = relativedelta(months=24)
OUTLOOK_YEARS = 10
YEARLY_MONTHS = {Kind.TEN_YEAR_OUTLOOK: 8, Kind.ENERGY_ADEQUACY: 11}


def month_of(day: date) -> str:
    return f"{day:%Y-%m}"


def days_in_month(day: date) -> int:
    return monthrange(day.year, day.month)[1]


def financial_year_of(day: date) -> str:
    return years.label(years.year_at(market_time.trading_day_start(day)))


def months_from(day: date, count: int) -> list[date]:
    """The first day of this month, and of those after it."""
    return [day.replace(day=1) + relativedelta(months=ahead) for ahead in range(count)]


def medium_term_days(today: date) -> list[date]:
    """24 months from next Sunday, to the end of a week (NER 3.7.2(a), 3.7C(b)(1))."""
    first = sunday_of(today) + WEEK
    end = sunday_of(first + MEDIUM_TERM - DAY) + WEEK
    return [first + timedelta(days=ahead) for ahead in range((end - first).days)]


def weighted_days(kind: Kind, today: date) -> dict[date, float]:
    """The days to study, and how many each stands for. The outlook takes the middle week of every month."""
    if kind != Kind.TEN_YEAR_OUTLOOK:
        return dict.fromkeys(medium_term_days(today), 1.0)
    end = years.start_of(years.year_at(market_time.trading_day_start(today)) + OUTLOOK_YEARS + 1).date()
    months = [month for month in months_from(today, 12 * (OUTLOOK_YEARS + 1))[1:] if month < end]
    return {
        sunday_of(month.replace(day=15)) + ahead * DAY: days_in_month(month) / 7
        for month in months
        for ahead in range(7)
    }


def last_due_at(kind: Kind, at: datetime) -> datetime:
    """The start of the week, or for a yearly study of its month (NER 3.7C(d)(1), 3.13.3(q))."""
    today = market_time.trading_date_at(at)
    if kind not in YEARLY_MONTHS:
        return market_time.trading_day_start(sunday_of(today))
    month = YEARLY_MONTHS[kind]
    return market_time.trading_day_start(date(today.year - (today.month < month), month, 1))
