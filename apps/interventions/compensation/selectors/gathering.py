"""Works out the awards of each kind of matter from its settled days."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime

from apps.core.money import ZERO
from apps.dispatch.rules.pricing.trails import Rule
from apps.interventions.compensation.models import Matter
from apps.interventions.compensation.selectors import interventions, sources, values
from apps.interventions.compensation.selectors.settled import Settled
from apps.interventions.rules.compensation import suspension
from apps.interventions.rules.compensation.awards import Award, Ground, MatterKind, Step, cents
from apps.interventions.rules.compensation.funding import Footing
from apps.registration.rules.units import Schedule
from apps.registration.selectors import units_at
from apps.settlements.amounts.models import SettledDay


def awards_of(matter: Matter, days: Sequence[SettledDay]) -> tuple[list[Award], Footing]:
    settled = Settled(days)
    ends = settled.priced(sources.interval_ends(matter.start_at, matter.end_at))
    if matter.kind == MatterKind.SUSPENSION:
        return list(_suspension(matter, settled, ends)), Footing()
    if matter.kind == MatterKind.ADMINISTERED_PRICES:
        return list(_administered(matter, settled, ends)), Footing()
    pools, (consumed_mwh, sent_out_mwh) = interventions.pools_of(matter), settled.regional_mwh(ends)
    return interventions.awards(matter, settled), Footing(pools, consumed_mwh, sent_out_mwh, is_reserve=not pools)


def _suspension(matter: Matter, settled: Settled, ends: list[datetime]) -> Iterator[Award]:
    """For each scheduled generator and FCAS provider that supplied at a price set or scaled by the schedule."""
    by_region = sources.scaled_intervals(matter, Rule.SUSPENSION_SCALING) | {matter.region_id: ends}
    costs, directed = values.benchmark_costs(matter.start_at), sources.directed_units(matter.start_at, matter.end_at)
    in_reserve = sources.reserve_intervals(matter.start_at, matter.end_at)
    for unit in units_at(matter.start_at).values():
        if unit.region not in by_region or not unit.is_market:
            continue
        own_ends = [end for end in settled.priced(by_region[unit.region]) if (unit.duid, end) not in in_reserve]
        supply = settled.supply(unit.duid, unit.region, own_ends, has_energy=sources.is_supplier(unit))
        if supply.enabled_mw or supply.sent_out_mwh:
            cost = costs.get((unit.region, unit.fuel))
            yield suspension.award(unit.participant, unit.duid, supply, cost, unit.duid in directed)


def _administered(matter: Matter, settled: Settled, ends: list[datetime]) -> Iterator[Award]:
    """Nothing is due unclaimed. Each who is eligible learns the revenue that its costs must exceed (NER 3.14.6(b))."""
    regions = {matter.region_id, *sources.scaled_intervals(matter, Rule.ADMINISTERED_SCALING)}
    steps: dict[str, list[Step]] = defaultdict(list)
    for unit in units_at(matter.start_at).values():
        if unit.region not in regions or not unit.is_market:
            continue
        supply = settled.supply(unit.duid, unit.region, ends, is_net=True)
        if unit.schedule != Schedule.SEMI_SCHEDULED or supply.enabled_mw:
            working = f"Spot revenue for energy and FCAS, with {supply.sent_out_mwh:,.3f} MWh sent out"
            steps[unit.participant].append(Step(unit.duid, working, cents(supply.revenue)))
    for participant, own in steps.items():
        earned = sum((step.dollars or ZERO for step in own), ZERO)
        yield Award(participant, Ground.ADMINISTERED_PRICES, "Costs above spot revenue", tuple(own), earned=earned)
