"""The order of the Balancing Market's work, and how far it has got."""

from datetime import date, datetime
from decimal import Decimal

from django.urls import reverse
from msgspec.structs import replace

from apps.core import alerts, audit
from apps.core.errors import Invalid, Problem
from apps.core.frozen import pack
from apps.core.models import User
from apps.core.money import to_cents
from apps.core.transactions import one_at_a_time
from apps.wem.balancing.models import Progress, Reached
from apps.wem.balancing.selectors import direct
from apps.wem.balancing.services import dispatching, forecasting, pricing
from apps.wem.balancing.services.days import Days
from apps.wem.facilities import selectors as facilities
from apps.wem.facilities.models import ReadingsVersion
from apps.wem.rules import wem_time
from apps.wem.rules.balancing.lateness import name_intervals
from apps.wem.rules.balancing.pricing import final_time, provisional_deadline


def is_due(at: datetime) -> bool:
    reached = _reached()
    return reached is not None and _has_work(reached, at)


def step(at: datetime) -> bool:
    """Dispatches up to a day of intervals, prices what it can, and forecasts once it has caught up."""
    with one_at_a_time():
        reached = _reached()
        if reached is None or not _has_work(reached, at):
            return False
        days = Days()
        reached = _price(_dispatch(reached, days, at, until=at), days, at)
        if _is_final_due(reached, at):
            _finalise(reached.next_final_day, days, at)
            reached = replace(reached, next_final_day=reached.next_final_day + wem_time.DAY)
        if reached.next_start > at and _is_forecast_due(reached, at):
            forecasting.forecast(days, at)
            reached = replace(reached, forecast_in=wem_time.interval_at(at))
        _save(reached)
    return True


def finalise_day(day: date, *, at: datetime, by: User | None, last_resort: Decimal | None = None) -> list[int]:
    """Makes a finished day's prices final. Gives the intervals left unpriced, for want of a `last_resort`."""
    with one_at_a_time():
        reached, days = _reached(), Days()
        if reached is None or day < (facilities.opening_date() or date.max) or day >= wem_time.trading_date_at(at):
            raise Invalid([Problem("trading_date", f"{day} is not a finished trading day of the WEM.", "WEM 7A.3.11")])
        _check_last_resort(day, last_resort)
        while reached.next_start < wem_time.day_end(day):
            reached = _price(_dispatch(reached, days, at, until=wem_time.day_end(day) - wem_time.INTERVAL), days, at)
        unpriced = _finalise(day, days, at, last_resort)
        elsewhere = tuple(start for start in reached.unpriced if wem_time.trading_date_at(start) != day)
        _save(replace(reached, unpriced=elsewhere))
        audit.record("wem_balancing_prices.finalised", day, at=at, by=by, last_resort=last_resort, unpriced=unpriced)
    return unpriced


def _check_last_resort(day: date, price: Decimal | None) -> None:
    limits = facilities.price_limits_on(day)
    if price is not None and not (limits.minimum <= price <= limits.alternative_maximum and price == to_cents(price)):
        detail = f"Give a price in whole cents, from {limits.minimum:.2f} to {limits.alternative_maximum:.2f}."
        raise Invalid([Problem("last_resort", detail)])


def _reached() -> Reached | None:
    if reached := direct.reached():
        return reached
    opening = facilities.opening_date()
    return Reached(wem_time.day_start(opening), opening) if opening else None


def _save(reached: Reached) -> None:
    if not Progress.objects.update(packed=pack(reached)):
        Progress.objects.create(packed=pack(reached))


def _has_work(reached: Reached, at: datetime) -> bool:
    if reached.next_start <= at or _is_forecast_due(reached, at) or _is_final_due(reached, at):
        return True
    if not reached.unpriced or reached.unpriced[0] + wem_time.INTERVAL > at:
        return False
    is_overdue = at >= provisional_deadline(wem_time.trading_date_at(reached.unpriced[0]))
    return is_overdue or reached.readings_seen != _readings_mark()


def _is_forecast_due(reached: Reached, at: datetime) -> bool:
    is_in_sight = reached.next_start < wem_time.horizon_end(at)
    return is_in_sight and (reached.forecast_in is None or reached.forecast_in < wem_time.interval_at(at))


def _is_final_due(reached: Reached, at: datetime) -> bool:
    day = reached.next_final_day
    return reached.next_start >= wem_time.day_end(day) and at >= final_time(day)


def _readings_mark() -> str:
    """It changes whenever readings arrive."""
    return str(ReadingsVersion.objects.order_by("-id").values_list("id", flat=True).first())


def _dispatch(reached: Reached, days: Days, at: datetime, until: datetime) -> Reached:
    count = min((until - reached.next_start) // wem_time.INTERVAL + 1, wem_time.INTERVALS_PER_DAY)
    starts = [reached.next_start + index * wem_time.INTERVAL for index in range(count)]
    for start in starts:
        dispatching.dispatch(start, days, at)
    next_start = reached.next_start + len(starts) * wem_time.INTERVAL
    return replace(reached, next_start=next_start, unpriced=(*reached.unpriced, *starts))


def _price(reached: Reached, days: Days, at: datetime) -> Reached:
    ended = [start for start in reached.unpriced if start + wem_time.INTERVAL <= at]
    if not ended:
        return reached
    waiting = pricing.price_provisionally(ended, days, at)
    mark = _readings_mark() if waiting else ""
    return replace(reached, unpriced=(*waiting, *reached.unpriced[len(ended) :]), readings_seen=mark)


def _finalise(day: date, days: Days, at: datetime, last_resort: Decimal | None = None) -> list[int]:
    unpriced, key = pricing.finalise(day, days, at, last_resort), f"wem-unpriced-{day}"
    if unpriced:
        message = f"No rule gives a Balancing Price for {name_intervals(unpriced)} of {day}. Finalise it with a price."
        alerts.raise_alert(key, message, at=at, link=f"{reverse('wem-balancing-finalise')}?trading_date={day}")
    else:
        alerts.withdraw(key, at=at)
    return unpriced
