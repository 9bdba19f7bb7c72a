"""What the public may see of dispatch: prices, demand, flows and output by fuel. Nothing about one unit."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import Any

from django.db.models import QuerySet

from apps.core import market_time
from apps.dispatch.models import DispatchRun, Flow, RegionDispatch
from apps.dispatch.selectors import runs

REGION_FIELDS = (
    "demand_mw",
    "generation_mw",
    "load_mw",
    "available_generation_mw",
    "net_export_mw",
    "fuel_mw",
)
FLOW_FIELDS = ("flow_mw", "losses_mw", "min_mw", "max_mw", "min_set_by", "max_set_by")


def interval_summary(interval_end: datetime) -> dict[str, Any] | None:
    """The message of /ws/prices/. None if the interval has no prices."""
    return next(iter(interval_summaries(interval_end, interval_end)), None)


def interval_summaries(first: datetime, last: datetime) -> list[dict[str, Any]]:
    """Those of the intervals that have prices, oldest first."""
    within = {"interval_end_at__range": (first, last)}
    prices: dict[datetime, dict[str, Any]] = defaultdict(dict)
    for price in runs.current_prices().filter(**within):
        prices[price.interval_end_at][price.region_id] = {name: float(each) for name, each in price.by_service.items()}
    regions = _by_interval("region", RegionDispatch.objects.filter(**within), REGION_FIELDS)
    flows = _by_interval("interconnector", Flow.objects.filter(**within), FLOW_FIELDS)
    carried_runs = DispatchRun.objects.filter(**within, carried_from__isnull=False)
    carried = set(carried_runs.values_list("interval_end_at", flat=True))
    return [
        {
            "interval_end": market_time.in_market_time(end),
            "prices": prices[end],
            "regions": regions[end],
            "flows": flows[end],
            "carried_forward": end in carried,
        }
        for end in sorted(prices)
    ]


def latest_summary() -> dict[str, Any] | None:
    latest = runs.current_prices().values_list("interval_end_at", flat=True).first()
    return interval_summary(latest) if latest else None


def recent_intervals(span: timedelta) -> list[dict[str, Any]]:
    """Energy prices, demand and fuel mix for the charts, oldest first, in the shape of `interval_summary`."""
    latest = runs.last_interval_end()
    if latest is None:
        return []
    within = {"interval_end_at__gt": latest - span, "interval_end_at__lte": latest}
    intervals: dict[datetime, dict[str, Any]] = defaultdict(lambda: {"prices": {}, "regions": {}})
    for end, region, price in runs.current_prices().filter(**within).values_list("interval_end_at", "region", "energy"):
        intervals[end]["prices"][region] = {"ENERGY": float(price)}
    regions = RegionDispatch.objects.filter(**within).values_list("interval_end_at", "region", "demand_mw", "fuel_mw")
    for end, region, demand_mw, fuel_mw in regions:
        intervals[end]["regions"][region] = {"demand_mw": demand_mw, "fuel_mw": fuel_mw}
    return [{"interval_end": market_time.in_market_time(end), **intervals[end]} for end in sorted(intervals)]


def _by_interval(key: str, rows: QuerySet[Any], fields: tuple[str, ...]) -> dict[datetime, dict[str, Any]]:
    grouped: dict[datetime, dict[str, Any]] = defaultdict(dict)
    for row in rows.values("interval_end_at", key, *fields).order_by(f"{key}_id"):
        end, name = row.pop("interval_end_at"), row.pop(key)
        grouped[end][name] = row
    return grouped
