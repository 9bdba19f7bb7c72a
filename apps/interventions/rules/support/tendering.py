"""Assessing tenders (NER 3.11.5(h), 3.11.7(a1))."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from apps.core.frozen import Frozen

HOURS_PER_YEAR = 8760
NEGOTIATION_BUSINESS_DAYS = 21


class Prices(Frozen, frozen=True):
    """Dollars for each hour available, each hour under instruction, each instruction, and each test passed."""

    availability: Decimal
    enabling: Decimal
    usage: Decimal
    testing: Decimal


class ExpectedUse(Frozen, frozen=True):
    """In a year. It is published with the need, so that tenderers know how they will be compared."""

    hours: int
    uses: int
    tests: int


class Offer(Frozen, frozen=True):
    """A conforming tender, which is taken whole or not at all."""

    id: int
    party: str
    quantity: int
    annual_cost: Decimal


class Competition(Frozen, frozen=True):
    """The quantity sought, and what is left after the worst discard of each kind."""

    sought: int
    offered: int
    without_largest_tender: int
    without_largest_party: int

    @property
    def is_competitive(self) -> bool:
        return min(self.without_largest_tender, self.without_largest_party) >= self.sought


def annual_cost(prices: Prices, use: ExpectedUse) -> Decimal:
    standing_by = prices.availability * HOURS_PER_YEAR + prices.testing * use.tests
    return standing_by + prices.enabling * use.hours + prices.usage * use.uses


def competition(offers: Sequence[Offer], sought: int) -> Competition:
    """The need must still be met whichever tender, or whichever party's tenders, are discarded (NER 3.11.5(h))."""
    by_party: Counter[str] = Counter()
    for offer in offers:
        by_party[offer.party] += offer.quantity
    offered = by_party.total()
    largest_tender = max((offer.quantity for offer in offers), default=0)
    return Competition(sought, offered, offered - largest_tender, offered - max(by_party.values(), default=0))


def least_cost(offers: Sequence[Offer], sought: int) -> tuple[int, ...]:
    """The ids of the cheapest offers that together meet the need, or as much of it as can be met."""
    cheapest: dict[int, tuple[Decimal, tuple[int, ...]]] = {0: (Decimal(0), ())}  # by the quantity covered
    for offer in offers:
        for covered, (cost, ids) in list(cheapest.items()):
            reached, dearer = min(covered + offer.quantity, sought), cost + offer.annual_cost
            if reached not in cheapest or dearer < cheapest[reached][0]:
                cheapest[reached] = (dearer, (*ids, offer.id))
    return cheapest[max(cheapest)][1]
