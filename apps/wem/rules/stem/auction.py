"""The STEM Auction for one interval (section 6.9 and Appendix 6)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from apps.core.frozen import Frozen, Labelled
from apps.core.money import CENT, apportion
from apps.wem.rules.results import Position, StemResult
from apps.wem.rules.standing import ZERO, PriceLimits
from apps.wem.rules.stem.capability import KWH
from apps.wem.rules.submissions import BilateralRange, StemRange


class Side(Labelled):
    BID = "bid"
    OFFER = "offer"


class Order(Frozen, frozen=True, array_like=True, gc=False):
    """A STEM Bid or STEM Offer, and how much of it was scheduled."""

    participant: str
    number: int
    side: Side
    price: Decimal
    mwh: Decimal
    scheduled_mwh: Decimal = ZERO


class DayResults(Frozen, frozen=True):
    intervals: list[StemResult]


class DayOrders(Frozen, frozen=True):
    orders: list[Order]


def net_bilateral(sellers: Mapping[str, BilateralRange | None]) -> dict[str, Decimal]:
    """Sales less purchases, by participant (6.9.2)."""
    net: dict[str, Decimal] = defaultdict(Decimal)
    for seller, submitted in sellers.items():
        for sale in submitted.sales if submitted else ():
            net[seller] += sale.mwh
            net[sale.buyer] -= sale.mwh
    return dict(net)


def orders_of(
    participant: str, number: int, curves: StemRange | None, bilateral_mwh: Decimal, limits: PriceLimits
) -> list[Order]:
    """As the price rises past a step, of either curve, the participant wants to sell that much more.

    Up to its bilateral position that is a bid, and beyond it an offer. A position that the curves cannot reach is
    closed at any price. With no curves there are no orders (6.9.4).
    """
    if curves is None or not (curves.supply or curves.demand):
        return []
    rises: dict[Decimal, Decimal] = defaultdict(Decimal)
    for step in (*curves.supply, *curves.demand):
        rises[step.price] += step.mwh
    to_buy = bilateral_mwh + sum(step.mwh for step in curves.demand)
    if to_buy < 0:
        rises[limits.minimum] -= to_buy
        to_buy = ZERO
    rises[limits.alternative_maximum] += max(ZERO, to_buy - sum(rises.values()))
    orders = []
    for price, mwh in sorted(rises.items()):
        bid = min(mwh, to_buy)
        to_buy -= bid
        if bid:
            orders.append(Order(participant, number, Side.BID, price, bid))
        if mwh > bid:
            orders.append(Order(participant, number, Side.OFFER, price, mwh - bid))
    return orders


def crossing(orders: Iterable[Order], floor: Decimal) -> tuple[Decimal, Decimal]:
    """The lowest price (6.9.7) and the greatest quantity (6.9.8) at which the aggregate curves meet."""
    by_price: dict[Side, dict[Decimal, Decimal]] = {side: defaultdict(Decimal) for side in Side}
    for order in orders:
        by_price[order.side][order.price] += order.mwh
    bids, offers = by_price[Side.BID], by_price[Side.OFFER]
    offered, wanted = ZERO, sum(bids.values(), ZERO)
    for price in sorted({floor, *bids, *offers}):
        offered += offers[price]
        if offered >= wanted - bids[price]:
            break
        wanted -= bids[price]
    return price, min(offered, wanted)


def clear(orders: Sequence[Order], bilateral: Mapping[str, Decimal], floor: Decimal) -> tuple[StemResult, list[Order]]:
    """The result, and the orders with what was scheduled of each."""
    price, cleared_mwh = crossing(orders, floor)
    scheduled = []
    for side in Side:
        scheduled += _schedule([order for order in orders if order.side == side], price, cleared_mwh)
    return StemResult(price, cleared_mwh, _positions(scheduled, bilateral)), scheduled


def suspended(bilateral: Mapping[str, Decimal]) -> StemResult:
    """Nothing is traded, and bilateral positions stand (6.10)."""
    return StemResult(None, ZERO, _positions([], bilateral))


def _schedule(orders: Sequence[Order], price: Decimal, cleared_mwh: Decimal) -> list[Order]:
    """One side: all that beats the price, and the rest pro rata among those at it, to the kWh (6.9.9 to 6.9.12)."""
    taken = {index: order.mwh for index, order in enumerate(orders) if _beats(order, price)}
    if rest := cleared_mwh - sum(taken.values()):
        tied = {index: order.mwh for index, order in enumerate(orders) if order.price == price}
        shares = apportion(rest / KWH * CENT, tied)
        taken |= {index: int(share / CENT) * KWH for index, share in shares.items()}
    return [
        Order(order.participant, order.number, order.side, order.price, order.mwh, taken.get(index, ZERO))
        for index, order in enumerate(orders)
    ]


def _beats(order: Order, price: Decimal) -> bool:
    return order.price > price if order.side == Side.BID else order.price < price


def _positions(orders: Iterable[Order], bilateral: Mapping[str, Decimal]) -> dict[str, Position]:
    own: dict[str, list[Order]] = {participant: [] for participant in bilateral}
    for order in orders:
        own.setdefault(order.participant, []).append(order)
    return {participant: position(own[participant], bilateral.get(participant, ZERO)) for participant in sorted(own)}


def position(orders: Sequence[Order], bilateral_mwh: Decimal) -> Position:
    """One participant's (6.9.13)."""
    bought = sold = unsold = ZERO
    for order in orders:
        if order.side == Side.BID:
            bought += order.scheduled_mwh
        else:
            sold += order.scheduled_mwh
            unsold += order.mwh - order.scheduled_mwh
    return Position(bilateral_mwh, sold - bought, unsold, bought, submitted=bool(orders))
