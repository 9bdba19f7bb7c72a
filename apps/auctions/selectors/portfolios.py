"""A participant's own results: its confirmations, and cost against receipts."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from apps.auctions.models import Product, Receipt, Trade
from apps.core.billing_time import week_start
from apps.core.money import ZERO


class Position(NamedTuple):
    product: Product
    units: int
    cost: Decimal
    sales: Decimal
    distributions: Decimal
    fees: Decimal

    @property
    def receipts(self) -> Decimal:
        return self.sales + self.distributions - self.fees

    @property
    def net(self) -> Decimal:
        return self.receipts - self.cost


class WeekReceipt(NamedTuple):
    week: date
    product: Product
    distributions: Decimal
    fees: Decimal

    @property
    def net(self) -> Decimal:
        return self.distributions - self.fees


class Portfolio(NamedTuple):
    positions: list[Position]
    weeks: list[WeekReceipt]

    @property
    def cost(self) -> Decimal:
        return sum((position.cost for position in self.positions), ZERO)

    @property
    def net(self) -> Decimal:
        return sum((position.net for position in self.positions), ZERO)

    @property
    def receipts(self) -> Decimal:
        """From sales and distributions, less fees."""
        return self.net + self.cost


def portfolio_of(participant: str) -> Portfolio:
    weeks = _weeks(participant)
    by_product: dict[Product, list[Trade]] = defaultdict(list)
    trades = Trade.objects.filter(participant=participant).select_related("product")
    for trade in trades.order_by("product__quarter", "product"):
        by_product[trade.product].append(trade)
    return Portfolio([_position(product, own, weeks) for product, own in by_product.items()], weeks)


def _position(product: Product, trades: list[Trade], weeks: list[WeekReceipt]) -> Position:
    own_weeks = [week for week in weeks if week.product == product]
    return Position(
        product,
        units=sum(trade.units for trade in trades),
        cost=sum((trade.units * trade.price for trade in trades if trade.units > 0), ZERO),
        sales=sum((-trade.units * trade.price for trade in trades if trade.units < 0), ZERO),
        distributions=sum((week.distributions for week in own_weeks), ZERO),
        fees=sum((week.fees for week in own_weeks), ZERO),
    )


def _weeks(participant: str) -> list[WeekReceipt]:
    """The latest first."""
    grouped = defaultdict(list)
    receipts = Receipt.objects.filter(participant=participant).select_related("payout__product")
    for receipt in receipts.order_by("-payout__day", "payout__product"):
        grouped[week_start(receipt.payout.day), receipt.payout.product].append(receipt)
    return [
        WeekReceipt(week, product, sum((day.dollars for day in days), ZERO), sum((day.fee for day in days), ZERO))
        for (week, product), days in grouped.items()
    ]
