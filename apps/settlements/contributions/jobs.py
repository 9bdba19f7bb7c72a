"""Follows dispatch rather than the clock: a day is whole once a later day's first interval has been dispatched."""

from datetime import date, datetime

from apps.core import market_time
from apps.dispatch.models import DispatchRun
from apps.dispatch.selectors.runs import last_interval_end
from apps.settlements.contributions import selectors, services
from apps.settlements.contributions.models import SampledDay


def run_due(at: datetime) -> bool:
    """Assesses one day, or else publishes the factors of one sample period."""
    dispatched_to = last_interval_end()
    if dispatched_to is None:
        return False
    today = market_time.trading_date_of(dispatched_to)
    day = _next_day_with_dispatch()
    if day and day < today:
        services.sample_day(day)
        return True
    period = selectors.period_under_way()
    if period and period[1] < today:
        services.publish_period(*period, at=at)
        return True
    return False


def _next_day_with_dispatch() -> date | None:
    ends = DispatchRun.objects.order_by("interval_end_at").values_list("interval_end_at", flat=True)
    if last := SampledDay.objects.order_by("trading_date").last():
        ends = ends.filter(interval_end_at__gt=market_time.first_and_last_interval(last.trading_date)[1])
    end = ends.first()
    return market_time.trading_date_of(end) if end else None
