"""Takes every price through the pipeline: solved, carried forward or revised."""

from collections.abc import Collection, Mapping
from datetime import datetime
from decimal import Decimal

import msgspec

from apps.core import market_settings
from apps.core.billing_time import day_of
from apps.core.market_time import INTERVAL
from apps.core.money import ZERO
from apps.core.products import Service
from apps.core.transactions import hold_prices_and_notices
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.models import DispatchRun, Price
from apps.dispatch.pricing import selectors
from apps.dispatch.pricing.models import PeriodKind, PricePeriod, PricingBasis
from apps.dispatch.pricing.services import administering, reviews
from apps.dispatch.rules.pricing import pipeline, schedule, solved
from apps.dispatch.rules.pricing.pipeline import Circumstances
from apps.dispatch.rules.pricing.scaling import Link
from apps.dispatch.rules.pricing.trails import ADMINISTERED_RULES, Prices, Trail, Trails
from apps.dispatch.selectors import cumulative, runs

Solution = tuple[DispatchInput, DispatchResult]


def price_solved(run: DispatchRun, case: DispatchInput, result: DispatchResult) -> None:
    """The run's flows must be stored already."""
    _price(run, solved.trails_of(case, result), {}, (case, result))


def price_carried(run: DispatchRun, source: DispatchRun) -> None:
    """The engine's last prices, or their replacements, under this interval's own rules (NER 3.9.2(c))."""
    dispatched = {price.region_id: price.trail.dispatched for price in source.prices.filter(is_current=True)}
    _price(run, dispatched, selectors.latest_circumstances(source).replaced, None)


def _price(run: DispatchRun, dispatched: Trails, replaced: dict[str, Prices], solution: Solution | None) -> None:
    hold_prices_and_notices()
    end = run.interval_end_at
    settings, week = market_settings.values_at(end - INTERVAL), cumulative.week_before(end, dispatched)
    periods = administering.keep_periods(end, selectors.periods_of(end), week.sums, settings, run.ran_at)
    given = Circumstances()
    if periods or replaced:
        given = _circumstances(run, dispatched, periods, replaced, settings, _links(run, solution))
        PricingBasis.objects.create(run=run, terms=msgspec.to_builtins(given))
    trails = pipeline.publish(dispatched, given)
    Price.objects.bulk_create(
        _row(run, region, trail, given, week.moved_on(region, trail.unadministered)) for region, trail in trails.items()
    )
    if solution:
        reviewable = {region: trail for region, trail in dispatched.items() if region not in given.scheduled}
        reviews.screen(run, week.last, reviewable, settings)


def reprice(
    run: DispatchRun, changes: Mapping[str, Mapping[Service, Decimal]]
) -> tuple[Circumstances, list[tuple[Price, Price]]]:
    """Each current price that would now differ, with its next version, unsaved. `changes` are replacements."""
    current = {price.region_id: price for price in run.prices.filter(is_current=True).order_by("region_id")}
    end, replaced = run.interval_end_at, dict(selectors.latest_circumstances(run).replaced)
    for region, prices in changes.items():
        replaced[region] = replaced.get(region, {}) | dict(prices)
    settings = market_settings.values_at(end - INTERVAL)
    given = _circumstances(run, current, selectors.periods_of(end), replaced, settings, _links(run, None))
    trails = pipeline.publish({region: price.trail.dispatched for region, price in current.items()}, given)
    pairs = [(price, _next_version(run, price, trails[region], given)) for region, price in current.items()]
    return given, [(old, new) for old, new in pairs if _substance(old) != _substance(new)]


def _substance(price: Price) -> tuple[Prices, Prices, bool]:
    return price.by_service, price.trail.unadministered, price.is_suspended


def _next_version(run: DispatchRun, old: Price, trail: Trail, given: Circumstances) -> Price:
    before, after = old.trail.unadministered, trail.unadministered
    sums = {service: total - before[service] + after[service] for service, total in old.cumulative.items()}
    price = _row(run, old.region_id, trail, given, sums)
    price.version = old.version + 1
    return price


def _row(run: DispatchRun, region: str, trail: Trail, given: Circumstances, sums: Prices) -> Price:
    return Price(
        run=run,
        region_id=region,
        interval_end_at=run.interval_end_at,
        raw_energy=trail.raw[Service.ENERGY],
        steps=msgspec.to_builtins(trail.steps) or None,
        week_sums=" ".join(f"{total.normalize():f}" for total in sums.values()),
        is_administered=any(step.rule in ADMINISTERED_RULES for step in trail.steps),
        is_suspended=region in given.suspended,
        **{service.lower(): price for service, price in trail.prices.items()},
    )


def _circumstances(
    run: DispatchRun,
    regions: Collection[str],
    periods: list[PricePeriod],
    replaced: dict[str, Prices],
    settings: Mapping[str, Decimal],
    links: tuple[Link, ...],
) -> Circumstances:
    def under(kind: PeriodKind) -> tuple[str, ...]:
        return tuple(period.region_id for period in periods if period.kind == kind and period.region_id in regions)

    return Circumstances(
        price_cap=settings.get("price_cap", ZERO),
        administered_cap=settings.get("administered_price_cap", ZERO),
        links=links,
        shedding=under(PeriodKind.LOAD_SHEDDING),
        replaced=replaced,
        suspended=under(PeriodKind.SUSPENSION),
        scheduled=_scheduled(under(PeriodKind.SCHEDULE), run.interval_end_at),
        administered=under(PeriodKind.ADMINISTERED),
        administered_fcas=under(PeriodKind.ADMINISTERED_FCAS),
        is_carried_forward=run.carried_from_id is not None,
    )


def _scheduled(regions: Collection[str], interval_end: datetime) -> dict[str, Prices]:
    day_type, half_hour = schedule.slot_of(interval_end)
    in_force = {region: selectors.schedule_on(day_of(interval_end), region) for region in regions}
    return {region: found.table_of(region)[day_type][half_hour] for region, found in in_force.items() if found}


def _links(run: DispatchRun, solution: Solution | None) -> tuple[Link, ...]:
    if solution:
        return solved.links_of(*solution)
    source = run.carried_from or run
    case, result = runs.input_of(source), runs.result_of(source)
    return solved.links_of(case, result) if case and result else ()
