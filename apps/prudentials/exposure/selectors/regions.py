"""Each region's price, volatility and scheduled prices, and its back-test."""

from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

import msgspec

from apps.core import market_settings
from apps.core.billing_time import DAY, day_at
from apps.core.market_time import INTERVAL
from apps.network.selectors import region_ids
from apps.prudentials.exposure.models import RegionChoice, RegionDay
from apps.prudentials.exposure.selectors.market import method_at
from apps.prudentials.rules.exposure.back_test import BackTest, back_test
from apps.prudentials.rules.exposure.method import Factors, MarketDay, Method, factors_from


def region_history(region: str, since: date) -> list[MarketDay]:
    """A day with intervals missing is scaled up to a whole one."""
    rows = RegionDay.objects.filter(region=region, day__gte=since, energy_mwh__gt=0).order_by("day")
    scaled = ((row, DAY / INTERVAL / row.intervals) for row in rows)
    return [MarketDay(row.day, row.energy_mwh * scale, float(row.cost) * scale) for row, scale in scaled]


def choices() -> dict[str, RegionChoice]:
    return {choice.region_id: choice for choice in RegionChoice.objects.order_by("id")}


def factors(today: date, method: Method) -> dict[str, Factors]:
    """Each region's own, but for any that the operator has chosen."""
    chosen, found = choices(), {}
    for region in region_ids():
        own = factors_from(region_history(region, today - DAY * method.credit_price_days), today, method)
        changes = {name: getattr(chosen.get(region), name, None) for name in Factors.__struct_fields__}
        found[region] = msgspec.structs.replace(own, **{name: value for name, value in changes.items() if value})
    return found


def scheduled_prices(at: datetime) -> dict[str, tuple[Decimal, Decimal]]:
    """Each region's high and low price, held within the cap and the floor (NER 3.3.17)."""
    values, limits, chosen, found = market_settings.values_at(at), market_settings.price_limits(at), choices(), {}
    for region in region_ids():
        high, low = (getattr(chosen.get(region), name, None) for name in ("high_price", "low_price"))
        found[region] = (
            min(values["scheduled_high_price"] if high is None else high, limits.cap),
            max(values["scheduled_low_price"] if low is None else low, limits.floor),
        )
    return found


class RegionReport(NamedTuple):
    factors: Factors
    scheduled_high_price: Decimal
    scheduled_low_price: Decimal
    test: BackTest


def reports(at: datetime) -> dict[str, RegionReport]:
    """Each region's figures, and today's method tested on its whole history."""
    method, prices = method_at(at), scheduled_prices(at)
    return {
        region: RegionReport(own, *prices[region], back_test(region, region_history(region, date.min), method))
        for region, own in factors(day_at(at), method).items()
    }
