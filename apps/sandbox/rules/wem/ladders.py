"""What a generator's output is worth to its owner, as pairs of a price and a quantity, cheapest first."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from decimal import Decimal
from itertools import groupby

from apps.sandbox.rules.chance import jitter
from apps.sandbox.rules.wem.fleet import Plant
from apps.wem.rules.standing import ZERO, Fuel, PriceLimits

Pair = tuple[Decimal, Decimal]
STAYING_ON_PRICE = -180.0
MARK_UPS = (0.6, 0.9, 1.2, 1.7)
DAILY_SWING = 0.12
BLOCK = 4  # intervals that a bidder treats alike


def fuel_of(plant: Plant) -> Fuel:
    """A dual-fuel generator burns gas."""
    return Fuel.LIQUID if plant.facility.fuel == Fuel.LIQUID else Fuel.NON_LIQUID


def todays_price(seed: int, name: str, usual: float, day: date) -> Decimal:
    return Decimal(f"{usual * (1 + DAILY_SWING * jitter(seed, f'wem/price/{name}', day.toordinal())):.2f}")


def offer_price(seed: int, plant: Plant, usual: float, day: date, limits: PriceLimits) -> Decimal:
    price = todays_price(seed, plant.facility.code, usual, day)
    return min(max(price, limits.minimum), limits.cap_for(fuel_of(plant)))


def ladder(seed: int, plant: Plant, day: date, limits: PriceLimits) -> list[Pair]:
    """A scheduled generator pays to stay at its minimum, and asks more for each quarter of the rest."""
    facility = plant.facility
    quarter = (facility.capacity_mw - facility.minimum_mw) // len(MARK_UPS)
    last = facility.capacity_mw - facility.minimum_mw - quarter * (len(MARK_UPS) - 1)
    prices = [STAYING_ON_PRICE, *(plant.price * mark_up for mark_up in MARK_UPS)]
    sizes = [facility.minimum_mw, *[quarter] * (len(MARK_UPS) - 1), last]
    return [(offer_price(seed, plant, price, day, limits), mw) for price, mw in zip(prices, sizes, strict=True) if mw]


def between(pairs: Iterable[Pair], low: Decimal, high: Decimal) -> list[Pair]:
    """The part of a ladder from one quantity up to another."""
    kept, reached = [], ZERO
    for price, quantity in pairs:
        if (part := min(reached + quantity, high) - max(reached, low)) > 0:
            kept.append((price, part))
        reached += quantity
    return kept


def total(pairs: Iterable[Pair]) -> Decimal:
    return sum((quantity for _, quantity in pairs), ZERO)


def merged(pairs: Iterable[Pair], most: int) -> list[Pair]:
    """One pair for each price. If there are too many, neighbours join at the higher price."""
    by_price: dict[Decimal, Decimal] = defaultdict(Decimal)
    for price, quantity in pairs:
        by_price[price] += quantity
    steps = sorted(pair for pair in by_price.items() if pair[1])
    size = -(-len(steps) // most) or 1
    groups = (steps[index : index + size] for index in range(0, len(steps), size))
    return [(group[-1][0], total(group)) for group in groups]


def block_of(number: int) -> int:
    return (number - 1) // BLOCK


def spans(numbers: Iterable[int], key: Callable[[int], object]) -> Iterator[tuple[int, int]]:
    """The first and last of each run of neighbouring intervals with the same key."""
    for _, run in groupby(enumerate(numbers), lambda pair: (pair[1] - pair[0], key(pair[1]))):
        found = [number for _, number in run]
        yield found[0], found[-1]
