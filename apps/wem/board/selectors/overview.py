"""What the dashboard shows."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from apps.wem.balancing import selectors as balancing
from apps.wem.board.selectors import intervals
from apps.wem.facilities import selectors as facilities
from apps.wem.facilities.selectors.outages import public_outages
from apps.wem.lfas import selectors as lfas
from apps.wem.rules import wem_time
from apps.wem.rules.balancing.order import anonymous
from apps.wem.rules.board.upcoming import upcoming
from apps.wem.rules.wem_time import DAY, INTERVAL
from apps.wem.stem import selectors as stem
from apps.wem.stem.selectors.times import next_day

LEAST_PAST = timedelta(hours=12)
MOST_OUTAGES = 8


def overview(at: datetime, opening: date) -> dict[str, Any]:
    """Before the market opens, its first interval stands for the one under way."""
    opens_at = wem_time.day_start(opening)
    start = max(wem_time.interval_at(at), opens_at)
    day, index = wem_time.trading_date_at(start), wem_time.number_at(start) - 1
    first = max(min(wem_time.day_start(day), start - LEAST_PAST), opens_at)
    shown = intervals.between(first, max(wem_time.horizon_end(at), wem_time.day_end(day)) - INTERVAL)
    current = shown[(start - first) // INTERVAL]
    stem_prices = _stem_prices({wem_time.trading_date_at(each.start) for each in shown})
    latest = balancing.prices().first()
    out_mw = {kind.value: totals[index] for kind, totals in intervals.outage_totals(day).items()}
    outages = public_outages().filter(end_at__gt=at, start_at__lt=wem_time.day_end(day + DAY))
    return {
        "opens_at": opens_at if at < opens_at else None,
        "day": day,
        "current": current,
        "latest": latest,
        "generation_mw": intervals.generation_mw(latest),
        "stem_price": stem_prices.get(start),
        "lfas": lfas.result_at(start),
        "limits": facilities.price_limits_on(day),
        "out_mw": out_mw | {"total": sum(out_mw.values())},
        "outages": outages.order_by("start_at", "number")[:MOST_OUTAGES],
        "more_outages": max(0, outages.count() - MOST_OUTAGES),
        "upcoming": upcoming(at, opening, stem.timetable_for(next_day() or opening)),
        "charts": {"series": _series(shown, stem_prices), "now": wem_time.show(at), "order": _order(current)},
    }


def _stem_prices(days: set[date]) -> dict[datetime, Decimal | None]:
    return {
        wem_time.interval_start(day, number): result.price
        for day in days
        for number, result in enumerate(stem.results_on(day) or [], 1)
    }


def _series(shown: list[intervals.Interval], stem_prices: dict[datetime, Decimal | None]) -> list[dict[str, Any]]:
    results = {day: lfas.results_on(day) for day in {wem_time.trading_date_at(each.start) for each in shown}}
    rows = []
    for each in shown:
        forecast, priced = each.forecast, each.priced
        following = results[wem_time.trading_date_at(each.start)][wem_time.number_at(each.start) - 1]
        figures = {
            "price": priced.price if priced else None,
            "forecast_price": forecast.price if forecast else None,
            "stem_price": stem_prices.get(each.start),
            "generation_mw": intervals.generation_mw(priced),
            "forecast_mw": forecast.load_mw if forecast else None,
            "non_scheduled_mw": priced.non_scheduled_mw if priced else None,
            "forecast_non_scheduled_mw": forecast.non_scheduled_mw if forecast else None,
            "lfas_up_price": following.up.price if following else None,
            "lfas_down_price": following.down.price if following else None,
        }
        known = {name: float(value) for name, value in figures.items() if value is not None}
        rows.append({"start": wem_time.show(each.start), **known})
    return rows


def _order(current: intervals.Interval) -> dict[str, Any] | None:
    """In the shape that `drawMeritOrder` takes."""
    steps = anonymous(balancing.merit_order(current.start))
    if not steps:
        return None
    forecast = current.forecast
    return {
        "curves": [{"name": "Offers", "rungs": steps}],
        "quantity": forecast.load_mw if forecast else None,
        "price": forecast.price if forecast else None,
        "label": "Forecast load and price",
    }
