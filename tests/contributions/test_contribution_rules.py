from dataclasses import astuple
from datetime import date
from decimal import Decimal

import pytest

from apps.settlements.rules.contributions.deviations import Sample, Subject, tally
from apps.settlements.rules.contributions.shares import first_day_of_use, shares

A, B, DEMAND = Subject("N", "A1", "A"), Subject("N", "B1", "B"), Subject("N")


def test_a_deviation_causes_helps_or_is_excused():
    """A gap of 24 MW at an interval's end is 1 MWh."""
    short = [Sample(A, 100, 52), Sample(B, 100, 172, raise_mw=48), Sample(DEMAND, -200, -224)]  # -48 + 24 - 24
    long = [Sample(A, 100, 76), Sample(B, 100, 88, lower_mw=48), Sample(DEMAND, -200, -128)]  # -24 + 0 + 72
    found = tally([short, long])
    assert astuple(found[A]) == pytest.approx((2, 2, 1, 0))
    assert astuple(found[B]) == pytest.approx((2, 0, 1, 2.5))
    assert astuple(found[DEMAND]) == pytest.approx((2, 4, 0, 0))


def test_raise_enablement_does_not_excuse_falling_short():
    assert astuple(tally([[Sample(A, 100, 76, raise_mw=50)]])[A]) == pytest.approx((1, 1, 0, 0))


def test_deviations_that_cancel_count_for_nobody():
    assert astuple(tally([[Sample(A, 100, 76), Sample(B, 100, 124)]])[A]) == (1, 0, 0, 0)


def test_shares_are_netted_floored_and_placed():
    net_mwh = {("N", "A"): 9, ("S", "A"): 3, ("W", "A"): -8, ("N", "B"): -5, ("N", None): 7, ("S", None): -1}
    assert shares(net_mwh, {"N": 100, "S": 200}) == {
        ("N", "A"): Decimal("0.3"),
        ("S", "A"): Decimal("0.1"),
        ("N", None): Decimal("0.2"),
        ("S", None): Decimal("0.4"),
    }


def test_shares_sum_to_exactly_one_or_are_none():
    assert sum(shares({("N", name): 1 for name in "ABC"}, {}).values()) == 1
    assert shares({("N", "A"): -1}, {}) == {}


@pytest.mark.parametrize(
    ("published", "applies"), [(3, date(2025, 1, 19)), (6, date(2025, 1, 26)), (17, date(2025, 2, 9))]
)
def test_ten_business_days_pass_first(published, applies):
    """From Friday the 17th the tenth is Monday 3 February, because of Australia Day."""
    assert first_day_of_use(date(2025, 1, published)) == applies
