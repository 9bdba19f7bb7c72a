"""The notice that an inter-network test needs (NER 5.7.7)."""

from datetime import datetime, timedelta

from apps.core.billing_time import DAY, day_at, day_start
from apps.core.business_days import business_days_after

OPERATOR_DRAFT_BUSINESS_DAYS = 40
SUBMISSION_DAYS = 14
NOTICE_BUSINESS_DAYS = 20


def earliest_for_operator(proposed_at: datetime) -> datetime:
    """The operator's own draft comes at least 40 business days before the test, (n)."""
    return day_start(business_days_after(day_at(proposed_at), OPERATOR_DRAFT_BUSINESS_DAYS))


def submissions_close(published_at: datetime) -> datetime:
    """The end of the 14th day after the draft is published, (p)(2)."""
    return day_start(day_at(published_at) + timedelta(days=SUBMISSION_DAYS) + DAY)


def earliest_after_approval(approved_at: datetime) -> datetime:
    """No test is held within 20 business days after its programme is published, (t)."""
    return day_start(business_days_after(day_at(approved_at), NOTICE_BUSINESS_DAYS) + DAY)
