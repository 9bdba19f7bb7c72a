"""Revising a published price. The old version stays visible."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal

from django.db import transaction

from apps.core import audit, broadcast, market_settings, market_time, notices
from apps.core.errors import Invalid, Problem, Refused
from apps.core.market_time import INTERVAL
from apps.core.models import User
from apps.core.products import Service
from apps.dispatch.models import DispatchRun, Price, PriceRevision
from apps.dispatch.selectors import revisions, runs

LONGEST_REASON = 500
TIME_TO_REPLACE = timedelta(minutes=30)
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


def replacement_for(run: DispatchRun, *, at: datetime) -> dict[str, Changes]:
    """The prices of the last correct interval. One that was itself replaced already holds them (NER 3.9.2B(e))."""
    if at > run.ran_at + TIME_TO_REPLACE:
        detail = f"These prices could be replaced only until {market_time.show(run.ran_at + TIME_TO_REPLACE)}."
        raise Invalid([Problem("interval_end", detail, clause="3.9.2B(f)")])
    before = runs.current_prices().filter(interval_end_at=run.interval_end_at - INTERVAL)
    if not before:
        raise Invalid([Problem("interval_end", "The interval before has no prices.", clause="3.9.2B(e)")])
    return {price.region_id: price.by_service for price in before}


def replace_prices(run: DispatchRun, reason: str, *, at: datetime, by: User | None) -> list[Price]:
    """Replaces all the prices of an interval that had a manifestly incorrect input."""
    return revise(run.interval_end_at, replacement_for(run, at=at), reason, at=at, by=by)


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
    revision = PriceRevision.objects.create(price=revised, revised_at=at, reason=reason)
    broadcast.publish(revisions.TOPIC, revisions.news_of(revision))
    return revised
