"""Recovery of each FCAS requirement's cost, with one denominator over all who pay (NER 3.15.6A(f), (g), (i)).

If nobody in a requirement's regions can be charged, the whole market is. Failing that, the cost is unallocated.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from apps.core.products import RAISE_SERVICES, REGULATION, Service
from apps.settlements.rules.amounts.day import Day, Holder
from apps.settlements.rules.amounts.energy import column_of
from apps.settlements.rules.amounts.fcas_costs import Cost, costs
from apps.settlements.rules.amounts.series import Floats, Key, Series, Step, ratio, written, zeros
from apps.settlements.rules.lines import Account, Kind

LEAST_WEIGHT = 1e-9  # less is the noise of netting floats, not somebody to charge


def amounts(day: Day) -> Iterator[Series]:
    to_recover: dict[tuple[Service, tuple[str, ...]], Floats] = defaultdict(zeros)
    for column, interval in day.intervals.items():
        for cost in costs(interval):
            to_recover[cost.service, cost.regions][column] += cost.dollars
    charged: dict[Service, Floats] = defaultdict(lambda: zeros(len(day.holders)))
    unallocated: dict[Service, Floats] = defaultdict(zeros)
    for (service, regions), dollars in to_recover.items():
        local = _weights(day, service, regions)
        weights = np.where(local.any(axis=0), local, _weights(day, service, day.regions))
        charged[service] -= dollars * ratio(weights, weights.sum(axis=0))
        unallocated[service] -= dollars * ~weights.any(axis=0)
    for service, by_holder in charged.items():
        for holder, dollars in zip(day.holders, by_holder, strict=True):
            yield Series(Key(holder.participant, Kind.FCAS_RECOVERY, holder.region, service.value), dollars)
        yield Series(Key(None, Kind.FCAS_RECOVERY, "", service.value, Account.UNALLOCATED), unallocated[service])


def explain(day: Day, key: Key, column: int) -> Iterator[Step]:
    service, holder = Service(key.detail), Holder(key.participant or "", key.region)
    by_requirement: dict[tuple[str, tuple[str, ...]], list[Cost]] = defaultdict(list)
    for cost in costs(day.intervals[column]):
        if cost.service == service:
            by_requirement[cost.requirement, cost.regions].append(cost)
    for (requirement, regions), parts in by_requirement.items():
        payers = regions if _weights(day, service, regions)[:, column].any() else day.regions
        if not _weights(day, service, payers)[day.holders.index(holder), column]:
            continue
        scope = "global" if set(regions) >= set(day.regions) else f"local to {', '.join(regions)}"
        subject = f"{requirement or 'No binding requirement'}, {scope}"
        if payers != regions:
            subject += ", where there was nobody to charge"
        yield from map(_cost_step, parts)
        charge = _regulation_step if service in REGULATION else _contingency_step
        yield charge(day, holder, column, payers, service, subject, sum(part.dollars for part in parts))


def _weights(day: Day, service: Service, regions: tuple[str, ...]) -> Floats:
    """By holder, what a cost in these regions is shared in proportion to."""
    if service in REGULATION:
        factors, residual, energy_mwh = _contributions(day, regions)
        weights = factors + residual * ratio(energy_mwh, energy_mwh.sum(axis=0))
    else:
        weights = (day.sent_out_mwh if service in RAISE_SERVICES else day.consumed_mwh) * day.in_regions(regions)
    return weights * (weights > LEAST_WEIGHT)


def _contributions(day: Day, regions: tuple[str, ...]) -> tuple[Floats, float, Floats]:
    """Each holder's own factor, the residual factor, and the energy by which the residual is shared."""
    published, inside = day.terms.factors, day.in_regions(regions)
    own = [float(published.metered.get(region, {}).get(name, 0)) for name, region in day.holders]
    factors = column_of(own) * inside
    residual = float(sum(published.residual.get(region, 0) for region in regions))
    energy_mwh = day.unassessed_mwh * inside
    return factors, residual if residual or factors.any() else 1.0, energy_mwh * (energy_mwh > LEAST_WEIGHT)


def _clause(service: Service) -> str:
    if service in REGULATION:
        return "3.15.6A(h)"
    return "3.15.6A(f)" if service in RAISE_SERVICES else "3.15.6A(g)"


def _cost_step(cost: Cost) -> Step:
    subject = f"{cost.paid_as.label} bought in {cost.paid_in}"
    formula, working = "Cost = payments * marginal price / all marginal prices", "{} * {} / {}"
    numbers = [cost.paid, cost.marginal_price, cost.all_marginal_prices]
    clause = _clause(cost.service)
    if cost.portion < 1 or cost.service != cost.paid_as:
        formula += " * share needed as regulation" if cost.service == cost.paid_as else " * share beyond that needed"
        clause, working, numbers = "3.15.6A(p)", working + " * {}", [*numbers, cost.portion]
    return Step(subject, clause, written(formula), written(working + " = {}", *numbers, cost.dollars))


def _contingency_step(
    day: Day, holder: Holder, column: int, regions: tuple[str, ...], service: Service, subject: str, dollars: float
) -> Step:
    energy_mwh = _weights(day, service, regions)[:, column]
    own, whole = energy_mwh[day.holders.index(holder)], energy_mwh.sum()
    formula = "TA = -cost * TSOE / ATSOE" if service in RAISE_SERVICES else "TA = -cost * TCE / ATCE"
    working = written("-{} * {} / {}", dollars, own, whole)
    return Step(subject, _clause(service), written(formula), working, float(-dollars * own / whole))


def _regulation_step(
    day: Day, holder: Holder, column: int, regions: tuple[str, ...], service: Service, subject: str, dollars: float
) -> Step:
    index, weights = day.holders.index(holder), _weights(day, service, regions)[:, column]
    factors, residual, energy_mwh = _contributions(day, regions)
    own, all_mwh = factors[index, 0], energy_mwh[:, column].sum()
    if own_mwh := energy_mwh[index, column]:
        formula = "TA = -cost * (MPF + residual * TCE / ATCE) / AMPF"
        working = written("-{} * ({} + {} * {} / {}) / {}", dollars, own, residual, own_mwh, all_mwh, weights.sum())
    else:
        formula, working = "TA = -cost * MPF / AMPF", written("-{} * {} / {}", dollars, own, weights.sum())
    return Step(subject, "3.15.6A(i)", written(formula), working, float(-dollars * weights[index] / weights.sum()))
