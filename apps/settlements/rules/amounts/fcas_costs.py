"""Shares an interval's FCAS payments among the requirements that caused them (NER 3.15.6A(f) to (h), (p))."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from apps.core.products import CONTINGENCY, Service
from apps.settlements.rules.amounts.fcas_payments import payments
from apps.settlements.rules.amounts.inputs import PricedInterval

DELAYED = {Service.RAISEREG: Service.RAISE5MIN, Service.LOWERREG: Service.LOWER5MIN}


class Cost(NamedTuple):
    """The part of a region's payments for `paid_as` that is recovered as `service` from `regions`.

    It is `paid` times `marginal_price` over `all_marginal_prices`, times `portion`, which 3.15.6A(p) may lower.
    """

    service: Service
    regions: tuple[str, ...]
    requirement: str
    paid_as: Service
    paid_in: str
    paid: float
    marginal_price: float = 1.0
    all_marginal_prices: float = 1.0
    portion: float = 1.0

    @property
    def dollars(self) -> float:
        return self.paid * self.marginal_price / self.all_marginal_prices * self.portion


def costs(interval: PricedInterval) -> Iterator[Cost]:
    paid: dict[tuple[str, Service], float] = defaultdict(float)
    for unit, service, dollars in payments(interval):
        paid[unit.region, service] += dollars
    for (region, service), dollars in paid.items():
        if dollars:
            yield from _by_requirement(interval, region, service, dollars)


def _by_requirement(interval: PricedInterval, region: str, service: Service, paid: float) -> Iterator[Cost]:
    """A price that no requirement set, such as a revised one, counts as global."""
    causes = [each for each in interval.run.requirements if region in each.marginal_prices.get(service, ())]
    if not causes:
        yield Cost(service, tuple(sorted(interval.prices)), "", service, region, paid)
    whole = sum(each.marginal_prices[service][region] for each in causes)
    for each in causes:
        cost = Cost(service, each.regions, each.id, service, region, paid, each.marginal_prices[service][region], whole)
        if service in CONTINGENCY or DELAYED[service] not in each.marginal_prices:
            yield cost
            continue
        needed = interval.run.needed_regulation.get(service, {}).get(region, 0.0)
        if needed > 0:
            yield cost._replace(portion=needed)
        if needed < 1:
            yield cost._replace(service=DELAYED[service], portion=1 - needed)
