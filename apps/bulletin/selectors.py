"""What the public may see of dispatch: prices, demand, flows and output by fuel. Nothing about one unit."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import Any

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
    prices = {
        price.region_id: {service: float(value) for service, value in price.by_service.items()}
        for price in runs.current_prices().filter(interval_end_at=interval_end)
    }
    if not prices:
        return None
    regions = RegionDispatch.objects.filter(interval_end_at=interval_end).values("region", *REGION_FIELDS)
    flows = Flow.objects.filter(interval_end_at=interval_end).values("interconnector", *FLOW_FIELDS)
    carried = DispatchRun.objects.filter(interval_end_at=interval_end, carried_from__isnull=False)
    return {
        "interval_end": market_time.in_market_time(interval_end),
        "prices": prices,
        "regions": _by("region", regions),
        "flows": _by("interconnector", flows),
        "carried_forward": carried.exists(),
    }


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


def _by(key: str, rows: Any) -> dict[str, dict[str, Any]]:
    return {row.pop(key): row for row in rows}
