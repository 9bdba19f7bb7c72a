"""An intervention event's awards, from its what-if runs."""

from collections import defaultdict
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import permutations

from apps.core import market_time
from apps.core.billing_time import day_of
from apps.core.products import Service, UnitKind
from apps.dispatch.intervention.models import Measure
from apps.dispatch.models import Price
from apps.interventions.compensation.models import Matter
from apps.interventions.compensation.selectors import sources, values
from apps.interventions.compensation.selectors.settled import Settled
from apps.interventions.directions.models import OTHER, Direction
from apps.interventions.directions.selectors import what_if
from apps.interventions.rules.compensation import affected, directed
from apps.interventions.rules.compensation.awards import INTERVALS_PER_HOUR, Award, Pool, pool_of
from apps.registration.rules.units import RegisteredUnit
from apps.registration.selectors import units_at
from apps.settlements import residue_units
from apps.settlements.rules.amounts.residues import Route

PRICE_HISTORY = timedelta(days=365)


def directions_of(matter: Matter) -> list[Direction]:
    return list(Direction.objects.filter(event=matter.source_id or 0).order_by("pk"))


def pools_of(matter: Matter) -> dict[Pool, Decimal]:
    """The event's services, in the ratio of the time for which each was directed."""
    pools: dict[Pool, Decimal] = defaultdict(Decimal)
    for each in directions_of(matter):
        if each.end_at > each.start_at:
            pool = pool_of(None if each.service == OTHER else Service(each.service))
            pools[pool] += (each.end_at - each.start_at) // market_time.INTERVAL
    return dict(pools)


def awards(matter: Matter, settled: Settled) -> list[Award]:
    """Where events overlap, the earliest bears what they did together to affected participants."""
    directions = directions_of(matter)
    measures = list(Measure.objects.filter(start_at__lt=matter.end_at, end_at__gt=matter.start_at))
    suspended = sources.suspended_intervals(matter.start_at, matter.end_at)
    deliveries: dict[Direction, list[directed.Delivery]] = defaultdict(list)
    regions: dict[str, str] = {}
    changes: list[affected.Change] = []
    for end in settled.priced(sources.interval_ends(matter.start_at, matter.end_at)):
        in_force = [measure for measure in measures if measure.start_at < end <= measure.end_at]
        interval = _interval(end, in_force, settled)
        if interval is None:
            continue
        if min(measure.event_number for measure in in_force) == matter.source_id:
            changes += affected.changes_in(interval)
        for each in directions:
            unit = interval.units.get(each.unit_id)
            if not unit or not each.start_at < end <= each.end_at:
                continue
            if not ((unit.region, end) in suspended and _is_paid_by_suspension(each, unit)):
                deliveries[each].append(_delivery(each, end, interval, settled))
                regions[unit.duid] = unit.region
    paid = [_directed(matter, each, regions[each.unit_id], given) for each, given in deliveries.items()]
    return paid + affected.awards(changes)


def percentile_price(region: str, service: Service, issued_at: datetime, end_at: datetime) -> tuple[Decimal, str]:
    """AMP, and its source in words. A market on its first trading day has only that day's prices."""
    day_start = market_time.trading_day_start(market_time.trading_date_at(issued_at))
    prices = Price.objects.filter(region=region, is_current=True, interval_end_at__gt=day_start - PRICE_HISTORY)
    until = day_start if prices.filter(interval_end_at__lte=day_start).exists() else end_at
    ordered = prices.filter(interval_end_at__lte=until).order_by(service.lower())
    count = ordered.count()
    amp = ordered.values_list(service.lower(), flat=True)[directed.percentile_rank(count)]
    return amp, f"{count:,} prices in {region} in the year to {market_time.show(until)}"


def _is_paid_by_suspension(direction: Direction, unit: RegisteredUnit) -> bool:
    """3.14.5A takes the place of the formula for energy and FCAS, but not of a fair payment price (NER 3.15.7(d1))."""
    if direction.service == Service.ENERGY:
        return sources.is_supplier(unit)
    return direction.service != OTHER


def _interval(end: datetime, in_force: list[Measure], settled: Settled) -> affected.Interval | None:
    runs = what_if(end) if in_force else None
    if runs is None:
        return None
    prices = settled.prices(end)
    holders = {Route(*ends): residue_units.holders(ends[0], ends[1], day_of(end)) for ends in permutations(prices, 2)}
    held = frozenset(measure.unit_id for measure in in_force if measure.unit_id)
    units = units_at(end - market_time.INTERVAL)
    return affected.Interval(runs.without_case, runs.physical, runs.without, prices, units, holders, held)


def _delivery(direction: Direction, end: datetime, interval: affected.Interval, settled: Settled) -> directed.Delivery:
    unit = interval.units[direction.unit_id]
    service = Service.ENERGY if direction.service == OTHER else Service(direction.service)
    price = interval.prices[unit.region][service]
    if unit.duid not in interval.what_if.units:
        return directed.Delivery(0.0, 0.0, price)
    what_if_mwh = interval.what_if.units[unit.duid].targets_mw.get(service, 0.0) / INTERVALS_PER_HOUR
    if service != Service.ENERGY:
        enabled_mw = interval.physical.units[unit.duid].targets_mw.get(service, 0.0)
        return directed.Delivery(enabled_mw / INTERVALS_PER_HOUR, what_if_mwh, price)
    reading, sign = settled.reading(unit.duid, end), -1 if unit.kind == UnitKind.LOAD else 1
    return directed.Delivery(reading.net_mwh, sign * what_if_mwh * reading.dlf, price, reading.loss_factor)


def _directed(matter: Matter, direction: Direction, region: str, deliveries: list[directed.Delivery]) -> Award:
    name = direction.service_label
    participant, subject = direction.participant_id, f"Direction {direction.pk} to {direction.unit_id}: {name}"
    if direction.service == OTHER:
        return directed.for_other_service(participant, subject, name, values.fair_price(matter, name), deliveries)
    service = Service(direction.service)
    amp, history = percentile_price(region, service, direction.issued_at, direction.end_at)
    return directed.for_market_service(participant, subject, service, amp, history, deliveries)
