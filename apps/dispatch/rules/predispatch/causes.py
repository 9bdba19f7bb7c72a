"""Says why a forecast moved, in terms of aggregate supply, demand and constraints. It never names a unit."""

from collections.abc import Iterator
from datetime import datetime

from apps.dispatch.rules.predispatch.balance import PRICE_LEVELS
from apps.dispatch.rules.predispatch.outputs import Published

NOTICEABLE_MW = 5
MOST_CONSTRAINTS_NAMED = 3
NOTHING_FOUND = (
    "Demand, supply and network limits in this period barely changed. The price followed from the periods before, "
    "through ramp rates or energy limits, or from small changes near a steep part of the supply curve."
)


def view_of(published: Published, end: datetime) -> Published:
    """The rows of one period."""
    return Published(
        regions=[row for row in published.regions if row.interval_end == end],
        totals=[row for row in published.totals if row.interval_end == end],
        fcas=[],
        flows=[row for row in published.flows if row.interval_end == end],
        constraints=[row for row in published.constraints if row.interval_end == end],
        supply=[row for row in published.supply if row.interval_end == end],
    )


def cause_of_price(region: str, before: Published, after: Published) -> str:
    """Whatever pushed the way that the price went: in the region, then on the network, then elsewhere."""
    was, now = (next(row.price for row in view.regions if row.region == region) for view in (before, after))
    way = 1 if now > was else -1
    level = max((index for index, price in enumerate(PRICE_LEVELS) if price < max(was, now)), default=0)
    others = {row.region for row in after.regions} - {region}
    reasons = [
        *_supply_and_demand({region}, f"in {region}", before, after, way, level),
        *_transfer_limits(region, before, after, way),
        *_constraints(region, before, after),
        *_supply_and_demand(others, "in other regions", before, after, way, level),
    ]
    return " ".join(reasons) or NOTHING_FOUND


def cause_of_requirement(region: str, before: Published, after: Published) -> str:
    reasons = ["The contingency to be covered, or the requirements invoked, changed."]
    return " ".join([*reasons, *_constraints(region, before, after, of_network=False)])


def _supply_and_demand(
    names: set[str], where: str, before: Published, after: Published, way: int, level: int
) -> Iterator[str]:
    def change_mw(field: str) -> float:
        was, now = (sum(getattr(row, field) for row in view.regions if row.region in names) for view in (before, after))
        return now - was

    was, now = (sum(row.offered_mw[level] for row in view.supply if row.region in names) for view in (before, after))
    available_mw, intermittent_mw = change_mw("available_mw"), change_mw("intermittent_available_mw")
    yield from _if_pushing(f"Demand {where}", change_mw("demand_mw"), way)
    yield from _if_pushing(f"Available wind and solar {where}", intermittent_mw, -way)
    yield from _if_pushing(f"Available scheduled generation {where}", available_mw - intermittent_mw, -way)
    if -way * (now - was - available_mw) >= NOTICEABLE_MW:
        yield from _if_pushing(f"Supply offered {where} at ${PRICE_LEVELS[level]:,}/MWh or less", now - was, -way)


def _transfer_limits(region: str, before: Published, after: Published, way: int) -> Iterator[str]:
    def limits_mw(view: Published) -> tuple[float, float]:
        inward = [(row.max_mw, -row.min_mw) for row in view.flows if row.to_region == region]
        inward += [(-row.min_mw, row.max_mw) for row in view.flows if row.from_region == region]
        return sum(imports for imports, _ in inward), sum(exports for _, exports in inward)

    (imports_were, exports_were), (imports_mw, exports_mw) = limits_mw(before), limits_mw(after)
    yield from _if_pushing(f"The limit on imports to {region}", imports_mw - imports_were, -way)
    yield from _if_pushing(f"The limit on exports from {region}", exports_mw - exports_were, way)


def _constraints(region: str, before: Published, after: Published, *, of_network: bool = True) -> Iterator[str]:
    was, now = (
        {row.constraint for row in view.constraints if region in row.regions and row.is_network == of_network}
        for view in (before, after)
    )
    for heading, names in (("Now binding", sorted(now - was)), ("No longer binding", sorted(was - now))):
        if names:
            unnamed = len(names) - MOST_CONSTRAINTS_NAMED
            more = f" and {unnamed} more" if unnamed > 0 else ""
            yield f"{heading}: {', '.join(names[:MOST_CONSTRAINTS_NAMED])}{more}."


def _if_pushing(subject: str, change_mw: float, way: int) -> Iterator[str]:
    if way * change_mw >= NOTICEABLE_MW:
        yield f"{subject} {'rose' if change_mw > 0 else 'fell'} by {abs(change_mw):,.0f} MW."
