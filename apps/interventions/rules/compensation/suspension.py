"""Compensation for a market suspension pricing schedule period (NER 3.14.5A)."""

from decimal import Decimal

from apps.core.frozen import Frozen
from apps.core.money import ZERO
from apps.core.products import Service
from apps.interventions.rules.compensation.awards import INTERVALS_PER_HOUR, Award, Ground, Pool, Step, cents, pool_of
from apps.settlements.rules.amounts.series import written

MARGIN = Decimal("0.15")
DEEMED_COST = Decimal(1)  # fuel cost and efficiency of 1 and no operating cost, where there is no benchmark


class Supply(Frozen, frozen=True):
    """What a unit gave over a period, and its trading amounts. `enabled_mw` is summed over the intervals."""

    sent_out_mwh: float
    revenue: float
    enabled_mw: dict[Service, float] = {}


def energy_value(benchmark_cost: Decimal) -> Decimal:
    """BVE, $/MWh."""
    return benchmark_cost * (1 + MARGIN)


def fcas_value(benchmark_cost: Decimal) -> Decimal:
    """BVAS, dollars for a MW enabled in one interval."""
    return benchmark_cost * MARGIN / INTERVALS_PER_HOUR


def award(participant: str, duid: str, supply: Supply, benchmark_cost: Decimal | None, was_directed: bool) -> Award:
    """C = CO - RE, and never less than zero."""
    cost = DEEMED_COST if benchmark_cost is None else benchmark_cost
    bve, bvas = float(energy_value(cost)), float(fcas_value(cost))
    pools = {Pool.ENERGY: cents(supply.sent_out_mwh * bve)}
    for service, mw in supply.enabled_mw.items():
        pools[pool_of(service)] = pools.get(pool_of(service), ZERO) + cents(mw * bvas)
    costs, revenue = sum(pools.values(), ZERO), cents(supply.revenue)
    dollars, energy_cost = max(costs - revenue, ZERO), pools[Pool.ENERGY]
    source = "deemed, as none is published for its class" if benchmark_cost is None else "as published for its class"
    enabled_mw = sum(supply.enabled_mw.values())
    steps = (
        Step("Benchmark cost", f"${cost:,.2f}/MWh, {source}"),
        Step("Deemed cost of energy", written("SOE * BVE = {} * {}", supply.sent_out_mwh, bve), energy_cost),
        Step("Deemed cost of FCAS", written("MWE * BVAS = {} * {}", enabled_mw, bvas), costs - energy_cost),
        Step("RE", "Trading amounts for that energy and FCAS", -revenue),
        Step("Compensation, 3.14.5A(d)", written("CO - RE, or zero if that is negative"), dollars),
    )
    shared = {pool: weight for pool, weight in pools.items() if weight}
    return Award(participant, Ground.SUSPENSION, duid, steps, dollars, dollars, ZERO, revenue, shared, was_directed)
