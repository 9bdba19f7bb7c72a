"""What an intervention changed, in words for its report (NER 3.13.6A(a)(3))."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from statistics import fmean

from apps.core.frozen import Frozen
from apps.core.products import Service

INTERVALS_PER_HOUR = 12
MOST_OTHER_UNITS = 10


class Outcome(Frozen, frozen=True):
    """One interval. `moved_mw` is physical less what-if targets, by service and unit; prices are by region."""

    moved_mw: Mapping[str, Mapping[str, float]]
    physical_prices: Mapping[str, float]
    what_if_prices: Mapping[str, float]


def describe(outcomes: Sequence[Outcome], directed: Collection[tuple[str, Service]]) -> str:
    """The directed units, the others that moved most, and each region's mean prices."""
    if not outcomes:
        return "No interval was dispatched under the direction."
    moved_mwh: dict[tuple[str, Service], float] = defaultdict(float, dict.fromkeys(directed, 0.0))
    for outcome in outcomes:
        for service, by_unit in outcome.moved_mw.items():
            for duid, mw in by_unit.items():
                moved_mwh[duid, Service(service)] += mw / INTERVALS_PER_HOUR
    others = [
        key for key, mwh in moved_mwh.items() if key[1] == Service.ENERGY and key not in directed and round(mwh, 1)
    ]
    others.sort(key=lambda key: -abs(moved_mwh[key]))
    lines = [f"Intervals dispatched under the intervention: {len(outcomes)}. Targets against the run without it:"]
    for duid, service in (*directed, *others[:MOST_OTHER_UNITS]):
        lines.append(f"{duid}: {moved_mwh[duid, service]:+z,.1f} MWh of {service.label.lower()}.")
    for region in outcomes[0].physical_prices:
        physical = fmean(each.physical_prices[region] for each in outcomes)
        what_if = fmean(each.what_if_prices[region] for each in outcomes)
        lines.append(f"{region} averaged {physical:z,.2f} $/MWh in the physical run, and {what_if:z,.2f} without it.")
    return "\n".join(lines)
