"""The merit order, ramping and pricing."""

import random
from datetime import date
from decimal import Decimal

import pytest
from msgspec.structs import replace

from apps.wem.rules.balancing import order, pricing, ramping
from apps.wem.rules.balancing.pricing import Basis, Observed
from apps.wem.rules.standing import Fuel, Kind, PriceLimits, Standing
from apps.wem.rules.submissions import Purpose
from tests.wem.balancing.offers import offer
from tests.wem.market import SCHEDULED, at, facility

LIMITS = PriceLimits(Decimal(-1000), Decimal(300), Decimal(500))


def placed(code, *tranches, ramp=10, rank=0, kind=SCHEDULED, capacity=1000, **data):
    terms = order.Terms(facility(code, "P", kind, capacity, **data), rank, LIMITS)
    return order.place(terms, offer(*tranches, ramp=ramp))


def mw(**values):
    return {code: Decimal(value) for code, value in values.items()}


def seen(start, end, estimate=None):
    return Observed(start, end, estimate, LIMITS.minimum)


def steps(rungs):
    return [(rung.facility, rung.price, rung.mw) for rung in rungs]


@pytest.mark.parametrize(("quantity", "price"), [("100", "50.00"), ("99", "20"), ("99.001", "50"), ("170", "50")])
def test_the_worked_example_of_7a_3_10_and_its_edges(quantity, price):
    bmo = order.rank([placed("A", (20, 100)), placed("B", (45, 50), loss_factor=Decimal("0.9"))], {})
    found = pricing.find_price(bmo, seen(mw(A=100, B=0), mw(A=quantity, B=0)))
    assert (found.price, found.basis, found.quantity_mw) == (Decimal(price), Basis.READINGS, Decimal(quantity))


def test_adjusted_prices_are_held_within_the_caps_of_their_fuel():
    tranches = (-1000, 1), (290, 1), (290, 1, Fuel.LIQUID), (500, 1, Fuel.NON_LIQUID, Purpose.LFAS)
    bmo = order.rank([placed("A", *tranches, loss_factor=Decimal("0.8"))], {})
    assert [rung.price for rung in bmo.rungs] == [-1000, 300, Decimal("362.50"), 500]


def test_an_offer_above_a_reduced_capacity_loses_its_dearest_mw():
    bmo = order.rank([placed("A", (90, 50), (10, 50), capacity=70)], {})
    assert steps(bmo.rungs) == [("A", 10, 50), ("A", 90, 20)]


@pytest.mark.parametrize(("price", "expected"), [(40, "BACOL"), (-1000, "LOBAC")])
def test_ties_go_by_service_then_standing_then_the_random_number(price, expected):
    offers = [
        placed("A", (price, 1), rank=9),
        placed("B", (price, 1), rank=8),
        placed("C", (price, 1), rank=1, standing=Standing.CONDITIONAL),
        placed("L", (price, 1, Fuel.NON_LIQUID, Purpose.LFAS), rank=2),
        placed("O", (price, 1, Fuel.NON_LIQUID, Purpose.OTHER_ANCILLARY), rank=3),
    ]
    assert "".join(rung.facility for rung in order.rank(offers, {}).rungs) == expected


def test_the_pricing_order_has_ramp_limits_and_actual_wind():
    wind = placed("W", (-10, 30), kind=Kind.NON_SCHEDULED_GENERATOR)
    bmo = order.rank([placed("A", (20, 100), ramp=1), placed("B", (70, 40), (90, 60), ramp=1), wind], mw(W=50))
    observed = seen(mw(A=10, B=80), mw(A=40, B=50, W=5))
    # A reaches 40. B cannot fall below 50: all of its first tranche, and 10 of its second.
    assert steps(pricing.pricing_order(bmo, observed)) == [
        ("B", -1000, 40),
        ("B", -1000, 10),
        ("W", -10, 5),
        ("A", 20, 40),
        ("B", 90, 50),
    ]
    assert pricing.find_price(bmo, observed).price == 90


