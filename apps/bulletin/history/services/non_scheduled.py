"""Keeps non-scheduled generation for each interval (NER 3.13.4(u)), since telemetry holds only the latest reading."""

from collections import defaultdict
from datetime import datetime

from apps.bulletin.history.models import NonScheduledGeneration
from apps.core.market_time import INTERVAL
from apps.core.products import UnitKind
from apps.forecasting.rules.telemetry import Source
from apps.forecasting.selectors.demand import DemandForecaster
from apps.network import selectors as network
from apps.registration import selectors as registration
from apps.registration.rules.units import Schedule


def record(interval_end: datetime) -> None:
    """For the latest interval. A region's total is unknown unless each of its units has a fresh reading."""
    if NonScheduledGeneration.objects.filter(interval_end_at=interval_end).exists():
        return
    start = interval_end - INTERVAL
    forecaster = DemandForecaster([interval_end], start)
    measured: dict[str, list[float | None]] = defaultdict(list)
    for unit in registration.units_at(start).values():
        if unit.schedule == Schedule.NON_SCHEDULED and unit.kind == UnitKind.GENERATOR:
            measured[unit.region].append(forecaster.telemetry.fresh(Source.UNIT, unit.duid))
    rows = [
        NonScheduledGeneration(
            region_id=region,
            interval_end_at=interval_end,
            actual_mw=None if None in measured[region] else sum(max(mw or 0, 0) for mw in measured[region]),
            allowance_mw=float(forecaster.non_scheduled_mw(region)[0]),
        )
        for region in network.region_ids()
    ]
    NonScheduledGeneration.objects.bulk_create(rows, ignore_conflicts=True)
