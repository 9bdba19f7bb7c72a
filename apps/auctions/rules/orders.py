"""What goes into an auction, and what comes out. A product is named by its code."""

from decimal import Decimal

from apps.core.frozen import Frozen

MOST_UNITS = 10_000
HIGHEST_PRICE = Decimal(1_000_000)
MOST_ORDERS = 100
MOST_LINKED = 12


class Bid(Frozen, frozen=True):
    """For up to `units` of each of its products, in equal numbers. `price` is for one unit of them all."""

    products: tuple[str, ...]
    units: int
    price: Decimal


class Offer(Frozen, frozen=True):
    """To sell up to `units` at `price` or more. New units are offered at their reserve price."""

    product: str
    units: int
    price: Decimal


class Book(Frozen, frozen=True):
    """All of one participant's bids and offers in an auction."""

    bids: tuple[Bid, ...] = ()
    offers: tuple[Offer, ...] = ()


class Clearing(Frozen, frozen=True):
    """`bought` and `sold` follow the order of the bids and offers. A product that nobody offered has no price."""

    prices: dict[str, Decimal]
    bought: tuple[int, ...]
    sold: tuple[int, ...]
