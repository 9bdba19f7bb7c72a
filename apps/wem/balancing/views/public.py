"""Prices, the forecast, and why an interval has its price."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core.access import allow, anyone
from apps.core.pages import page_of
from apps.wem.balancing import selectors
from apps.wem.balancing.addresses import PriceFilters
from apps.wem.balancing.models import BalancingPrice, Dispatch
from apps.wem.rules import wem_time
from apps.wem.rules.balancing.order import MARGIN_MW, anonymous
from apps.wem.rules.balancing.pricing import Basis, final_time
from apps.wem.rules.results import BalancingForecast

ON_THE_PRICING_ORDER = (Basis.READINGS, Basis.ESTIMATED_QUANTITY)


@allow(anyone)
def prices(request: HttpRequest) -> HttpResponse:
    filters = PriceFilters(request.GET, selectors.prices())
    return render(request, "wem/balancing/prices.html", {"page": page_of(request, filters.qs), "filters": filters.form})


@allow(anyone)
def forecast(request: HttpRequest) -> HttpResponse:
    return render(request, "wem/balancing/forecast.html", {"forecasts": selectors.latest_forecasts()})


@allow(anyone)
def interval(request: HttpRequest, start: datetime) -> HttpResponse:
    price = selectors.prices().filter(interval_start_at=start).first()
    forecasts, dispatch = selectors.forecasts_of(start), selectors.dispatch_at(start)
    orders = {"BMO" if dispatch else "Forecast BMO": anonymous(selectors.merit_order(start))}
    if price and price.basis in ON_THE_PRICING_ORDER:
        orders = {"Pricing BMO": anonymous(selectors.merit_order(start, pricing=True))} | orders
    quantity_mw, crossing_price = _crossing(price, dispatch, forecasts)
    name, steps = next(iter(orders.items()))
    context = {
        "start": start,
        "day": wem_time.trading_date_at(start),
        "number": wem_time.number_at(start),
        "earlier": start - wem_time.INTERVAL,
        "later": start + wem_time.INTERVAL,
        "final_at": final_time(wem_time.trading_date_at(start)),
        "price": price,
        "dispatch": dispatch,
        "workings": selectors.workings_of(start),
        "forecasts": forecasts[::-1],
        "order_name": name,
        "steps": stepped(steps, quantity_mw),
        "falls_short": quantity_mw is not None and sum(step["mw"] for step in steps) < quantity_mw,
        "chart": {
            "curves": [{"name": title, "rungs": rungs} for title, rungs in orders.items()],
            "quantity": quantity_mw,
            "price": crossing_price,
            "label": "Price" if price else "Forecast price",
        },
    }
    return render(request, "wem/balancing/interval.html", context)


def _crossing(
    price: BalancingPrice | None, dispatch: Dispatch | None, forecasts: Sequence[BalancingForecast]
) -> tuple[Decimal | None, Decimal | None]:
    """The quantity plus 1 MW, and the price there. A forecast does not belong on the order that replaced it."""
    quantity_mw = crossing_price = None
    if price:
        quantity_mw, crossing_price = price.dispatch_quantity_mw, price.price
    elif dispatch:
        quantity_mw = dispatch.instructed.load_mw
    elif forecasts:
        quantity_mw, crossing_price = forecasts[-1].load_mw, forecasts[-1].price
    return (None if quantity_mw is None else quantity_mw + MARGIN_MW), crossing_price


def stepped(steps: Sequence[dict[str, Any]], quantity_mw: Decimal | None) -> list[dict[str, Any]]:
    """Each with its running total, and whether the quantity falls in it."""
    rows, reached = [], Decimal(0)
    for step in steps:
        is_marginal = quantity_mw is not None and reached < quantity_mw <= reached + step["mw"]
        reached += step["mw"]
        rows.append(step | {"total_mw": reached, "is_marginal": is_marginal})
    return rows
