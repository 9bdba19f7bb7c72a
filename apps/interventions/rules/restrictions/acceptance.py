"""Which restriction offers to accept or terminate (NER 3.12A.1(b), 3.12A.3)."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal
from itertools import groupby
from typing import TypeVar

from apps.core.frozen import Frozen

HALF_HOUR = timedelta(minutes=30)
INTERVALS_PER_HALF_HOUR = 6
INTERVALS_PER_HOUR = 12
TERMINATION_NOTICE = timedelta(hours=4)
ValueT = TypeVar("ValueT")


class Terms(Frozen, frozen=True):
    """An offer, interval by interval. Prices are $/MWh of capacity held."""

    id: int
    prices: tuple[Decimal, ...]
    offered_mw: tuple[int, ...]
    accepted_mw: tuple[int, ...]

    @property
    def accepted_mwh(self) -> Decimal:
        return Decimal(sum(self.accepted_mw)) / INTERVALS_PER_HOUR

    @property
    def cost(self) -> Decimal:
        return self.value_at(self.prices)

    def value_at(self, prices: Sequence[Decimal]) -> Decimal:
        hourly = (price * mw for price, mw in zip(prices, self.accepted_mw, strict=False))
        return sum(hourly, Decimal(0)) / INTERVALS_PER_HOUR


def by_interval(by_half_hour: Sequence[ValueT]) -> list[ValueT]:
    return [value for value in by_half_hour for _ in range(INTERVALS_PER_HALF_HOUR)]


def stretches(values: Sequence[ValueT]) -> Iterator[tuple[int, int, ValueT]]:
    """Runs of equal values: where each starts, where the next starts, and the value."""
    start = 0
    for value, run in groupby(values):
        end = start + len(list(run))
        yield start, end, value
        start = end


def balanced(
    offers: Sequence[Terms], schedule_mw: Sequence[int], first_open: int, first_terminable: int
) -> dict[int, list[int]]:
    """The MW of each offer to hold in each interval, so as to meet the schedule at least cost.

    What is accepted binds the market until notice can run out. From then on the cheapest are held, and at one price
    the earliest.
    """
    accepted = {offer.id: list(offer.accepted_mw) for offer in offers}
    for index in range(first_open, len(schedule_mw)):
        bound = {offer.id: offer.accepted_mw[index] if index < first_terminable else 0 for offer in offers}
        lacking_mw = max(schedule_mw[index] - sum(bound.values()), 0)
        for _, offer_id, offered_mw in sorted((each.prices[index], each.id, each.offered_mw[index]) for each in offers):
            more_mw = min(offered_mw - bound[offer_id], lacking_mw)
            accepted[offer_id][index] = bound[offer_id] + more_mw
            lacking_mw -= more_mw
    return accepted
