"""A day as the pages and the API show it."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from itertools import accumulate
from typing import Any

from msgspec.structs import asdict

from apps.wem.rules.results import Position
from apps.wem.rules.standing import ZERO
from apps.wem.rules.stem.auction import Order, Side
from apps.wem.rules.wem_time import interval_start
from apps.wem.stem import selectors
from apps.wem.stem.models import SubmissionKind
from apps.wem.stem.selectors import submissions, times

Row = dict[str, Any]


def interval(day: date, number: int) -> Row:
    return {"number": number, "interval_start": interval_start(day, number)}


def prices(day: date) -> list[Row]:
    """Public. Empty until the auction."""
    totals: dict[tuple[int, Side], Decimal] = defaultdict(Decimal)
    for order in selectors.bids_and_offers_on(day):
        totals[order.number, order.side] += order.mwh
    return [
        {
            **interval(day, number),
            "price": result.price,
            "cleared_mwh": result.cleared_mwh,
            "offered_mwh": totals[number, Side.OFFER],
            "bid_mwh": totals[number, Side.BID],
            "is_suspended": result.price is None,
        }
        for number, result in enumerate(selectors.results_on(day) or [], 1)
    ]


def orders(day: date, number: int | None = None, participant: str | None = None) -> list[Order]:
    chosen = (
        each
        for each in selectors.bids_and_offers_on(day)
        if number in (None, each.number) and participant in (None, each.participant)
    )
    return sorted(chosen, key=lambda each: (each.number, each.side, each.price, each.participant))


def aggregate_curves(interval_orders: Iterable[Order]) -> list[Row]:
    """Bids from the dearest (6.9.5), then offers from the cheapest (6.9.6)."""
    totals: dict[Side, dict[Decimal, Decimal]] = {side: defaultdict(Decimal) for side in Side}
    for order in interval_orders:
        totals[order.side][order.price] += order.mwh
    rows = []
    for side, by_price in totals.items():
        steps = sorted(by_price.items(), reverse=side == Side.BID)
        for (price, mwh), total in zip(steps, accumulate(mwh for _, mwh in steps), strict=True):
            rows.append({"side": side, "price": price, "mwh": mwh, "cumulative_mwh": total})
    return rows


def capabilities(participant: str, day: date) -> list[Row]:
    return [
        {**interval(day, number), **asdict(each)}
        for number, each in enumerate(selectors.capabilities(participant, day), 1)
    ]


def positions(participant: str, day: date) -> list[Row]:
    """Before the auction only the bilateral position is known."""
    results = selectors.results_on(day)
    if results is None:
        unknown = dict.fromkeys(["price", "stem_mwh", "net_contract_mwh"])
        return [
            {**interval(day, number), **unknown, "bilateral_mwh": net.get(participant, ZERO), "is_suspended": False}
            for number, net in enumerate(selectors.bilateral_positions(day), 1)
        ]
    rows = []
    for number, result in enumerate(results, 1):
        own = result.positions.get(participant, Position())
        mwh = {"bilateral_mwh": own.bilateral_mwh, "stem_mwh": own.stem_mwh, "net_contract_mwh": own.net_contract_mwh}
        rows.append({**interval(day, number), **mwh, "price": result.price, "is_suspended": result.price is None})
    return rows


def contracts(participant: str, day: date) -> list[Row]:
    """The bilateral sales to which a participant is a party."""
    return [
        {**interval(day, number), "seller": seller, "buyer": sale.buyer, "mwh": sale.mwh}
        for seller, ranges in submissions.sales_on(day).items()
        for number, each in enumerate(ranges, 1)
        for sale in (each.sales if each else ())
        if participant in (seller, sale.buyer)
    ]


def roll_call(day: date) -> list[Row]:
    """Each participant's newest submission of each kind that applies, or None."""
    applying = {kind.value: submissions.applying(kind, day) for kind in SubmissionKind}
    return [
        {"participant": each, **{kind: rows.get(each, [None])[-1] for kind, rows in applying.items()}}
        for each in selectors.facilities_by_participant(day)
    ]


def schedule(day: date, at: datetime) -> Row:
    """Public: the timetable, where it has got to, and what the operator has done to it."""
    timetable = selectors.timetable_for(day)
    if times.is_decided(day):
        stage = "published"
    elif at >= timetable.closes_at:
        stage = "closed"
    else:
        stage = "open" if at >= timetable.opens_at else "not_open"
    return {
        **asdict(timetable),
        "stage": stage,
        "orders_public_at": selectors.orders_public_at(day),
        "extensions": times.extensions_on(day),
        "suspensions": times.suspensions_on(day),
    }
