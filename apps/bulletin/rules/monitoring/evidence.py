"""The facts in a report on a high price (NER 3.13.7(d), (e)). Offer prices are at the regional reference node."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from apps.bulletin.rules.monitoring.prices import HIGH_PRICE
from apps.core.frozen import Frozen
from apps.core.products import Direction, Service
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.rules.stacks import bid_stack

Solved = tuple[DispatchInput, DispatchResult]


class IntervalFacts(Frozen, frozen=True, omit_defaults=False):
    interval_end: datetime
    price: Decimal
    energy_price: Decimal
    demand_mw: float
    available_mw: float
    net_import_mw: float
    note: str


class MarginalUnit(Frozen, frozen=True, omit_defaults=False):
    """A band that would move `share` MW for the next MW. With `violation`, a limit that would give way instead."""

    interval_end: datetime
    subject: str
    offered_service: str
    band: int
    price: float
    share: float
    violation: str | None


class HighOffer(Frozen, frozen=True, omit_defaults=False):
    """Mean MW at $5,000 or more. An earlier half hour that was not dispatched has None."""

    duid: str
    region: str
    lowest_high_price: float
    high_mw: float
    half_hour_before_mw: float | None
    day_before_mw: float | None
    available_mw: float


class Rebid(Frozen, frozen=True, omit_defaults=False):
    submitted_at: datetime
    duid: str
    participant: str
    region: str
    withdrawn_mw: float
    moved_up_mw: float
    moved_high_mw: float
    is_late: bool
    reason: str
    bid: int


class BindingConstraint(Frozen, frozen=True, omit_defaults=False):
    constraint: str
    description: str
    intervals: int
    marginal_value: float
    violation_mw: float


class ImportLimit(Frozen, frozen=True, omit_defaults=False):
    """Means over the period, as flow into the region."""

    interconnector: str
    import_mw: float
    limit_mw: float


class NetworkOutage(Frozen, frozen=True, omit_defaults=False):
    equipment: str
    reason: str
    start_at: datetime
    end_at: datetime | None


class Evidence(Frozen, frozen=True, omit_defaults=False):
    intervals: list[IntervalFacts]
    marginal_units: list[MarginalUnit]
    high_offers: list[HighOffer]
    rebids: list[Rebid]
    constraints: list[BindingConstraint]
    imports: list[ImportLimit]
    outages: list[NetworkOutage]


class Supply:
    """What each unit offered of a service over some intervals, within its availability."""

    def __init__(self, solved: Sequence[Solved], service: Service) -> None:
        self.intervals = len(solved)
        self.regions = {unit.duid: unit.region for given, _ in solved for unit in given.units}
        self.offered_mw: dict[str, float] = defaultdict(float)
        self.high_blocks: dict[str, list[tuple[float, float]]] = defaultdict(list)
        for block in (block for given, result in solved for block in bid_stack(given.units, service, result)):
            if service != Service.ENERGY or block.direction != Direction.LOAD:
                self.offered_mw[block.duid] += block.mw
                if block.price >= HIGH_PRICE:
                    self.high_blocks[block.duid].append((block.price, block.mw))

    def mean_high_mw(self, duid: str) -> float | None:
        if not self.intervals:
            return None
        return round(sum(mw for _, mw in self.high_blocks.get(duid, ())) / self.intervals, 3)


def high_offers(period: Supply, half_hour_before: Supply, day_before: Supply, region: str) -> list[HighOffer]:
    """Every unit with an offer of $5,000 or more, the region's own first (NER 3.13.7(d)(3))."""
    offers = [
        HighOffer(
            duid=duid,
            region=period.regions[duid],
            lowest_high_price=min(blocks)[0],
            high_mw=period.mean_high_mw(duid) or 0.0,
            half_hour_before_mw=half_hour_before.mean_high_mw(duid),
            day_before_mw=day_before.mean_high_mw(duid),
            available_mw=round(period.offered_mw[duid] / period.intervals, 3),
        )
        for duid, blocks in period.high_blocks.items()
    ]
    return sorted(offers, key=lambda offer: (offer.region != region, -offer.high_mw, offer.duid))


def binding(solved: Sequence[Solved], descriptions: dict[str, str]) -> Iterator[BindingConstraint]:
    """Each with its largest marginal value and violation."""
    outcomes = defaultdict(list)
    for _, result in solved:
        for name, outcome in result.constraints.items():
            if outcome.marginal_value or outcome.violation_mw:
                outcomes[name].append(outcome)
    for name, found in outcomes.items():
        value = max((outcome.marginal_value for outcome in found), key=abs)
        violation_mw = max(outcome.violation_mw for outcome in found)
        yield BindingConstraint(name, descriptions.get(name, ""), len(found), value, violation_mw)
