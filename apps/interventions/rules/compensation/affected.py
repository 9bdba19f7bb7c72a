"""What an intervention changed for everyone else, from dispatch with it and without it (NER 3.12.2)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from apps.core.frozen import Frozen
from apps.core.money import ZERO
from apps.core.products import FCAS, Direction, Service, UnitKind
from apps.dispatch.engine.inputs import DispatchInput, InterconnectorInput, UnitInput
from apps.dispatch.engine.results import DispatchResult
from apps.interventions.rules.compensation.awards import INTERVALS_PER_HOUR, Award, Ground, Step, cents
from apps.registration.rules.units import RegisteredUnit, Schedule
from apps.settlements.rules.amounts.residues import Route
from apps.settlements.rules.amounts.series import written

THRESHOLD = Decimal(5000)
SOLVER_NOISE_MW = 1e-4
SUBJECT = "Dispatch changed by the intervention"


class Interval(Frozen, frozen=True):
    """`excluded` units were themselves directed or under contract (NER 3.12.2(b1))."""

    case: DispatchInput
    physical: DispatchResult
    what_if: DispatchResult
    prices: dict[str, dict[Service, float]]
    units: dict[str, RegisteredUnit]
    holders: dict[Route, dict[str, Decimal]] = {}
    excluded: frozenset[str] = frozenset()


class Change(NamedTuple):
    participant: str
    label: str
    what_if_mw: float
    actual_mw: float
    dollars: float


def load_compensation(price: float, loss_factor: float, bands: Sequence[tuple[float, float]]) -> float:
    """DC, from each band's bid price and QD. It is zero if the load consumed less (NER 3.12.2(d))."""
    if any(extra_mwh < 0 for _, extra_mwh in bands):
        return 0.0
    return sum(max(0.0, (price * loss_factor - bid) * extra_mwh) for bid, extra_mwh in bands)


def over_threshold(dollars: Decimal) -> Decimal:
    """Less than $5,000 for a whole event is neither paid nor owed (NER 3.12.2(b))."""
    return dollars if abs(dollars) >= THRESHOLD else ZERO


def changes_in(interval: Interval) -> list[Change]:
    every = (*_plant(interval), *_links(interval), *_residues(interval))
    return [change for change in every if abs(change.what_if_mw - change.actual_mw) > SOLVER_NOISE_MW]


def awards(changes: Iterable[Change]) -> list[Award]:
    """One for each participant whose dispatch or residue changed in an event."""
    grouped: dict[str, dict[str, list[Change]]] = defaultdict(lambda: defaultdict(list))
    for change in changes:
        grouped[change.participant][change.label].append(change)
    return [_award(participant, grouped[participant]) for participant in sorted(grouped)]


def _award(participant: str, by_label: Mapping[str, list[Change]]) -> Award:
    steps = [_step(label, by_label[label]) for label in sorted(by_label)]
    calculated = sum((step.dollars or ZERO for step in steps), ZERO)
    dollars = over_threshold(calculated)
    if dollars != calculated:
        steps.append(Step("Threshold, 3.12.2(b)", "Less than $5,000 for the event is not paid", -calculated))
    return Award(participant, Ground.AFFECTED, SUBJECT, tuple(steps), dollars, calculated)


def _step(label: str, changes: Sequence[Change]) -> Step:
    count = len(changes)
    what_if_mw = round(sum(each.what_if_mw for each in changes) / count, 3)
    actual_mw = round(sum(each.actual_mw for each in changes) / count, 3)
    working = written("Mean of {} MW without the intervention and {} MW with it", what_if_mw, actual_mw)
    return Step(label, f"{working}, in {count} of its intervals", cents(sum(each.dollars for each in changes)))


def _plant(interval: Interval) -> Iterator[Change]:
    for offered in interval.case.units:
        unit = interval.units.get(offered.duid)
        if not unit or unit.schedule != Schedule.SCHEDULED or not unit.is_market or unit.duid in interval.excluded:
            continue
        would, did = interval.what_if.units[unit.duid].targets_mw, interval.physical.units[unit.duid].targets_mw
        prices = interval.prices[unit.region]
        yield _energy(unit, offered, would[Service.ENERGY], did[Service.ENERGY], prices[Service.ENERGY])
        for service in FCAS:
            would_mw, did_mw = would.get(service, 0.0), did.get(service, 0.0)
            if would_mw != did_mw:
                dollars = (would_mw - did_mw) * prices[service] / INTERVALS_PER_HOUR
                yield Change(unit.participant, f"{unit.duid}: {service.label}", would_mw, did_mw, dollars)


