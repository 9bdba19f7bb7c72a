"""Deadlines, which are in Sydney time and so move against market time with daylight saving."""

from datetime import date, datetime

from apps.core import market_time
from apps.core.billing_time import DAY, SYDNEY, sydney_date, sydney_time
from apps.core.business_days import business_days_after, is_business_day

LIMIT_CHECK_HOUR = 8
LAST_CALL_HOUR = 13
RESPONSE_HOUR = 11
REMEDY_HOUR = 13


def limit_check_date(at: datetime) -> date | None:
    """Today, once it is the morning of a business day."""
    today = sydney_date(at)
    return today if is_business_day(today) and at >= sydney_time(today, LIMIT_CHECK_HOUR) else None


def call_given_date(issued_at: datetime) -> date:
    """A call notice given after 1 pm counts as given on the next business day (NER 3.3.13(b))."""
    day = sydney_date(issued_at)
    return business_days_after(day, 1) if issued_at > sydney_time(day, LAST_CALL_HOUR) else day


def call_deadline(issued_at: datetime) -> datetime:
    """A call must be met before 11 am on the next business day (NER 3.3.13(a))."""
    return sydney_time(business_days_after(call_given_date(issued_at), 1), RESPONSE_HOUR)


def remedy_deadline(issued_at: datetime) -> datetime:
    """1 pm on the day after a default notice, whether or not that is a business day (NER 3.15.21(b)(1))."""
    return sydney_time(sydney_date(issued_at) + DAY, REMEDY_HOUR)


def show(at: datetime) -> str:
    """A deadline on both clocks, where they differ."""
    sydney = f"{at.astimezone(SYDNEY):%Y-%m-%d %H:%M}"
    if sydney == market_time.show(at):
        return f"{sydney} Sydney time"
    return f"{sydney} Sydney time ({market_time.in_market_time(at):%H:%M} market time)"
