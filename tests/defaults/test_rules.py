from datetime import date
from decimal import Decimal

import pytest

from apps.core.market_time import parse
from apps.prudentials.rules.defaults import deadlines
from apps.prudentials.rules.defaults.calls import call_amount


@pytest.mark.parametrize(
    ("outstandings", "limit", "typical", "called"),
    [(1_200_000, 850_000, 700_000, 500_000), (1_200_000, 850_000, 900_000, 350_000), (-50, -80, -20, 30), (5, 9, 7, 0)],
)
def test_the_call_amount(outstandings, limit, typical, called):
    assert call_amount(Decimal(outstandings), Decimal(limit), Decimal(typical)) == called


@pytest.mark.parametrize(
    ("issued", "due"),
    [
        ("2025-07-01 13:00", "2025-07-02 11:00"),  # in winter the two clocks agree
        ("2025-07-01 13:00:01", "2025-07-03 11:00"),
        ("2025-01-07 12:00", "2025-01-08 10:00"),  # in summer 12:00 is 1 pm in Sydney
        ("2025-01-07 12:00:01", "2025-01-09 10:00"),
        ("2025-01-07 23:30", "2025-01-09 10:00"),  # already Wednesday morning in Sydney
        ("2025-07-04 09:00", "2025-07-07 11:00"),  # Friday
        ("2025-07-04 15:00", "2025-07-08 11:00"),
        ("2025-07-05 09:00", "2025-07-07 11:00"),  # Saturday
        ("2025-10-03 09:00", "2025-10-06 10:00"),  # daylight saving starts; Labour Day is not in every state
        ("2025-04-04 09:00", "2025-04-07 11:00"),  # and ends
        ("2025-04-17 09:00", "2025-04-22 11:00"),  # Easter
    ],
)
def test_a_call_is_due_at_11_in_sydney_on_the_next_business_day(issued, due):
    assert deadlines.call_deadline(parse(issued)) == parse(due)


@pytest.mark.parametrize(
    ("issued", "due"),
    [
        ("2025-07-04 17:00", "2025-07-05 13:00"),  # a Saturday counts
        ("2025-01-07 22:59", "2025-01-08 12:00"),
        ("2025-01-07 23:00", "2025-01-09 12:00"),
        ("2025-10-04 09:00", "2025-10-05 12:00"),
        ("2025-04-05 09:00", "2025-04-06 13:00"),
    ],
)
def test_a_default_is_to_be_remedied_by_1_pm_in_sydney_the_next_day(issued, due):
    assert deadlines.remedy_deadline(parse(issued)) == parse(due)


@pytest.mark.parametrize(
    ("now", "day"), [("2025-01-07 06:59", None), ("2025-01-07 07:00", date(2025, 1, 7)), ("2025-01-04 09:00", None)]
)
def test_limits_are_checked_on_business_mornings(now, day):
    assert deadlines.limit_check_date(parse(now)) == day
