"""How near each region is to administered prices, and what a suspension did."""

from collections import defaultdict
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from apps.core import market_settings
from apps.core.billing_time import day_at
from apps.core.market_time import INTERVAL
from apps.core.money import ZERO
from apps.core.products import Service
from apps.dispatch.pricing import selectors as pricing
from apps.dispatch.pricing.models import PeriodKind, PricePeriod, PricingSchedule
from apps.dispatch.rules.pricing.trails import Rule, Step
from apps.dispatch.selectors import cumulative, runs
from apps.interventions.prices.models import Indexation, MarketSuspension
from apps.network import selectors as network

Row = dict[str, Any]


def progress(at: datetime) -> list[Row]:
    """Each region's cumulative prices, to the last interval dispatched, and the periods in force."""
    end = runs.last_interval_end() or at
    sums, settings = cumulative.totals(end), market_settings.values_at(end - INTERVAL)
    threshold, in_force = settings.get("cumulative_price_threshold"), list(pricing.periods().unended(at))
    return [
        {
            "region": region,
            "interval_end": end,
            "threshold": threshold,
            "services": [
                _progress_of(service, total, threshold, settings.get("price_cap"))
                for service, total in sums.get(region, cumulative.NOTHING).items()
            ],
            "periods": [period for period in in_force if period.region_id == region],
            "kinds": [period.kind for period in in_force if period.region_id == region],
        }
        for region in network.region_ids()
    ]


def _progress_of(service: Service, total: Decimal, threshold: Decimal | None, cap: Decimal | None) -> Row:
    row: Row = {"service": service, "cumulative_price": total, "percent": None, "intervals_at_cap": None}
    if threshold and cap:
        row["percent"] = 100 * total / threshold
        row["intervals_at_cap"] = 0 if total > threshold else int((threshold - total) // cap) + 1
    return row


def suspensions() -> QuerySet[MarketSuspension]:
    return MarketSuspension.objects.select_related("period").order_by("-pk")


def indexations() -> QuerySet[Indexation]:
    return Indexation.objects.order_by("-pk")


def scheduled_periods(suspension: MarketSuspension) -> QuerySet[PricePeriod]:
    period = suspension.period
    since = pricing.periods().filter(kind=PeriodKind.SCHEDULE, region=period.region_id, start_at__gte=period.start_at)
    return (since.filter(start_at__lt=period.end_at) if period.end_at else since).reverse()


def price_effects(suspension: MarketSuspension, at: datetime) -> list[Row]:
    """For each region whose spot price it changed: how often, and the mean price without it and with it."""
    period, steps = suspension.period, defaultdict[str, list[Step]](list)
    for price in pricing.changed_prices(period.start_at, period.end_at or at + INTERVAL):
        rule = Rule.SUSPENSION if price.region_id == period.region_id else Rule.SUSPENSION_SCALING
        for step in price.trail.steps_of(Service.ENERGY):
            if step.rule == rule and step.neighbour in ("", period.region_id):
                steps[price.region_id].append(step)
    return [
        {
            "region": region,
            "intervals": len(found),
            "mean_before": sum((step.before for step in found), ZERO) / len(found),
            "mean_after": sum((step.after for step in found), ZERO) / len(found),
        }
        for region, found in sorted(steps.items())
    ]


def usual_schedule(at: datetime) -> PricingSchedule | None:
    """The one in force, or else the first that will be."""
    return pricing.schedules().filter(effective_date__lte=day_at(at)).first() or pricing.schedules().last()


def schedule_rows(schedule: PricingSchedule) -> list[Row]:
    return [
        {"region": region, "day_type": day_type, "starts": f"{half // 2:02}:{half % 2 * 30:02}", "prices": prices}
        for region in sorted(schedule.tables)
        for day_type, halves in sorted(schedule.table_of(region).items())
        for half, prices in enumerate(_in_order(halves))
    ]


def _in_order(halves: list[dict[Service, Decimal]]) -> list[dict[Service, Decimal]]:
    """PostgreSQL does not keep the order of JSON keys."""
    return [{service: prices[service] for service in Service} for prices in halves]
