"""When credit support must be provided. Dates are Sydney's."""

from datetime import datetime, timedelta

from apps.core.billing_time import DAY, SYDNEY, sydney_date, sydney_time
from apps.core.business_days import business_days_after, is_business_day

TO_REPLENISH = timedelta(hours=24)  # 3.3.6(b), 3.3.7(b), 3.3.18(a)
REPLACEMENT_BUSINESS_DAYS = 10
EXPIRY_WARNING = timedelta(days=45)


def replacement_due_at(expires_at: datetime) -> datetime:
    """Ten business days before an expiry, at the same time of day (NER 3.3.6(a))."""
    due_at, left = expires_at.astimezone(SYDNEY), REPLACEMENT_BUSINESS_DAYS
    while left:
        due_at -= DAY
        left -= is_business_day(due_at.date())
    return due_at


def after_a_business_day(notified_at: datetime) -> datetime:
    """The midnight that ends the next business day, when a changed limit starts to apply (NER 3.3.8(m))."""
    return sydney_time(business_days_after(sydney_date(notified_at), 1) + DAY, 0)
