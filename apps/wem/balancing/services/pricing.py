"""Publishes provisional and final Balancing Prices (7A.3.8 to 7A.3.13)."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal

from apps.core import broadcast
from apps.core.frozen import pack
from apps.wem.balancing.models import BalancingPrice, Dispatch, PriceWorking
from apps.wem.balancing.selectors import direct, dispatches_on, prices, prices_on
from apps.wem.balancing.services.days import Days
from apps.wem.rules import wem_time
from apps.wem.rules.balancing import pricing
from apps.wem.rules.balancing.pricing import Basis, Found, Observed


def price_provisionally(starts: Sequence[datetime], days: Days, at: datetime) -> list[datetime]:
    """Prices the ended intervals that need wait no longer, and gives those that still await readings."""
    waiting, published = [], None
    for dispatch in direct.dispatches(starts):
        start, order = dispatch.interval_start_at, dispatch.forecast_order
        seen = _observe(start, days)
        is_overdue = at >= pricing.provisional_deadline(wem_time.trading_date_at(start))
        if order.rungs and not is_overdue and not pricing.is_complete(order, seen):
            waiting.append(start)
        elif found := pricing.find_price(order, seen) or _from_like_day(start):
            published = _publish(BalancingPrice(interval_start_at=start), dispatch, found, seen, at)
    if published:
        _announce(published)
    return waiting


def finalise(day: date, days: Days, at: datetime, last_resort: Decimal | None = None) -> list[int]:
    """Makes each price final, from the readings as they now stand. Gives the intervals for which no rule finds one."""
    current, unpriced, unchanged = prices_on(day), [], []
    in_day = PriceWorking.objects.filter(interval_start_at__range=(wem_time.day_start(day), wem_time.day_end(day)))
    workings = {working.interval_start_at: working for working in in_day.order_by("id")}
    for dispatch in dispatches_on(day):
        start = dispatch.interval_start_at
        row = current[wem_time.number_at(start) - 1] or BalancingPrice(interval_start_at=start)
        if row.is_final:
            continue
        seen = _observe(start, days)
        if start in workings and workings[start].observed == seen and row.basis != Basis.SIMILAR_DAY:
            unchanged.append(row.pk)
            continue
        found = pricing.find_price(dispatch.forecast_order, seen) or _from_like_day(start)
        if found := found or (None if last_resort is None else Found(last_resort, Basis.OPERATOR)):
            row.is_final = True
            _publish(row, dispatch, found, seen, at)
        else:
            unpriced.append(row.number)
    BalancingPrice.objects.filter(pk__in=unchanged).update(is_final=True, published_at=at)
    if last := prices().filter(trading_date=day).first():
        _announce(last)
    return unpriced


def _observe(start: datetime, days: Days) -> Observed:
    day, number = days.at(start)
    end_mw = day.end_mw(number)
    estimate_mw, non_scheduled_mw = day.forecast.load_mw[number - 1], day.non_scheduled_mw(number)
    return Observed(days.start_mw(start), end_mw, estimate_mw, day.minimum_price, non_scheduled_mw)


def _from_like_day(start: datetime) -> Found | None:
    number, days = wem_time.number_at(start), pricing.like_days(wem_time.trading_date_at(start))
    earlier = prices().filter(interval_start_at__in=[wem_time.interval_start(day, number) for day in days]).first()
    return Found(earlier.price, Basis.SIMILAR_DAY, borrowed_from=earlier.trading_date) if earlier else None


def _publish(row: BalancingPrice, dispatch: Dispatch, found: Found, seen: Observed, at: datetime) -> BalancingPrice:
    start = row.interval_start_at
    row.trading_date, row.published_at = wem_time.trading_date_at(start), at
    row.price, row.basis, row.borrowed_from = found.price, found.basis, found.borrowed_from
    row.dispatch_quantity_mw = found.quantity_mw
    generated_mw = pricing.dispatch_quantity(dispatch.forecast_order, seen)
    if generated_mw is not None:
        row.scheduled_mw, row.non_scheduled_mw = generated_mw - seen.non_scheduled_mw, seen.non_scheduled_mw
    if seen.estimate_mw is not None:
        row.load_forecast_mw, row.forecast_at = seen.estimate_mw, dispatch.issued_at
    row.save()
    PriceWorking.objects.create(
        interval_start_at=start, is_final=row.is_final, made_at=at, price=found.price, packed=pack(seen)
    )
    return row


def _announce(row: BalancingPrice) -> None:
    facts = {
        "interval_start": wem_time.local(row.interval_start_at),
        "price": float(row.price),
        "is_final": row.is_final,
    }
    broadcast.publish("wem", {"event": "price", **facts})
