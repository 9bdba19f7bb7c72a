"""A day's prices, and an interval's curves."""

from datetime import date
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core import clock
from apps.core.access import allow, anyone
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time
from apps.wem.stem import asking, selectors
from apps.wem.stem.api.serializers import StemCurveSerializer, StemPriceSerializer
from apps.wem.stem.selectors import tables, times


def day_context(day: date) -> dict[str, Any]:
    """What the templates `day.html` and `schedule.html` need."""
    opening = facilities.opening_date()
    return {
        "day": day.isoformat(),
        "day_before": (day - wem_time.DAY).isoformat(),
        "day_after": (day + wem_time.DAY).isoformat(),
        "opening": opening,
        "trades": opening is not None and day >= opening,
        "schedule": tables.schedule(day, clock.now()),
    }


@allow(anyone)
def prices(request: HttpRequest) -> HttpResponse:
    day = asking.day_asked(request, times.latest_day())
    rows = tables.prices(day)
    traded_mwh = sum(row["cleared_mwh"] for row in rows)
    value = sum(row["cleared_mwh"] * row["price"] for row in rows if row["cleared_mwh"])
    context = {
        "rows": rows,
        "traded_mwh": traded_mwh,
        "value": value,
        "average": value / traded_mwh if traded_mwh else None,
        "chart": StemPriceSerializer(rows, many=True).data,
    }
    return render(request, "wem/stem/prices.html", day_context(day) | context)


@allow(anyone)
def curves(request: HttpRequest) -> HttpResponse:
    now = clock.now()
    day = asking.day_asked(request, wem_time.trading_date_at(now) - wem_time.DAY)
    number = asking.number_asked(request) or 1
    results = selectors.results_on(day)
    result = results[number - 1] if results else None
    context = day_context(day) | {
        "interval": tables.interval(day, number),
        "intervals": [tables.interval(day, each) for each in wem_time.NUMBERS],
        "result": result,
        "is_public": now >= selectors.orders_public_at(day),
    }
    if context["is_public"] and result and result.price is not None and (orders := tables.orders(day, number)):
        steps = StemCurveSerializer(tables.aggregate_curves(orders), many=True).data
        context |= {
            "orders": orders,
            "chart": {"steps": steps, "price": float(result.price), "mwh": float(result.cleared_mwh)},
        }
    return render(request, "wem/stem/curves.html", context)
