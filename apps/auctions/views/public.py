"""Announcements, results and the weekly report of residues (NER 3.13.5A)."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from apps.auctions.models import Auction, Lot
from apps.auctions.selectors import auctions, results
from apps.auctions.selectors.results import Order
from apps.core import clock
from apps.core.access import allow, anyone
from apps.core.billing_time import week_start
from apps.core.money import ZERO
from apps.core.pages import page_of
from apps.settlements.amounts import selectors as amounts

WEEKS_LISTED = 26


@allow(anyone)
def auction_list(request: HttpRequest) -> HttpResponse:
    page, now = page_of(request, Auction.objects.prefetch_related("lots")), clock.now()
    days = amounts.current_days().values_list("day", flat=True)[: 7 * WEEKS_LISTED]
    context = {
        "page": page,
        "auctions": [(auction, auction.stage_at(now)) for auction in page],
        "suspensions": auctions.suspensions_at(now),
        "weeks": sorted({week_start(day) for day in days}, reverse=True),
    }
    return render(request, "auctions/results.html", context)


@allow(anyone)
def auction_result(request: HttpRequest, number: int) -> HttpResponse:
    auction = get_object_or_404(Auction, pk=number)
    lots, orders = results.lot_results(auction), results.anonymous_orders(auction)
    named = (each.lot for each in lots if each.lot.product_id == request.GET.get("product"))
    chosen = next(named, lots[0].lot)
    stack = [order for order in orders if chosen.product_id in order.products]
    context = {
        "auction": auction,
        "stage": auction.stage_at(clock.now()),
        "lots": lots,
        "chosen": chosen,
        "orders": sorted(stack, key=lambda order: (order.side, len(order.products) > 1)),
        "curves": _curves(chosen, stack, [each.lot for each in lots]),
    }
    return render(request, "auctions/result.html", context)


@allow(anyone)
def week_residues(request: HttpRequest, day: date) -> HttpResponse:
    rows = results.week_residues(week_start(day))
    context = {"week": week_start(day), "rows": rows, "total": sum((row.total for row in rows), ZERO)}
    return render(request, "auctions/week.html", context)


def _curves(lot: Lot, orders: Sequence[Order], lots: Sequence[Lot]) -> dict[str, Any]:
    """Steps of price and units. A linked bid shows what is left of its price after its other products."""
    others = {each.product_id: each.reserve_price if each.price is None else each.price for each in lots if each != lot}
    steps: dict[str, list[tuple[float, int]]] = {"bid": [], "offer": [(float(lot.reserve_price), lot.units)]}
    for order in orders:
        price = order.price - sum((others.get(code, ZERO) for code in order.products), ZERO)
        steps[order.side].append((float(price), order.units))
    return {
        "bids": sorted(steps["bid"], reverse=True),
        "offers": sorted(steps["offer"]),
        "price": None if lot.price is None else float(lot.price),
        "sold": lot.issued_units + lot.resold_units,
    }
