import random
from decimal import Decimal

import pytest

from apps.wem.rules.standing import PriceLimits
from apps.wem.rules.stem import auction
from apps.wem.rules.stem.auction import Order, Side
from apps.wem.rules.stem.capability import Capability
from apps.wem.rules.stem.fitting import fitted
from tests.wem.stem.trading import curves

LIMITS = PriceLimits(Decimal(-1000), Decimal(324), Decimal(738))


def cleared(bids, offers):
    sides = {Side.BID: bids, Side.OFFER: offers}
    orders = [
        Order(f"{side}{index}", 1, side, Decimal(price), Decimal(mwh))
        for side, pairs in sides.items()
        for index, (price, mwh) in enumerate(pairs)
    ]
    return auction.clear(orders, {}, LIMITS.minimum)[0]


@pytest.mark.parametrize(
    ("given", "bilateral", "expected"),
    [
        (curves({30: 100, 60: 75}), 120, [("bid", 30, 100), ("bid", 60, 20), ("offer", 60, 55)]),
        (curves(demand={300: 150, 50: 20}), -100, [("bid", 50, 20), ("bid", 300, 50), ("offer", 300, 100)]),
        (curves({40: 10}, {90: 4}), 0, [("bid", 40, 4), ("offer", 40, 6), ("offer", 90, 4)]),
        (curves({40: 10}), 25, [("bid", 40, 10), ("bid", 738, 15)]),
        (curves(demand={90: 4}), -10, [("offer", -1000, 6), ("offer", 90, 4)]),
        (curves(), 25, []),
    ],
)
def test_curves_become_bids_up_to_the_bilateral_position_and_offers_beyond(given, bilateral, expected):
    orders = auction.orders_of("A", 1, given, Decimal(bilateral), LIMITS)
    assert [(each.side, each.price, each.mwh) for each in orders] == expected


@pytest.mark.parametrize(
    ("bids", "offers", "price", "mwh"),
    [
        pytest.param([(100, 15)], [(20, 10), (40, 10)], 40, 15, id="an offer is marginal"),
        pytest.param([(100, 5), (30, 20)], [(20, 10), (40, 10)], 30, 10, id="a bid is marginal"),
        pytest.param([(100, 10)], [(20, 10), (140, 10)], 20, 10, id="vertical overlap: the lowest price"),
        pytest.param([(50, 30)], [(20, 10), (50, 15)], 50, 25, id="horizontal overlap: the greatest quantity"),
        pytest.param([(10, 5)], [(20, 5)], 10, 0, id="the curves meet only at zero"),
        pytest.param([], [(20, 5)], -1000, 0, id="no bids"),
        pytest.param([(738, 5)], [], 738, 0, id="no offers"),
    ],
)
def test_the_clearing_price_and_quantity(bids, offers, price, mwh):
    result = cleared(bids, offers)
    assert (result.price, result.cleared_mwh) == (price, mwh)


def test_ties_share_pro_rata_to_the_kilowatt_hour():
    positions = cleared([(100, 11)], [(10, 1), (50, 10), (50, 20)]).positions
    assert [str(each.stem_mwh) for each in positions.values()] == ["-11", "1", "3.333", "6.667"]
    assert positions["offer1"].unscheduled_offers_mwh == Decimal("6.667")


def test_trimming_drops_the_dearest_supply_and_cheapest_demand_and_reprices_what_is_not_liquid():
    capability = Capability(Decimal(50), Decimal(8), Decimal(0), {"OIL": Decimal(5)}, {"DUAL": Decimal(20)})
    given = curves({-2000: 30, 500: 10, 900: 30}, {10: 5, 90: 5}, liquid=["GONE"])
    assert fitted(given, capability, LIMITS) == curves({-1000: 30, 324: 15, 738: 5}, {90: 5, 10: 3})


def some_curve(chance):
    prices = chance.sample([-1000, -5, 0, 20, 35, 50, 324, 738], chance.randint(0, 4))
    return {price: Decimal(chance.choice([5000, 10_000, chance.randint(1, 40_000)])) / 1000 for price in prices}


def wanted_at(given, price):
    """The least and most net sales that a participant's own curves allow at a price."""
    steps, consumption = (*given.supply, *given.demand), sum(step.mwh for step in given.demand)
    least = sum(step.mwh for step in steps if step.price < price) - consumption
    return least, least + sum(step.mwh for step in steps if step.price == price)


def test_purchases_equal_sales_and_nobody_trades_against_their_own_price():
    chance, trading = random.Random(69), 0
    for _ in range(500):
        submitted = {name: curves(some_curve(chance), some_curve(chance)) for name in "ABCDE"}
        bilateral = {name: Decimal(chance.randint(-30, 30)) for name in "ABCD"}
        bilateral["E"] = -sum(bilateral.values())
        orders = [
            order
            for name in submitted
            for order in auction.orders_of(name, 1, submitted[name], bilateral[name], LIMITS)
        ]
        result, scheduled = auction.clear(orders, bilateral, LIMITS.minimum)
        trading += result.cleared_mwh > 0
        for side in Side:
            assert sum(each.scheduled_mwh for each in scheduled if each.side == side) == result.cleared_mwh
        assert sum(each.net_contract_mwh for each in result.positions.values()) == 0
        for order in scheduled:
            gain = result.price - order.price if order.side == Side.OFFER else order.price - result.price
            assert (order.mwh if gain > 0 else 0) <= order.scheduled_mwh <= (0 if gain < 0 else order.mwh)
        for name, position in result.positions.items():
            if position.submitted and LIMITS.minimum < result.price < LIMITS.alternative_maximum:
                least, most = wanted_at(submitted[name], result.price)
                assert least <= position.net_contract_mwh <= most
    assert trading > 400
