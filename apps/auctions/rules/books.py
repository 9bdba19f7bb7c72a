"""What makes bids and offers valid, and the margin that offers need."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal

from apps.auctions.rules.orders import HIGHEST_PRICE, MOST_LINKED, MOST_ORDERS, MOST_UNITS, Bid, Book, Offer
from apps.core.errors import Problem
from apps.core.money import ZERO, to_cents


def problems_in(book: Book, on_sale: Collection[str], free_units: Mapping[str, int]) -> Iterator[Problem]:
    """`free_units` are held, and not on offer in another auction."""
    if max(len(book.bids), len(book.offers)) > MOST_ORDERS:
        yield Problem("bids", f"The limit is {MOST_ORDERS} bids and {MOST_ORDERS} offers.")
        return
    for place, bid in enumerate(book.bids):
        if not 1 <= len(set(bid.products)) == len(bid.products) <= MOST_LINKED:
            yield Problem(f"bids.{place}.products", f"Name 1 to {MOST_LINKED} products, each once.")
        yield from _unknown(f"bids.{place}.products", bid.products, on_sale)
        yield from _out_of_range(f"bids.{place}", bid)
    offered: Counter[str] = Counter()
    for place, offer in enumerate(book.offers):
        yield from _unknown(f"offers.{place}.product", [offer.product], on_sale)
        yield from _out_of_range(f"offers.{place}", offer)
        offered[offer.product] += offer.units
        free = free_units.get(offer.product, 0)
        if offered[offer.product] > free:
            detail = f"You offer {offered[offer.product]:,} units, and hold {free:,} that are not on offer elsewhere."
            yield Problem(f"offers.{place}.units", detail, "3.18.3(a1)(1)")


def is_price(price: Decimal) -> bool:
    return price.is_finite() and 0 <= price <= HIGHEST_PRICE and price == to_cents(price)


def margin_for(offers: Iterable[Offer], mean_costs: Mapping[str, Decimal]) -> Decimal:
    """What their seller would lose if they sold at their own prices (NER 3.18.3(a1)(5)). Gains do not offset it."""
    losses = (offer.units * max(mean_costs.get(offer.product, ZERO) - offer.price, ZERO) for offer in offers)
    return to_cents(sum(losses, ZERO))


def _unknown(source: str, products: Iterable[str], on_sale: Collection[str]) -> Iterator[Problem]:
    return (Problem(source, f'"{code}" is not on sale in this auction.') for code in products if code not in on_sale)


def _out_of_range(source: str, order: Bid | Offer) -> Iterator[Problem]:
    if not 1 <= order.units <= MOST_UNITS:
        yield Problem(f"{source}.units", f"Give 1 to {MOST_UNITS:,} units.")
    if not is_price(order.price):
        yield Problem(f"{source}.price", f"Give a price from $0 to ${HIGHEST_PRICE:,}, in whole cents.")
