"""The cumulative price: the sum of a week of prices, before any administered cap or floor (NER 3.14.2(c))."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Count, Q, Subquery, Sum

from apps.core import market_settings
from apps.core.market_time import INTERVAL
from apps.core.money import ZERO
from apps.core.products import Service
from apps.dispatch.models import Price
from apps.dispatch.rules.pricing.trails import PLACES, Prices, Trails

WINDOW = 2016 * INTERVAL
NOTHING = dict.fromkeys(Service, ZERO)


class Week(NamedTuple):
    """The 2,016 intervals before one that is being priced: their sums, and the first and last of them."""

    sums: dict[str, Prices]
    first: Trails
    last: Trails

    def moved_on(self, region: str, prices: Prices) -> Prices:
        """The sums once `prices` join the week and its first interval leaves."""
        leaving = self.first[region].unadministered if region in self.first else NOTHING
        return {service: self.sums[region][service] + prices[service] - leaving[service] for service in Service}


def week_before(interval_end: datetime, regions: Collection[str]) -> Week:
    """One small query, since each price carries its week's sums.

    They are added afresh after a gap or a revision, and on the hour in case a revision crossed with a run.
    """
    first_end, last_end = interval_end - WINDOW, interval_end - INTERVAL
    newest = Q(pk=Subquery(Price.objects.order_by("-pk").values("pk")[:1]))
    rows = list(Price.objects.filter(Q(interval_end_at__in=[first_end, last_end]) | newest, is_current=True))
    first, last = ([row for row in rows if row.interval_end_at == end] for end in (first_end, last_end))
    sums = {row.region_id: row.cumulative for row in last if row.week_sums and row.version == 1}
    is_undisturbed = bool(last) and max(rows, key=lambda row: row.pk) in last and len(sums) == len(last)
    if not is_undisturbed or interval_end.minute == 0:
        sums = totals(last_end)
    return Week(
        {region: sums.get(region, NOTHING) for region in regions},
        {row.region_id: row.trail for row in first},
        {row.region_id: row.trail for row in last},
    )


def totals(interval_end: datetime, services: Sequence[Service] = tuple(Service)) -> dict[str, Prices]:
    """By region and service, over the 2,016 intervals up to and including this one."""
    week = Price.objects.filter(
        is_current=True, interval_end_at__range=(interval_end - WINDOW + INTERVAL, interval_end)
    )
    columns = {service.value: Sum(service.lower()) for service in services}
    held = Count("pk", filter=Q(is_administered=True))
    rows: Iterable[Mapping[str, Any]] = week.values("region").annotate(held=held, **columns)
    sums = {row["region"]: {service: row[service].quantize(PLACES) for service in services} for row in rows}
    for price in week.filter(is_administered=True) if any(row["held"] for row in rows) else ():
        published, unadministered = price.by_service, price.trail.unadministered
        for service in services:
            sums[price.region_id][service] += unadministered[service] - published[service]
    return sums


def cumulative_prices(interval_end: datetime) -> dict[str, Decimal]:
    """Energy's, by region."""
    return {region: sums[Service.ENERGY] for region, sums in totals(interval_end, [Service.ENERGY]).items()}


def threshold(interval_end: datetime) -> Decimal | None:
    return market_settings.values_at(interval_end - INTERVAL).get("cumulative_price_threshold")
