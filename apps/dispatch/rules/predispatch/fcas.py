"""Each region's need for each frequency control service, and what is on offer (NER 3.13.4(f), 3.13.4A(a))."""

from collections import defaultdict
from collections.abc import Iterator

from apps.core.products import FCAS, REGULATION, Service
from apps.dispatch.engine.inputs import GenericConstraint, Sense, Term
from apps.dispatch.rules.predispatch.balance import PRICE_PLACES
from apps.dispatch.rules.predispatch.outputs import FcasRow, rounded
from apps.dispatch.rules.predispatch.solving import Solved

ByRegion = defaultdict[tuple[str, Service], float]


def fcas_rows(solved: Solved) -> Iterator[FcasRow]:
    """Of the requirements that count a region, it shows the largest, and the least surplus."""
    available_mw, enabled_mw = _totals(solved)
    required_mw: ByRegion = defaultdict(float)
    surplus_mw: dict[tuple[str, Service], float] = {}
    for constraint in solved.case.constraints:
        terms = _required_by(constraint)
        lhs = solved.result.constraints[constraint.id].lhs
        need = constraint.rhs - (lhs - _weighed(terms, enabled_mw))
        spare = _weighed(terms, available_mw) - max(need, 0.0)
        for term in terms:
            key = term.subject, term.service
            required_mw[key] = max(required_mw[key], need / term.factor)
            surplus_mw[key] = min(surplus_mw.get(key, spare / term.factor), spare / term.factor)
    for name, region in solved.result.regions.items():
        for service in FCAS:
            key = name, service
            amounts_mw = required_mw[key], enabled_mw[key], available_mw[key], surplus_mw.get(key, available_mw[key])
            price = rounded(region.prices[service], PRICE_PLACES)
            yield FcasRow(solved.period.end, name, service, price, *map(rounded, amounts_mw))


def _totals(solved: Solved) -> tuple[ByRegion, ByRegion]:
    available_mw: ByRegion = defaultdict(float)
    enabled_mw: ByRegion = defaultdict(float)
    for unit in solved.case.units:
        for offer in unit.fcas:
            if offer.max_avail_mw:
                available_mw[unit.region, offer.service] += min(offer.max_avail_mw, sum(offer.band_mw))
        for service, mw in solved.result.units[unit.duid].targets_mw.items():
            if mw:
                enabled_mw[unit.region, service] += mw
    return available_mw, enabled_mw


def _required_by(constraint: GenericConstraint) -> list[Term]:
    """The terms of the service that a constraint requires. Regulation that only counts towards another is not one."""
    if constraint.sense is Sense.AT_MOST:
        return []
    terms = [term for term in constraint.region_terms if term.service is not Service.ENERGY and term.factor > 0]
    return [term for term in terms if term.service not in REGULATION] or terms


def _weighed(terms: list[Term], amounts_mw: ByRegion) -> float:
    return sum(term.factor * amounts_mw[term.subject, term.service] for term in terms)
