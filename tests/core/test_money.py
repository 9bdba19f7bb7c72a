from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.core import billing_time
from apps.core.money import apportion, to_cents
from tests.markets import at


@pytest.mark.parametrize(("exact", "rounded"), [("0.005", "0.01"), ("-0.005", "-0.01"), ("-0.004", "0.00")])
def test_half_a_cent_rounds_away_from_zero(exact, rounded):
    assert str(to_cents(Decimal(exact))) == rounded


def test_spare_cents_go_to_the_largest_remainders_and_then_the_first():
    assert list(map(str, apportion(Decimal(-1), {"a": 1, "b": 1, "c": 1}).values())) == ["-0.34", "-0.33", "-0.33"]
    assert list(map(str, apportion(Decimal("0.10"), {"a": 1, "b": 2, "c": 0}).values())) == ["0.03", "0.07", "0.00"]


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.integers(-(10**12), 10**12), st.lists(st.floats(0.001, 1e9), min_size=1, max_size=20))
def test_shares_always_sum_to_the_total(cents, weights):
    total = Decimal(cents) / 100
    assert sum(apportion(total, dict(enumerate(weights))).values()) == total


def test_a_billing_week_starts_as_saturday_ends():
    sunday = date(2025, 1, 5)
    assert billing_time.week_start(billing_time.day_of(at("00:00", sunday))) == date(2024, 12, 29)
    assert billing_time.week_start(billing_time.day_of(at("00:05", sunday))) == sunday


def test_sydney_is_an_hour_ahead_of_the_market_in_summer_only():
    assert billing_time.sydney_time(date(2025, 1, 6), 13) == at("12:00", date(2025, 1, 6))
    assert billing_time.sydney_time(date(2025, 7, 7), 13) == at("13:00", date(2025, 7, 7))
