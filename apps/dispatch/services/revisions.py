"""Revising a published price. The old version stays visible."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal

from django.db import transaction

from apps.core import audit, market_settings, market_time, notices
from apps.core.errors import Invalid, Problem, Refused
from apps.core.market_time import INTERVAL
from apps.core.models import User
from apps.core.products import Service
from apps.dispatch.models import Price, PriceRevision

LONGEST_REASON = 500
Changes = Mapping[Service, Decimal]


@transaction.atomic
def revise(
    interval_end: datetime, changes: Mapping[str, Changes], reason: str, *, at: datetime, by: User | None
) -> list[Price]:
    """Publishes new prices, given by region and service, as the next version. One notice tells the market."""
    if not reason.strip() or len(reason) > LONGEST_REASON:
        raise Invalid([Problem("reason", f"Give a reason of 1 to {LONGEST_REASON} characters.")])
    revised, lines = [], []
    for region_id, new_prices in changes.items():
        current = _current(region_id, interval_end)
        _check_limits(new_prices, interval_end)
        if moved := _describe(current, new_prices):
            lines += moved
            revised.append(_supersede(current, new_prices, reason, at))
    if not revised:
        raise Refused("These are the published prices already.")
    shown = market_time.show(interval_end)
    audit.record("price.revised", shown, at=at, by=by, reason=reason, changes=lines)
    body = "\n".join([reason, "", *lines])
    region = revised[0].region_id if len(revised) == 1 else ""
    notices.issue(notices.NoticeKind.PRICES, f"Prices revised for {shown}", body, region=region, at=at, by=by)
    return revised


def _current(region_id: str, interval_end: datetime) -> Price:
    prices = Price.objects.select_for_update().filter(region=region_id, interval_end_at=interval_end, is_current=True)
    if price := prices.first():
        return price
    raise Refused(f"{region_id} has no price for {market_time.show(interval_end)}.")


def _check_limits(new_prices: Changes, interval_end: datetime) -> None:
    limits = market_settings.price_limits(interval_end - INTERVAL)
    for service, price in new_prices.items():
        floor = limits.floor if service == Service.ENERGY else 0
        if not floor <= price <= limits.cap:
            detail = f"The {service} price must be from ${floor:,.0f} to ${limits.cap:,.0f}."
            raise Invalid([Problem("price", detail, clause="3.9.4")])


def _describe(current: Price, new_prices: Changes) -> list[str]:
    old_prices = current.by_service
    return [
        f"{current.region_id} {service}: ${old_prices[service]:,.2f} becomes ${price:,.2f}"
        for service, price in new_prices.items()
        if price != old_prices[service]
    ]


def _supersede(current: Price, new_prices: Changes, reason: str, at: datetime) -> Price:
    Price.objects.filter(pk=current.pk).update(is_current=False)
    prices = current.by_service | dict(new_prices)
    revised = Price.objects.create(
        run_id=current.run_id,
        region_id=current.region_id,
        interval_end_at=current.interval_end_at,
        version=current.version + 1,
        raw_energy=current.raw_energy,
        **{service.lower(): price for service, price in prices.items()},
    )
    PriceRevision.objects.create(price=revised, revised_at=at, reason=reason)
    return revised