@pytest.mark.parametrize(
    ("start", "end", "basis", "price"),
    [
        (mw(A=0, B=20), mw(A=30, B=20), Basis.READINGS, 70),  # 51 MW, and A reaches only 30
        (mw(A=0, B=20), mw(A=30), Basis.ESTIMATED_QUANTITY, 90),  # 111 MW
        (mw(A=0), mw(A=30, B=20), Basis.FORECAST_ORDER, 20),
        ({}, {}, Basis.FORECASTS, 70),
    ],
)
def test_each_fallback_of_7a_3_13_a(start, end, basis, price):
    bmo = order.rank([placed("A", (20, 100), ramp=1), placed("B", (70, 50), (90, 50))], {})
    found = pricing.find_price(bmo, seen(start, end, Decimal(110)))
    assert (found.basis, found.price) == (basis, price)


def test_no_order_or_no_quantity_gives_no_price():
    assert pricing.find_price(order.rank([], {}), seen({}, mw(A=5), Decimal(5))) is None
    assert pricing.find_price(order.rank([placed("A", (20, 100))], {}), seen({}, {})) is None


def test_holidays_count_for_like_days_and_the_final_time():
    monday_holiday = date(2025, 1, 27)
    assert pricing.like_days(monday_holiday)[0] == date(2025, 1, 26)
    assert pricing.like_days(date(2025, 1, 28))[0] == date(2025, 1, 24)
    assert pricing.final_time(date(2025, 1, 22)) == at("10:00", date(2025, 1, 28))


def test_instructions_stay_within_ramps_and_the_order_makes_up_for_one_out_of_merit():
    bmo = order.rank([placed("A", (20, 100), ramp=1), placed("B", (50, 100)), placed("C", (90, 100), ramp=1)], {})
    start = mw(A=10, B=0, C=50)
    assert ramping.targets(bmo, Decimal(130), start, {}) == mw(A=40, B=70, C=20)
    assert ramping.targets(bmo, Decimal(130), start, mw(C=100)) == mw(A=40, B=10, C=80)


@pytest.mark.parametrize("seed", range(20))
def test_dispatch_meets_any_reachable_load_at_the_price_that_it_then_sets(seed):
    dice = random.Random(seed)
    ramps = {code: dice.randint(1, 4) for code in "ABCDE"}
    offers = [placed(code, *((dice.randint(-50, 290), 40) for _ in range(3)), ramp=ramps[code]) for code in ramps]
    bmo, start = order.rank(offers, {}), {code: Decimal(dice.randint(0, 120)) for code in ramps}
    bounds = {
        code: (max(start[code] - 30 * ramp, 0), min(start[code] + 30 * ramp, 120)) for code, ramp in ramps.items()
    }
    lowest, highest = (int(sum(side)) for side in zip(*bounds.values(), strict=True))
    load = Decimal(dice.randint(lowest, highest - 1))

    targets, more = (ramping.targets(bmo, load + extra, start, {}) for extra in (0, 1))

    assert sum(targets.values()) == load
    assert all(low <= targets[code] <= high for code, (low, high) in bounds.items())
    (raised,) = [code for code in ramps if more[code] > targets[code]]
    own_prices = [rung.price for rung in bmo.rungs if rung.facility == raised]
    assert pricing.find_price(bmo, seen(start, targets)).price == own_prices[int(targets[raised] // 40)]


def test_the_public_order_joins_facilities_at_one_price():
    bmo = order.rank([placed("A", (20, 10), (30, 0)), placed("B", (20, 5), (40, 1))], {})
    assert order.anonymous(bmo.rungs) == [{"price": 20, "mw": 15}, {"price": 40, "mw": 1}]
    assert order.anonymous([replace(bmo.rungs[0], mw=Decimal(0))]) == []
