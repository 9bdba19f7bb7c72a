import random
from collections import Counter
from datetime import date
from decimal import Decimal
from itertools import product

import pytest

from apps.auctions.rules import books, money, products
from apps.auctions.rules.clearing import clear, cost_of
from apps.auctions.rules.orders import Bid, Offer


def bid(codes, units, price):
    return Bid(tuple(codes), units, Decimal(price))


def offer(code, units, price=0):
    return Offer(code, units, Decimal(price))


EXAMPLES = {
    "the last bid accepted sets the price": (
        [bid("A", 6, 90), bid("A", 6, 70), bid("A", 6, 50)],
        [offer("A", 10)],
        ({"A": 70}, (6, 4, 0), (10,)),
    ),
    "too few bids pay the reserve, and one a cent under it gets nothing": (
        [bid("A", 3, 90), bid("A", 2, 20), bid("A", 2, "19.99")],
        [offer("A", 10, 20)],
        ({"A": 20}, (3, 2, 0), (5,)),
    ),
    "of a range of prices, the highest": (
        [bid("A", 10, 90), bid("A", 5, 50)],
        [offer("A", 10)],
        ({"A": 90}, (10, 0), (10,)),
    ),
    "the earlier bid wins a tie": ([bid("A", 7, 50)] * 3, [offer("A", 10)], ({"A": 50}, (7, 3, 0), (10,))),
    "new units sell before an offer at the same price": (
        [bid("A", 12, 50)],
        [offer("A", 10, 20), offer("A", 5, 20)],
        ({"A": 20}, (12,), (10, 2)),
    ),
    "an offer that does not sell caps the price": (
        [bid("A", 10, 90)],
        [offer("A", 10), offer("A", 5, 60)],
        ({"A": 60}, (10,), (10, 0)),
    ),
    "a linked bid beats two that sum to less": (
        [bid("A", 10, 60), bid("B", 10, 30), bid("AB", 4, 100)],
        [offer("A", 10), offer("B", 10)],
        ({"A": 60, "B": 30}, (6, 6, 4), (10, 10)),
    ),
    "and loses to two that sum to more": (
        [bid("A", 10, 60), bid("B", 10, 30), bid("AB", 4, "89.99")],
        [offer("A", 10), offer("B", 10)],
        ({"A": 60, "B": 30}, (10, 10, 0), (10, 10)),
    ),
    "a linked price is split evenly, and rounded down": (
        [bid("ABC", 5, 100)],
        [offer(code, 5) for code in "ABC"],
        (dict.fromkeys("ABC", Decimal("33.33")), (5,), (5, 5, 5)),
    ),
    "proceeds come before evenness": (
        [bid("AB", 5, 100), bid("A", 5, 80)],
        [offer("A", 10), offer("B", 5)],
        ({"A": 80, "B": 20}, (5, 5), (10, 5)),
    ),
    "three halves become one whole": (
        [bid("AB", 1, 100), bid("BC", 1, 100), bid("AC", 1, 100)],
        [offer(code, 1) for code in "ABC"],
        (dict.fromkeys("ABC", 50), (1, 0, 0), (1, 1, 0)),
    ),
    "a link to a product not on sale fails": ([bid("AB", 1, 100)], [offer("A", 1, 5)], ({"A": 5}, (0,), (0,))),
    "every price is zero": ([bid("A", 2, 0)], [offer("A", 3)], ({"A": 0}, (2,), (2,))),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_by_hand(name):
    bids, offers, expected = EXAMPLES[name]
    cleared = clear(bids, offers)
    assert (cleared.prices, cleared.bought, cleared.sold) == expected


def random_auction(seed, most_linked, most_bids, most_units):
    draw = random.Random(seed)
    step = draw.choice([Decimal("0.01"), Decimal(10), Decimal("9999.99")])
    offers = [offer(code, draw.randint(1, 2 * most_units), draw.randint(0, 3) * step) for code in "ABCD"]
    offers += [offer(draw.choice("ABCD"), draw.randint(1, most_units), draw.randint(0, 12) * step) for _ in range(3)]
    links = [draw.sample("ABCD", draw.randint(1, most_linked)) for _ in range(draw.randint(1, most_bids))]
    return [bid(codes, draw.randint(1, most_units), draw.randint(0, 12 * len(codes)) * step) for codes in links], offers


@pytest.mark.parametrize("seed", range(120))
def test_any_auction_is_fair_and_balances(seed):
    bids, offers = random_auction(seed, 3, 25, 9)
    cleared, net_units = clear(bids, offers), Counter()
    for each, units in zip(bids, cleared.bought, strict=True):
        cost = cost_of(each, cleared.prices)
        assert 0 <= units <= each.units
        assert not units or cost <= each.price
        assert units == each.units or each.price - cost < Decimal("0.01") * len(each.products)
        net_units.update(dict.fromkeys(each.products, units))
    for each, units in zip(offers, cleared.sold, strict=True):
        assert 0 <= units <= each.units
        assert not units or cleared.prices[each.product] >= each.price
        net_units[each.product] -= units
    assert not any(net_units.values())
    for place, code in enumerate("ABCD"):
        trades = [("BUYER", units) for each, units in zip(bids, cleared.bought, strict=True) if code in each.products]
        trades += [
            ("SELLER", -units) for each, units in zip(offers[4:], cleared.sold[4:], strict=True) if each.product == code
        ]
        charge = money.purchase("Auction", cleared.prices[code], trades, "GRID")
        assert charge.cost == 0
        paid = sum(amount.dollars for amount in charge.amounts if amount.participant == "GRID")
        assert paid == cleared.sold[place] * cleared.prices[code]


@pytest.mark.parametrize("seed", range(20))
def test_without_links_no_allocation_is_worth_more(seed):
    bids, offers = random_auction(seed, 1, 5, 2)

    def worth(bought):
        total = sum(each.price * units for each, units in zip(bids, bought, strict=True))
        for code in "ABCD":
            costs = sorted(each.price for each in offers if each.product == code for _ in range(each.units))
            wanted = sum(units for each, units in zip(bids, bought, strict=True) if code in each.products)
            total -= sum(costs[:wanted]) if wanted <= len(costs) else 10**9
        return total

    assert worth(clear(bids, offers).bought) == max(map(worth, product(*(range(each.units + 1) for each in bids))))


def test_margin_covers_losses_without_netting_gains():
    assert books.margin_for([offer("A", 4, 70), offer("A", 5, 150)], {"A": Decimal(100)}) == 120


def test_only_a_sandbox_sells_the_quarter_under_way_while_it_has_a_day_left():
    assert products.quarters_on_sale(date(2025, 3, 30), sandbox=True)[:2] == ["2025Q1", "2025Q2"]
    assert products.quarters_on_sale(date(2025, 3, 31), sandbox=True)[0] == "2025Q2"
    assert products.quarters_on_sale(date(2025, 1, 1), sandbox=False)[::11] == ["2025Q2", "2028Q1"]
