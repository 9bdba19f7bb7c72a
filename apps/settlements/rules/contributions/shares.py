"""From a sample period's deviations to factors, and when those apply (NER 3.15.6A(j), (k), (na))."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from apps.core.billing_time import WEEK, week_start
from apps.core.business_days import business_days_after
from apps.core.money import apportion

NOTICE_BUSINESS_DAYS = 10
PARTS = Decimal(1_000_000)  # apportioned to hundredths, which gives shares of eight places

Holder = tuple[str, str | None]  # a region, and a participant or None for the residual


def shares(net_mwh: Mapping[Holder, float], demand_mwh: Mapping[str, float]) -> dict[Holder, Decimal]:
    """Shares that sum to one, or none if nobody added to the need.

    Each participant is netted across the market and never goes below zero. What is left lies in the regions where it
    did harm, in proportion. The residual's lies in every region, in proportion to demand ((k)(2), (3)).
    """
    portfolios: dict[str | None, dict[str, float]] = defaultdict(dict)
    for (region, participant), mwh in net_mwh.items():
        portfolios[participant][region] = mwh
    weights: dict[Holder, float] = {}
    for participant in sorted(portfolios, key=lambda name: name or ""):
        by_region = portfolios[participant]
        net = sum(by_region.values())
        if net > 0:
            places = _positive(by_region) if participant else _positive(demand_mwh) or _positive(by_region)
            weights |= {(region, participant): net * mwh / sum(places.values()) for region, mwh in places.items()}
    if not weights:
        return {}
    return {holder: parts / PARTS for holder, parts in apportion(PARTS, weights).items() if parts}


def _positive(by_region: Mapping[str, float]) -> dict[str, float]:
    return {region: mwh for region, mwh in sorted(by_region.items()) if mwh > 0}


def first_day_of_use(published_on: date) -> date:
    """The start of the first billing week after ten clear business days."""
    return week_start(business_days_after(published_on, NOTICE_BUSINESS_DAYS)) + WEEK
