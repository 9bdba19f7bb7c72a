"""Keeps the forecaster's allowance for non-scheduled generation (NER 3.13.4(u)). Each run keeps the measured total."""

from datetime import datetime

from apps.bulletin.history.models import NonScheduledGeneration
from apps.core.market_time import INTERVAL
from apps.forecasting.selectors.demand import DemandForecaster
from apps.network import selectors as network


def record(interval_end: datetime) -> None:
    """For the latest interval."""
    if NonScheduledGeneration.objects.filter(interval_end_at=interval_end).exists():
        return
    forecaster = DemandForecaster([interval_end], interval_end - INTERVAL)
    rows = [
        NonScheduledGeneration(
            region_id=region, interval_end_at=interval_end, allowance_mw=float(forecaster.non_scheduled_mw(region)[0])
        )
        for region in network.region_ids()
    ]
    NonScheduledGeneration.objects.bulk_create(rows, ignore_conflicts=True)
