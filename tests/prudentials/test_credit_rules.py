from datetime import date, timedelta
from decimal import Decimal

import msgspec
import pytest

from apps.bidding.rules.bids import PeriodRange
from apps.core.billing_time import sydney_time
from apps.prudentials.rules.credit import criteria, deadlines
from apps.prudentials.rules.exposure import accruals, back_test, potential
from apps.prudentials.rules.exposure.limits import Trade, determine
from apps.prudentials.rules.exposure.method import Factors, MarketDay, Method, factors_from
from apps.prudentials.rules.exposure.position import Position, trading_limit
from apps.settlements.rules.reallocation import DayOfReallocation

METHOD = Method(20, 7, 28, 1095, 91, Decimal(100), Decimal("1.5"), Decimal(2), Decimal(2), Decimal(10))
FACTORS = {"A": Factors(Decimal(100), Decimal("1.5"), Decimal(2)), "B": Factors(Decimal(50), Decimal(2), Decimal(3))}
SUNDAY = date(2025, 6, 1)


def history(prices):
    return [MarketDay(SUNDAY + timedelta(days=n), 1000, 1000 * price) for n, price in enumerate(prices)]


def test_the_worked_example():
    limit = trading_limit(Decimal(1_000_000), Decimal(150_000))
    position = Position(
        "X", Decimal(1_200_000), Decimal(1_000_000), Decimal(150_000), limit, Decimal(700_000), Decimal(1_000_000)
    )
    assert (limit, position.headroom, position.trading_margin) == (850_000, -350_000, 0)
    assert position.state(Decimal(80)) == "over"


@pytest.mark.parametrize(
    ("changes", "grade", "failings"),
    [
        ({}, 1, 0),
        ({"sp_rating": "A-2"}, 1, 1),
        ({"sp_rating": "A-2"}, 2, 0),
        ({"sp_rating": "A-2", "moodys_rating": "P-1"}, 1, 0),
        ({"sp_rating": ""}, 3, 1),
        ({"is_supervised": False, "is_resident": False, "is_administered": True, "can_be_sued": False}, 1, 4),
    ],
)
def test_the_credit_criteria(changes, grade, failings):
    standing = msgspec.structs.replace(criteria.Standing(True, True, False, True, "A-1+"), **changes)
    assert len(criteria.failings(standing, grade)) == failings


def test_deadlines_skip_holidays_and_follow_sydneys_clock():
    # Easter and Anzac Day are left out; then daylight saving's end is crossed.
    assert deadlines.replacement_due_at(sydney_time(date(2025, 4, 30), 16)) == sydney_time(date(2025, 4, 11), 16)
    assert deadlines.replacement_due_at(sydney_time(date(2025, 4, 11), 16)) == sydney_time(date(2025, 3, 28), 16)
    assert deadlines.after_a_business_day(sydney_time(date(2025, 1, 24), 9)) == sydney_time(date(2025, 1, 29), 0)


def test_the_outstandings_period_follows_the_calendar():
    assert METHOD.outstandings_days == 35
    assert msgspec.structs.replace(METHOD, payment_days=9).outstandings_days == 20
    assert back_test.oldest_unpaid_week(date(2025, 7, 3), 20) == SUNDAY
    assert back_test.oldest_unpaid_week(date(2025, 7, 4), 20) == date(2025, 6, 8)


def test_a_buyer_is_stressed_and_a_seller_is_not():
    trades = {"A": Trade(Decimal(100), reallocated_mwh=Decimal(-10)), "B": Trade(sent_out_mwh=Decimal(100))}
    limits = determine(trades, Decimal(500), FACTORS, METHOD)  # A costs 10,000 a day, and B earns 5,500
    assert (limits.typical_daily, limits.outstandings_limit, limits.prudential_margin) == (5_000, 350_000, 105_000)


def test_a_generator_needs_no_support():
    limits = determine({"A": Trade(sent_out_mwh=Decimal(100))}, Decimal(0), FACTORS, METHOD)
    assert (limits.typical_daily, limits.outstandings_limit, limits.prudential_margin) == (-11_000, 0, 0)


def test_factors_come_from_earlier_days_alone():
    days = history([50] * 14 + [1450] + [50] * 13 + [9000])  # a week with the spike in it averages $250
    assert factors_from(days, days[-1].day, METHOD) == Factors(Decimal(100), Decimal("1.5"), Decimal("2.5"))


def test_a_dear_season_a_year_ago_sets_the_price():
    days = history([200] * 91 + [50] * 274)
    assert factors_from(days, SUNDAY + timedelta(days=365), METHOD).price == 200


def test_steady_prices_never_exceed_and_a_spike_does_until_it_is_paid():
    assert back_test.back_test("A", history([100] * 80), METHOD).exceedances == 0
    # The spike of Sunday 13 July costs 100 usual days, and is paid on Friday 15 August: 33 days later.
    result = back_test.back_test("A", history([100] * 42 + [10_000] + [100] * 57), METHOD)
    assert (result.days_tested, result.exceedances) == (92, 33)


def test_potential_value_takes_the_bands_that_would_be_dispatched():
    periods = [PeriodRange(1, 288, 25, (10, 20))]
    load = potential.OpenBid(True, [Decimal(50), Decimal(500)], periods, Decimal(1), first_period=277)
    assert [load.amount_at(Decimal(price)) for price in (300, 40, -10)] == [-6_000, -1_000, 250]
    generator = potential.OpenBid(False, [Decimal(-200), Decimal(50)], periods, Decimal("0.9"), first_period=277)
    assert [generator.amount_at(Decimal(price)) for price in (300, -100)] == [6_750, -900]
    values = [
        potential.Tested("X", "", Decimal(high), Decimal(low)).potential_value
        for high, low in ((5, 0), (5, -3), (-7, -3))
    ]
    assert values == [0, 3, 7]


def test_reallocations_run_in_the_priced_intervals():
    deals = [
        DayOfReallocation(1, "X", "Y", "A", energy_mwh=(Decimal(2),) * 288),
        DayOfReallocation(2, "X", "Y", "", dollars=(Decimal(5),) * 288),
    ]
    assert accruals.reallocated(deals, {"A": {0: Decimal(10), 1: Decimal(30)}}) == {"X": -90, "Y": 90}
