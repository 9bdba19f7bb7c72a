from datetime import date
from decimal import Decimal

import pytest

from apps.bulletin.rules.monitoring import prices
from apps.bulletin.rules.monitoring.rebids import Effect, Offer, effect
from tests.markets import at

CENTS = (2_000, 30_000, 500_000)


@pytest.mark.parametrize(
    ("end", "due"),
    [
        (at("18:00", "2025-07-02"), date(2025, 8, 29)),  # eight clear weeks from Saturday 5 July
        (at("00:00", "2025-07-06"), date(2025, 8, 29)),  # the last half hour of that Saturday
        (at("00:30", "2025-07-06"), date(2025, 9, 5)),
        (at("10:30", "2025-01-02"), date(2025, 3, 3)),  # Australia Day adds one
    ],
)
def test_a_report_is_due_40_business_days_after_its_week(end, due):
    assert prices.report_due_date(end) == due


@pytest.mark.parametrize(
    ("actual", "forecast", "expected"),
    [
        (350, 100, True),
        (349, 100, False),
        (1499, 1000, False),
        (500, 1000, True),
        (-600, -1000, False),
        (900, None, False),
    ],
)
def test_a_significant_variation_reaches_both_criteria(actual, forecast, expected):
    assert prices.Criteria(Decimal(250), Decimal(50)).is_significant(Decimal(actual), forecast) is expected


def test_a_quarters_report_is_due_four_weeks_after_it():
    quarter = prices.Quarter.holding(date(2025, 12, 31))
    assert (quarter.name, quarter.start, quarter.due_date) == ("2025 Q4", at("00:00", "2025-10-01"), date(2026, 1, 28))


@pytest.mark.parametrize(
    ("bands", "available_mw", "expected"),
    [
        ((200, 0, 100), 150, Effect(50, 0, 0)),
        ((120, 80, 100), 200, Effect(0, 80, 0)),
        ((0, 0, 300), 150, Effect(50, 150, 150)),
        ((200, 0, 100), 300, None),  # more capacity, though it is dear
        ((300, 0, 0), 200, None),
    ],
)
def test_what_a_rebid_did_to_200_cheap_mw(bands, available_mw, expected):
    assert effect([(Offer(CENTS, (200, 0, 100), 200), Offer(CENTS, bands, available_mw))]) == expected
