"""The Balancing Merit Order (7A.3.2), and where a quantity meets it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import groupby
from operator import attrgetter, itemgetter

from apps.core.frozen import Frozen
from apps.core.money import to_cents
from apps.wem.rules.results import Rung
from apps.wem.rules.standing import ZERO, Facility, Kind, PriceLimits, Standing
from apps.wem.rules.submissions import BalancingRange, Purpose, Tranche

MARGIN_MW = Decimal(1)
NO_OUTPUT: Mapping[str, Decimal] = {}
PURPOSE_PLACES = {Purpose.ENERGY: 0, Purpose.OTHER_ANCILLARY: 1, Purpose.LFAS: 2}
STANDING_PLACES = {standing: place for place, standing in enumerate(Standing)}


class Terms(Frozen, frozen=True):
    """What places a facility's offers on one day. `rank` is its daily random number."""

    facility: Facility
    rank: int
    limits: PriceLimits


@dataclass(frozen=True, eq=False, slots=True)
class Placed:
    """One offer's rungs, each with its sort key. It compares by identity, so it is a cheap key for a cache."""

    facility: str
    ramp_mw_per_minute: Decimal | None  # None for a non-scheduled generator
    rungs: tuple[tuple[tuple[int, ...], Rung], ...]


class MeritOrder(Frozen, frozen=True):
    """`ramps` holds the limit, in MW a minute, of the portfolio and each scheduled generator."""

    rungs: tuple[Rung, ...]
    ramps: dict[str, Decimal]


def cap_for(tranche: Tranche, limits: PriceLimits) -> Decimal:
    """Capacity held for load following goes at the Alternative Maximum STEM Price on any fuel (7A.3.5)."""
    if tranche.purpose == Purpose.LFAS and tranche.price >= limits.alternative_maximum:
        return limits.alternative_maximum
    return limits.cap_for(tranche.fuel)


def adjusted_price(tranche: Tranche, loss_factor: Decimal, limits: PriceLimits) -> Decimal:
    """The Loss Factor Adjusted Price, held within the Price Caps."""
    return to_cents(min(max(tranche.price / loss_factor, limits.minimum), cap_for(tranche, limits)))


@lru_cache(maxsize=2048)
def place(terms: Terms, offer: BalancingRange) -> Placed:
    """An offer that has outlived a cut in capacity loses its dearest MW."""
    facility, rungs, room = terms.facility, [], terms.facility.capacity_mw
    for tranche in sorted(offer.tranches, key=attrgetter("price")):
        price, mw = adjusted_price(tranche, facility.loss_factor, terms.limits), min(tranche.mw, room)
        rungs.append((_sort_key(price, tranche.purpose, terms), Rung(facility.code, price, mw, tranche.fuel)))
        room -= mw
    is_non_scheduled = facility.kind == Kind.NON_SCHEDULED_GENERATOR and len(rungs) == 1
    return Placed(facility.code, None if is_non_scheduled else offer.ramp_mw_per_minute, tuple(rungs))


def _sort_key(price: Decimal, purpose: Purpose, terms: Terms) -> tuple[int, ...]:
    """In a tie, capacity held for a service moves last: it is lowest at the minimum price, and else highest."""
    held = -PURPOSE_PLACES[purpose] if price == terms.limits.minimum else PURPOSE_PLACES[purpose]
    return int(price * 100), held, STANDING_PLACES[terms.facility.standing], terms.rank


def rank(offers: Sequence[Placed], forecast_mw: Mapping[str, Decimal]) -> MeritOrder:
    """System Management's forecast of a non-scheduled generator replaces the generator's own estimate."""
    return with_output(as_offered(tuple(offers)), forecast_mw)


@lru_cache(maxsize=128)
def as_offered(offers: tuple[Placed, ...]) -> MeritOrder:
    ramps = {each.facility: each.ramp_mw_per_minute for each in offers if each.ramp_mw_per_minute is not None}
    keyed = sorted((pair for each in offers for pair in each.rungs), key=itemgetter(0))
    return MeritOrder(tuple(map(itemgetter(1), keyed)), ramps)


def with_output(order: MeritOrder, output_mw: Mapping[str, Decimal]) -> MeritOrder:
    """With other quantities for the non-scheduled generators."""
    given = {code: max(mw, ZERO) for code, mw in output_mw.items() if code not in order.ramps}
    rungs = [
        Rung(rung.facility, rung.price, given[rung.facility], rung.fuel) if rung.facility in given else rung
        for rung in order.rungs
    ]
    return MeritOrder(tuple(rungs), order.ramps)


def marginal(rungs: Iterable[Rung], quantity_mw: Decimal, output_mw: Mapping[str, Decimal] = NO_OUTPUT) -> Rung | None:
    """The rung that supplies the quantity plus 1 MW, or the dearest if they all fall short.

    `output_mw` stands in for the quantities of non-scheduled generators.
    """
    wanted, reached = quantity_mw + MARGIN_MW, None
    for rung in rungs:
        if mw := output_mw.get(rung.facility, rung.mw):
            wanted, reached = wanted - mw, rung
            if wanted <= ZERO:
                break
    return reached


def fill(rungs: Iterable[Rung], quantity_mw: Decimal) -> dict[str, Decimal]:
    """Each facility's share of a quantity, cheapest first."""
    shares: dict[str, Decimal] = {}
    left = max(quantity_mw, ZERO)
    for rung in rungs:
        if left:
            taken = min(rung.mw, left)
            shares[rung.facility] = shares.get(rung.facility, ZERO) + taken
            left -= taken
        elif rung.facility not in shares:
            shares[rung.facility] = ZERO
    return shares


def total_mw(rungs: Iterable[Rung]) -> Decimal:
    return sum((rung.mw for rung in rungs), ZERO)


def anonymous(rungs: Iterable[Rung]) -> list[dict[str, Decimal]]:
    """One step for each price, with nothing that identifies a participant (10.5.1(iA))."""
    steps = groupby((rung for rung in rungs if rung.mw), key=attrgetter("price"))
    return [{"price": price, "mw": total_mw(tied)} for price, tied in steps]


def total_offered(offer: BalancingRange) -> Decimal:
    return sum((tranche.mw for tranche in offer.tranches), ZERO)
