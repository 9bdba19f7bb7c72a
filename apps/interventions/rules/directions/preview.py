"""What a direction would do to one forecast period."""

from datetime import datetime

from msgspec.structs import replace

from apps.core.frozen import Frozen
from apps.core.products import Service
from apps.dispatch.engine.horizon import Horizon
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.rules.intervention.measures import Hold
from apps.dispatch.rules.intervention.what_if import moved_mw
from apps.dispatch.rules.predispatch.inputs import RunInput
from apps.dispatch.rules.predispatch.solving import Solved, solve_periods

MOST_TARGETS = 20


class TargetChange(Frozen, frozen=True):
    duid: str
    service: Service
    before_mw: float
    after_mw: float


class PriceChange(Frozen, frozen=True):
    """`physical` is what the directed dispatch would clear at, and `published` is what would be settled on."""

    region: str
    service: Service
    before: float
    physical: float
    published: float


class Preview(Frozen, frozen=True):
    period_end: datetime
    targets: list[TargetChange]
    prices: list[PriceChange]
    warnings: list[str]


def preview(given: RunInput, hold: Hold) -> Preview:
    """`given` has one period, which is solved as it stands and again with the hold."""
    period = given.periods[0]
    held = replace(period, measures=replace(period.measures, holds=(*period.measures.holds, hold)))
    before = next(solve_periods(given, Horizon()))
    after = next(solve_periods(replace(given, periods=(held,)), Horizon()))
    services = list(dict.fromkeys((Service.ENERGY, hold.service)))
    targets = _targets(before.result, after.result, services)
    targets.sort(key=lambda each: (each.duid != hold.duid, -abs(each.after_mw - each.before_mw)))
    return Preview(period.end, targets[:MOST_TARGETS], _prices(before, after, services), _warnings(before, after))


def _targets(before: DispatchResult, after: DispatchResult, services: list[Service]) -> list[TargetChange]:
    moved = moved_mw(before, after)
    return [
        TargetChange(duid, service, *(run.units[duid].targets_mw.get(service, 0.0) for run in (before, after)))
        for service in services
        for duid in moved.get(service, ())
    ]


def _prices(before: Solved, after: Solved, services: list[Service]) -> list[PriceChange]:
    changes = []
    for service in services:
        floor = after.case.price_floor if service == Service.ENERGY else 0.0
        for name, region in after.result.regions.items():
            published = region.prices[service]
            limited = min(max(region.raw_prices[service], floor), after.case.price_cap)
            physical = limited if after.result.pricing_run else published
            changes.append(PriceChange(name, service, before.result.regions[name].prices[service], physical, published))
    return changes


def _warnings(before: Solved, after: Solved) -> list[str]:
    broken = {(each.kind, each.subject) for each in before.result.violations}
    return [text for text in after.warnings if text not in before.warnings] + [
        f"The {each.kind.replace('_', ' ')} limit of {each.subject} would be broken by {each.mw:,.1f} MW."
        for each in after.result.violations
        if (each.kind, each.subject) not in broken
    ]
