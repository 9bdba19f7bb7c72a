"""Revising a published price. The old version stays visible, and the new one passes through the pipeline."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal

import msgspec

from apps.core import audit, broadcast, market_settings, market_time, notices
from apps.core.approvals import gate
from apps.core.errors import Invalid, Problem, Refused
from apps.core.market_time import INTERVAL
from apps.core.models import User
from apps.core.products import Service
from apps.core.transactions import hold_prices_and_notices, one_at_a_time
from apps.dispatch.models import DispatchRun, Price, PriceRevision
from apps.dispatch.pricing import selectors as pricing
from apps.dispatch.pricing.models import PeriodKind, PricingBasis
from apps.dispatch.pricing.services import publishing, reviews
from apps.dispatch.selectors import revisions, runs

LONGEST_REASON = reviews.LONGEST_REASON
TIME_TO_REPLACE = reviews.TIME_TO_REPLACE
Changes = Mapping[Service, Decimal]


def _effect(revised: list[Price]) -> list[str]:
    lines = []
    for new in sorted(revised, key=lambda price: price.region_id):
        lines += _describe(Price.objects.get(run=new.run_id, region=new.region_id, version=new.version - 1), new)
    return lines


@gate.act(
    "prices.revise",
    title=lambda interval_end, **_: f"Revise the prices of {market_time.show(interval_end)}",
    effect=_effect,
    is_exact=True,
)
def revise(
    interval_end: datetime, changes: Mapping[str, Changes], reason: str, *, at: datetime, by: User | None
) -> list[Price]:
    """Publishes new prices, given by region and service, as the next version. One notice tells the market."""
    if not reason.strip() or len(reason) > LONGEST_REASON:
        raise Invalid([Problem("reason", f"Give a reason of 1 to {LONGEST_REASON} characters.")])
    for region_id, new_prices in changes.items():
        _check_region(region_id, interval_end)
        _check_limits(new_prices, interval_end)
    if revised := _republish(interval_end, changes, reason, at, by):
        return revised
    raise Refused("These are the published prices already.")


@one_at_a_time()
def apply_periods(interval_end: datetime, reason: str, *, at: datetime, by: User | None) -> list[Price]:
    """Revises whichever of an interval's prices are changed by a period that began after they were published."""
    return _republish(interval_end, {}, reason[:LONGEST_REASON], at, by)


def replacement_for(run: DispatchRun, *, at: datetime) -> dict[str, Changes]:
    """The prices of the last correct interval. One that was itself replaced already holds them (NER 3.9.2B(e)).

    They are taken from before any administered limit, since this interval's own will be applied.
    """
    reviews.check_in_time(run, at)
    reviews.check_last_is_correct(run, at)
    before = runs.current_prices().filter(interval_end_at=run.interval_end_at - INTERVAL)
    if not before:
        raise Invalid([Problem("interval_end", "The interval before has no prices.", clause="3.9.2B(e)")])
    scheduled = _scheduled(run.interval_end_at)
    if reviewable := [price for price in before if price.region_id not in scheduled]:
        return {price.region_id: price.trail.unadministered for price in reviewable}
    raise Invalid([Problem("interval_end", "Prices from the suspension schedule are not reviewed.", "3.14.5(c)(3)")])


def effect_of_replacing(run: DispatchRun, *, at: datetime) -> list[tuple[str, Service, Decimal, Decimal]]:
    """Each region and service that would be revised, with its published price and the one it would get."""
    _, pairs = publishing.reprice(run, replacement_for(run, at=at))
    return [
        (old.region_id, service, old.by_service[service], new.by_service[service])
        for old, new in pairs
        for service in _moved(old, new)
    ]


@gate.act(
    "prices.replace",
    title=lambda run, **_: f"Replace the prices of {market_time.show(run.interval_end_at)}",
    effect=_effect,
    lasts=TIME_TO_REPLACE,
    is_exact=True,
)
def replace_prices(run: DispatchRun, reason: str, *, at: datetime, by: User | None) -> list[Price]:
    """Replaces all the prices of an interval that had a manifestly incorrect input."""
    changes = replacement_for(run, at=at)
    review = reviews.subject_to_review(run, at=at, by=by)
    revised = revise(run.interval_end_at, changes, reason, at=at, by=by)
    reviews.record_replacement(review, reason, at=at, by=by)
    return revised


def _republish(
    interval_end: datetime, changes: Mapping[str, Changes], reason: str, at: datetime, by: User | None
) -> list[Price]:
    hold_prices_and_notices()
    run = DispatchRun.objects.filter(interval_end_at=interval_end).first()
    if run is None:
        return []
    given, pairs = publishing.reprice(run, changes)
    if not pairs:
        return []
    gate.require(gate.Kind.PRICE_REPLACEMENT)
    PricingBasis.objects.create(run=run, is_revision=True, terms=msgspec.to_builtins(given))
    for old, new in pairs:
        _supersede(old, new, reason, at)
    shown, lines = market_time.show(interval_end), [line for old, new in pairs for line in _describe(old, new)]
    audit.record("price.revised", shown, at=at, by=by, reason=reason, changes=lines)
    body = "\n".join([reason, "", *lines])
    region = pairs[0][0].region_id if len(pairs) == 1 else ""
    notices.issue(notices.NoticeKind.PRICES, f"Prices revised for {shown}", body, region=region, at=at, by=by)
    return [new for _, new in pairs]


def _scheduled(interval_end: datetime) -> set[str]:
    return {period.region_id for period in pricing.periods_of(interval_end) if period.kind == PeriodKind.SCHEDULE}


def _check_region(region_id: str, interval_end: datetime) -> None:
    if not runs.current_prices().filter(region=region_id, interval_end_at=interval_end).exists():
        raise Refused(f"{region_id} has no price for {market_time.show(interval_end)}.")
    if region_id in _scheduled(interval_end):
        raise Invalid([Problem("region", f"{region_id}'s prices are from the suspension schedule.", "3.14.5(c)(3)")])


def _check_limits(new_prices: Changes, interval_end: datetime) -> None:
    limits = market_settings.price_limits(interval_end - INTERVAL)
    for service, price in new_prices.items():
        floor = limits.floor if service == Service.ENERGY else 0
        if not floor <= price <= limits.cap:
            detail = f"The {service} price must be from ${floor:,.0f} to ${limits.cap:,.0f}."
            raise Invalid([Problem("price", detail, clause="3.9.4")])


def _moved(old: Price, new: Price) -> list[Service]:
    """A price held at the administered cap may look the same, yet add another amount to the cumulative price."""
    before, after = old.trail.unadministered, new.trail.unadministered
    return [each for each in Service if (old.by_service[each], before[each]) != (new.by_service[each], after[each])]


def _describe(old: Price, new: Price) -> list[str]:
    return [
        f"{old.region_id} {service}: ${old.by_service[service]:,.2f} becomes ${new.by_service[service]:,.2f}"
        for service in _moved(old, new)
    ]


def _supersede(old: Price, new: Price, reason: str, at: datetime) -> None:
    Price.objects.filter(pk=old.pk).update(is_current=False)
    new.save()
    revision = PriceRevision.objects.create(price=new, revised_at=at, reason=reason)
    broadcast.publish(revisions.TOPIC, revisions.news_of(revision))
