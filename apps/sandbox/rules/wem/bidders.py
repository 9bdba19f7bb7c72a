"""The ranges that automatic bidders submit for a day. `numbers` are the intervals that are left to them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from apps.sandbox.rules.wem import conditions, ladders
from apps.sandbox.rules.wem.conditions import as_mw
from apps.sandbox.rules.wem.fleet import Plant
from apps.sandbox.rules.wem.ladders import Pair, between, block_of, merged, spans, total
from apps.wem.rules import wem_time
from apps.wem.rules.balancing.validation import MOST_TRANCHES
from apps.wem.rules.standing import PORTFOLIO, ZERO, Facility, Fuel, Kind, PriceLimits
from apps.wem.rules.stem.capability import GENERATORS, KWH, LOADS, Capability
from apps.wem.rules.stem.checks import MOST_STEPS
from apps.wem.rules.stem.fitting import fitted
from apps.wem.rules.submissions import (
    BalancingRange,
    Band,
    BilateralRange,
    LfasRange,
    Purpose,
    Sale,
    StemRange,
    Step,
    Tranche,
)

CONTRACTED = Decimal("0.6")  # of a load
LFAS_PRICES = (9.0, 17.0)  # for each half of what is offered
PORTFOLIO_LFAS_PRICES, BACKUP_PRICE = (13.0, 24.0), 38.0
OFF_PEAK_LFAS = 0.7


@dataclass(frozen=True)
class Outlook:
    """What bidders know of a day. The portfolio offers all of `lfas_mw` (7B.2.5)."""

    seed: int
    day: date
    plants: Sequence[Plant]
    limits: PriceLimits
    outage_mw: Mapping[str, Sequence[Decimal]]
    lfas_mw: Decimal

    def behind(self, facility: Facility) -> list[Plant]:
        return [each for each in self.plants if each.facility.code in (facility.members or [facility.code])]

    def held_for_lfas(self, facility: Facility) -> Decimal:
        if facility.code == PORTFOLIO:
            return self.lfas_mw
        return sum((each.lfas_mw for each in self.behind(facility) if facility.provides_lfas), ZERO)

    def available_mw(self, plant: Plant, number: int) -> Decimal:
        return plant.facility.capacity_mw - self.outage_mw[plant.facility.code][number - 1]

    def supply(self, plant: Plant, number: int) -> list[Pair]:
        """In MW. A farm has one pair, for the output that it expects."""
        if plant.facility.kind == Kind.SCHEDULED_GENERATOR:
            whole = ladders.ladder(self.seed, plant, self.day, self.limits)
            return between(whole, ZERO, self.available_mw(plant, number))
        expected_mw = as_mw(conditions.potential_mw(self.seed, plant.facility, self._middle(number)))
        price = ladders.offer_price(self.seed, plant, plant.price, self.day, self.limits)
        return [(price, min(expected_mw, self.available_mw(plant, number)))]

    def demand_mwh(self, load: Facility, number: int) -> Decimal:
        return _at_node(as_mw(conditions.demand_mw(self.seed, load, self._middle(number))), load)

    def _middle(self, number: int) -> datetime:
        return wem_time.interval_start(self.day, block_of(number) * ladders.BLOCK + ladders.BLOCK // 2 + 1)


def _at_node(mw: Decimal, facility: Facility) -> Decimal:
    return (mw * facility.loss_factor / 2).quantize(KWH)


def bilateral(outlook: Outlook, seller: str, numbers: Sequence[int]) -> Iterator[BilateralRange]:
    loads = [each.facility for each in outlook.plants if each.supplier == seller]
    for first, last in spans(numbers if loads else (), block_of):
        sold: dict[str, Decimal] = defaultdict(Decimal)
        for load in loads:
            sold[load.participant] += (outlook.demand_mwh(load, first) * CONTRACTED).quantize(KWH)
        yield BilateralRange(first, last, tuple(Sale(buyer, mwh) for buyer, mwh in sold.items()))


def stem(
    outlook: Outlook, participant: str, numbers: Sequence[int], capabilities: Sequence[Capability]
) -> Iterator[StemRange]:
    """It offers all that it can generate, and bids the Maximum STEM Price for all that its customers will use."""
    own = [each for each in outlook.plants if each.facility.participant == participant]
    generators = [each for each in own if each.facility.kind in GENERATORS]
    loads = [each.facility for each in own if each.facility.kind in LOADS]
    for first, last in spans(numbers, lambda number: (block_of(number), capabilities[number - 1])):
        pairs = [
            (price, _at_node(mw, each.facility)) for each in generators for price, mw in outlook.supply(each, first)
        ]
        supply = tuple(Step(*pair) for pair in merged(pairs, MOST_STEPS))
        needed_mwh = sum((outlook.demand_mwh(load, first) for load in loads), ZERO)
        demand = (Step(outlook.limits.maximum, needed_mwh),) if needed_mwh else ()
        yield fitted(StemRange(first, last, supply, demand), capabilities[first - 1], outlook.limits)


def balancing(outlook: Outlook, facility: Facility, numbers: Sequence[int]) -> Iterator[BalancingRange]:
    plants, ramp = outlook.behind(facility), facility.ramp_mw_per_minute
    has_farm = any(each.facility.kind == Kind.NON_SCHEDULED_GENERATOR for each in plants)

    def situation(number: int) -> object:
        return has_farm and block_of(number), [outlook.available_mw(each, number) for each in plants]

    for first, last in spans(numbers if plants else (), situation):
        pairs = [pair for each in plants for pair in outlook.supply(each, first)]
        if facility.kind == Kind.NON_SCHEDULED_GENERATOR:
            yield BalancingRange(first, last, ramp, (Tranche(*pairs[0]),))
            continue
        tranches = tuple(_tranches(outlook, facility, merged(pairs, MOST_TRANCHES - 2)))
        yield BalancingRange(first, last, ramp, tranches, facility.capacity_mw - total(pairs))


def _tranches(outlook: Outlook, facility: Facility, pairs: list[Pair]) -> Iterator[Tranche]:
    """What it offers for load following goes at the price caps. An outage takes the upwards part first."""
    fuel = Fuel.LIQUID if facility.fuel == Fuel.LIQUID else Fuel.NON_LIQUID
    held_mw, available_mw = outlook.held_for_lfas(facility), total(pairs)
    ceiling_mw = max(facility.capacity_mw - held_mw, held_mw)
    if down_mw := min(held_mw, available_mw):
        yield Tranche(outlook.limits.minimum, down_mw, fuel, Purpose.LFAS)
    for price, mw in between(pairs, held_mw, ceiling_mw):
        yield Tranche(price, mw, fuel)
    if available_mw > ceiling_mw:
        yield Tranche(outlook.limits.alternative_maximum, available_mw - ceiling_mw, fuel, Purpose.LFAS)


def lfas(outlook: Outlook, facility: Facility, numbers: Sequence[int]) -> Iterator[LfasRange]:
    """An independent generator offers none while it has an outage."""
    is_portfolio, half_mw = facility.code == PORTFOLIO, outlook.held_for_lfas(facility) / 2

    def is_out(number: int) -> bool:
        return not is_portfolio and bool(outlook.outage_mw[facility.code][number - 1])

    def price(direction: str, usual: float, number: int) -> Decimal:
        usual *= 1 if wem_time.is_peak(number) else OFF_PEAK_LFAS
        return ladders.todays_price(outlook.seed, f"{facility.code}/{direction}", usual, outlook.day)

    usual_prices = PORTFOLIO_LFAS_PRICES if is_portfolio else LFAS_PRICES
    for first, last in spans(numbers if half_mw else (), lambda number: (wem_time.is_peak(number), is_out(number))):
        offered = () if is_out(first) else usual_prices
        up, down = (tuple(Band(price(way, usual, first), half_mw) for usual in offered) for way in ("up", "down"))
        backup = price("backup", BACKUP_PRICE, first) if is_portfolio else None
        yield LfasRange(first, last, up, down, backup, backup)
