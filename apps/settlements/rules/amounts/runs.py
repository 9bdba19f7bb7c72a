"""The little that settlement needs of a dispatch run, taken from its packed input and result."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from apps.core.frozen import Frozen, pack, unpack
from apps.core.products import FCAS, REGULATION, Service
from apps.dispatch.engine.inputs import DispatchInput, GenericConstraint, Sense
from apps.dispatch.engine.results import ConstraintResult, DispatchResult

MW_PLACES = 5  # as in a unit's published instruction


class Enabled(Frozen, frozen=True, array_like=True):
    duid: str
    participant: str
    region: str
    mw: dict[Service, float]


class Transfer(Frozen, frozen=True, array_like=True):
    """A regulated interconnector. Its losses lie between what is sent and received; both are negative in reverse."""

    interconnector: str
    from_region: str
    to_region: str
    flow_mw: float
    sent_mw: float
    received_mw: float


class Requirement(Frozen, frozen=True):
    """An FCAS constraint, and what it adds to the price of each service in each region (NER 3.9.2A(b))."""

    id: str
    marginal_prices: dict[Service, dict[str, float]]

    @property
    def regions(self) -> tuple[str, ...]:
        return tuple(sorted({region for prices in self.marginal_prices.values() for region in prices}))


class RunFacts(Frozen, frozen=True):
    """`needed_regulation` is the share of a region's enabled regulation that regulation's own requirements needed."""

    enabled: tuple[Enabled, ...] = ()
    transfers: tuple[Transfer, ...] = ()
    requirements: tuple[Requirement, ...] = ()
    needed_regulation: dict[Service, dict[str, float]] = {}


PackedRun = tuple[bytes, bytes, Mapping[str, str]]
"""A run's input, its result, and the participant of each unit that it enabled."""


def pack_facts(runs: Sequence[PackedRun]) -> list[bytes]:
    return [
        pack(facts_of(unpack(case, DispatchInput), unpack(result, DispatchResult), owners))
        for case, result, owners in runs
    ]


def facts_of(case: DispatchInput, result: DispatchResult, owners: Mapping[str, str]) -> RunFacts:
    """In an intervention, quantities are the physical run's and marginal values the pricing run's (NER 3.9.3)."""
    priced_case, priced = case.pricing_case or case, result.pricing_run or result
    return RunFacts(
        enabled=tuple(_enabled(case, result, owners)),
        transfers=tuple(_transfers(case, result)),
        requirements=tuple(_requirements(priced_case.constraints, priced.constraints)),
        needed_regulation=_needed_regulation(case.constraints, result.constraints),
    )


def _enabled(case: DispatchInput, result: DispatchResult, owners: Mapping[str, str]) -> Iterator[Enabled]:
    for unit in case.units:
        targets_mw = result.units[unit.duid].targets_mw
        rounded_mw = {service: round(mw, MW_PLACES) for service in FCAS if (mw := targets_mw.get(service))}
        fcas_mw: dict[Service, float] = {service: mw for service, mw in rounded_mw.items() if mw}
        if fcas_mw:
            yield Enabled(unit.duid, owners[unit.duid], unit.region, fcas_mw)


def _transfers(case: DispatchInput, result: DispatchResult) -> Iterator[Transfer]:
    for line in case.interconnectors:
        if line.market_link is None:
            outcome = result.interconnectors[line.id]
            sent_mw = outcome.flow_mw + line.losses.from_region_share * outcome.losses_mw
            received_mw = sent_mw - outcome.losses_mw
            yield Transfer(line.id, line.from_region, line.to_region, outcome.flow_mw, sent_mw, received_mw)


def _requirements(
    constraints: Sequence[GenericConstraint], results: Mapping[str, ConstraintResult]
) -> Iterator[Requirement]:
    for constraint in constraints:
        marginal_value = results[constraint.id].marginal_value if constraint.id in results else 0.0
        prices: dict[Service, dict[str, float]] = defaultdict(dict)
        for term in constraint.region_terms:
            if term.service != Service.ENERGY and (price := term.factor * marginal_value) > 0:
                prices[term.service][term.subject] = prices[term.service].get(term.subject, 0.0) + price
        if prices:
            yield Requirement(constraint.id, dict(prices))


def _needed_regulation(
    constraints: Sequence[GenericConstraint], results: Mapping[str, ConstraintResult]
) -> dict[Service, dict[str, float]]:
    """Where several requirements cover a region, the tightest counts."""
    needed: dict[Service, dict[str, float]] = defaultdict(dict)
    for constraint in constraints:
        services = {term.service for term in constraint.region_terms}
        if constraint.sense == Sense.AT_MOST or not services.issubset(REGULATION) or constraint.id not in results:
            continue
        outcome = results[constraint.id]
        share = min(max(outcome.rhs / outcome.lhs, 0.0), 1.0) if outcome.lhs > 0 else 1.0
        for term in constraint.region_terms:
            needed[term.service][term.subject] = max(needed[term.service].get(term.subject, 0.0), share)
    return dict(needed)
