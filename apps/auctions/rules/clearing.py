"""Clears an auction in whole units, at one price for each product (NER 3.18.3(b)(3))."""

from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from math import floor

from apps.auctions.rules import programs
from apps.auctions.rules.orders import Bid, Clearing, Offer
from apps.core.money import CENT, ZERO

NOISE = 1e-4


def clear(bids: Sequence[Bid], offers: Sequence[Offer]) -> Clearing:
    """Bids and offers come in their order of priority, which settles ties."""
    supply = [offer for offer in offers if offer.units]
    on_sale = {offer.product for offer in supply}
    live = {place: bid for place, bid in enumerate(bids) if on_sale.issuperset(bid.products)}
    if not live:
        return Clearing(_cheapest(supply), (0,) * len(bids), (0,) * len(offers))
    demand = list(live.values())
    bought, sold = programs.best_quantities(demand, supply)
    cents = programs.best_prices(demand, supply, bought, sold)
    prices = {product: floor(price + NOISE) * CENT for product, price in cents.items()}
    whole = dict(zip(live, _whole_units(demand, supply, bought, prices), strict=True))
    filled = tuple(whole.get(place, 0) for place in range(len(bids)))
    return Clearing(prices, filled, _sales(offers, _demanded(bids, filled)))


def cost_of(bid: Bid, prices: Mapping[str, Decimal]) -> Decimal:
    """For one unit of each of its products."""
    return sum((prices[product] for product in bid.products), ZERO)


def _cheapest(offers: Sequence[Offer]) -> dict[str, Decimal]:
    dearest_first = sorted(offers, key=lambda offer: -offer.price)
    return {offer.product: offer.price for offer in dearest_first}


def _whole_units(
    bids: Sequence[Bid], offers: Sequence[Offer], bought: Sequence[float], prices: Mapping[str, Decimal]
) -> list[int]:
    """Linked bids can leave fractions. They are dropped, and the units freed go to bids that meet the price."""
    whole = [floor(units + NOISE) for units in bought]
    spare: Counter[str] = Counter()
    for offer in offers:
        spare[offer.product] += offer.units if offer.price <= prices[offer.product] else 0
    spare.subtract(_demanded(bids, whole))
    for place, bid in enumerate(bids):
        if bid.price >= cost_of(bid, prices):
            more = min(bid.units - whole[place], *(spare[product] for product in bid.products))
            whole[place] += more
            spare.subtract(dict.fromkeys(bid.products, more))
    return whole


def _demanded(bids: Sequence[Bid], bought: Sequence[int]) -> Counter[str]:
    demanded: Counter[str] = Counter()
    for bid, units in zip(bids, bought, strict=True):
        demanded.update(dict.fromkeys(bid.products, units))
    return demanded


def _sales(offers: Sequence[Offer], wanted: Counter[str]) -> tuple[int, ...]:
    """The cheapest offers sell first."""
    sold = [0] * len(offers)
    for place, offer in sorted(enumerate(offers), key=lambda each: each[1].price):
        sold[place] = min(offer.units, wanted[offer.product])
        wanted[offer.product] -= sold[place]
    return tuple(sold)
