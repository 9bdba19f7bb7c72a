"""The market suspension pricing schedule: typical prices by day type and half hour (NER 3.14.5(e))."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal

from apps.core.business_days import is_business_day
from apps.core.market_time import INTERVAL, in_market_time
from apps.core.money import ZERO, to_cents
from apps.core.products import Service
from apps.dispatch.rules.pricing.trails import Prices

HALF_HOURS = 48
DAY_TYPES = ("weekday", "weekend")
Slot = tuple[str, int]
Sample = Sequence[Decimal]  # a price for each service, in the order of `Service`
Table = dict[str, list[Prices]]  # by day type, then by half hour from midnight


def slot_of(interval_end: datetime) -> Slot:
    """A national public holiday counts as a weekend day."""
    start = in_market_time(interval_end - INTERVAL)
    return "weekday" if is_business_day(start.date()) else "weekend", start.hour * 2 + start.minute // 30


def typical_prices(history: Iterable[tuple[datetime, Sample]], administered_cap: Decimal) -> Table:
    """One region's means. A half hour with no history takes the other day type's, or else the mean of all."""
    samples: dict[Slot, list[Sample]] = defaultdict(list)
    for interval_end, prices in history:
        samples[slot_of(interval_end)].append(prices)
    means = {slot: _mean(found, administered_cap) for slot, found in samples.items()}
    overall = _mean([sample for found in samples.values() for sample in found], administered_cap)
    return {
        day_type: [means.get((day_type, half)) or means.get((other, half), overall) for half in range(HALF_HOURS)]
        for day_type, other in (DAY_TYPES, DAY_TYPES[::-1])
    }


def _mean(samples: Sequence[Sample], cap: Decimal) -> Prices:
    means = (sum(column, ZERO) / len(samples) for column in zip(*samples, strict=True))
    return {service: to_cents(min(max(mean, -cap), cap)) for service, mean in zip(Service, means, strict=True)}