def _energy(unit: RegisteredUnit, offered: UnitInput, would_mw: float, did_mw: float, price: float) -> Change:
    if unit.kind == UnitKind.LOAD:
        loss_factor = float(unit.loss_factors.load)
        dollars = load_compensation(price, loss_factor, _extra_by_band(offered, loss_factor, would_mw, did_mw))
        return Change(unit.participant, f"{unit.duid}: load band by band, 3.12.2(d)", would_mw, did_mw, dollars)

    def trading_amount(mw: float) -> float:
        loss_factor = unit.loss_factors.of(Direction.GEN if mw > 0 else Direction.LOAD)
        return mw * float(loss_factor) * price / INTERVALS_PER_HOUR

    dollars = trading_amount(would_mw) - trading_amount(did_mw)
    return Change(unit.participant, f"{unit.duid}: Energy", would_mw, did_mw, dollars)


def _extra_by_band(offered: UnitInput, loss_factor: float, would_mw: float, did_mw: float) -> list[tuple[float, float]]:
    """A load fills its dearest band first. The engine's prices are at the node, so the loss factor is put back."""
    bands, below_mw = [], 0.0
    for offer in offered.energy:
        for price, band_mw in sorted(zip(offer.prices, offer.band_mw, strict=True), reverse=True):
            would, did = (min(max(mw - below_mw, 0.0), band_mw) for mw in (would_mw, did_mw))
            bands.append((round(price * loss_factor, 2), (did - would) / INTERVALS_PER_HOUR))
            below_mw += band_mw
    return bands


def _links(interval: Interval) -> Iterator[Change]:
    for line in interval.case.interconnectors:
        ends = [unit for unit in interval.units.values() if unit.interconnector == line.id]
        if line.market_link and ends and not any(unit.duid in interval.excluded for unit in ends):
            (would_mw, would), (did_mw, did) = (
                _line_value(interval, line, run) for run in (interval.what_if, interval.physical)
            )
            yield Change(ends[0].participant, f"{line.id}: network service", would_mw, did_mw, would - did)


def _residues(interval: Interval) -> Iterator[Change]:
    for route, shares in interval.holders.items():
        (would_mw, would), (did_mw, did) = (
            _route_residue(interval, route, run) for run in (interval.what_if, interval.physical)
        )
        for participant, share in shares.items():
            yield Change(participant, f"Residue units, {route}", would_mw, did_mw, (would - did) * float(share))


def _route_residue(interval: Interval, route: Route, run: DispatchResult) -> tuple[float, float]:
    """The net flow on a directional interconnector, and its residue. Units bear no negative residue."""
    flow_mw = dollars = 0.0
    for line in interval.case.interconnectors:
        if not line.market_link and {line.from_region, line.to_region} == set(route):
            mw, value = _line_value(interval, line, run)
            flow_mw += mw if line.from_region == route.exporter else -mw
            dollars += value
    return (flow_mw, max(dollars, 0.0)) if flow_mw > 0 else (0.0, 0.0)


def _line_value(interval: Interval, line: InterconnectorInput, run: DispatchResult) -> tuple[float, float]:
    """A line's flow, and what is received less what is sent, each at its region's price."""
    outcome = run.interconnectors[line.id]
    sent_mw = outcome.flow_mw + line.losses.from_region_share * outcome.losses_mw
    received_mw = sent_mw - outcome.losses_mw
    if link := line.market_link:
        sent_mw *= link.from_end.export_loss_factor if sent_mw > 0 else link.from_end.import_loss_factor
        received_mw *= link.to_end.import_loss_factor if received_mw > 0 else link.to_end.export_loss_factor
    from_price, to_price = (interval.prices[region][Service.ENERGY] for region in (line.from_region, line.to_region))
    return outcome.flow_mw, (received_mw * to_price - sent_mw * from_price) / INTERVALS_PER_HOUR
