"""The cumulative price: the sum of a week of spot prices (NER 3.14.2(c))."""

from datetime import datetime
from decimal import Decimal

from django.db.models import Sum

from apps.core import market_settings
from apps.core.market_time import INTERVAL
from apps.dispatch.models import Price

WINDOW = 2016 * INTERVAL


def cumulative_prices(interval_end: datetime) -> dict[str, Decimal]:
    """By region, over the 2,016 intervals up to and including this one."""
    week = Price.objects.filter(
        is_current=True, interval_end_at__range=(interval_end - WINDOW + INTERVAL, interval_end)
    )
    return dict(week.values_list("region").annotate(total=Sum("energy")))


def threshold(interval_end: datetime) -> Decimal | None:
    return market_settings.values_at(interval_end - INTERVAL).get("cumulative_price_threshold")
