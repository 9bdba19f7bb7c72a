"""What is published (NER 3.13.5A), and how each order fared."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Count, Sum

from apps.auctions.models import Auction, Lot, Payout, Submission
from apps.core.billing_time import days_of_week
from apps.core.money import ZERO, to_cents
from apps.settlements.amounts import published
from apps.settlements.amounts import selectors as amounts


class Order(NamedTuple):
    """`filled_units` is None until it has been through a clearing."""

    side: str
    products: tuple[str, ...]
    units: int
    price: Decimal
    filled_units: int | None


class LotResult(NamedTuple):
    """`payout` is what one unit has earned since the lot's first day, before fees."""

    lot: Lot
    payout: Decimal
    days_paid: int


class WeekResidue(NamedTuple):
    kind: str
    subject: str
    positive: Decimal
    negative: Decimal

    @property
    def total(self) -> Decimal:
        return self.positive + self.negative


def orders_of(submission: Submission) -> list[Order]:
    book = submission.book
    orders = [Order("bid", bid.products, bid.units, bid.price, None) for bid in book.bids]
    orders += [Order("offer", (offer.product,), offer.units, offer.price, None) for offer in book.offers]
    if submission.fills is None:
        return orders
    return [order._replace(filled_units=units) for order, units in zip(orders, submission.fills, strict=True)]


def anonymous_orders(auction: Auction) -> list[Order]:
    """None before the clearing. They are sorted, so that their order does not show which belong together."""
    cleared = Submission.objects.filter(auction=auction, fills__isnull=False)
    orders = [order._replace(products=tuple(sorted(order.products))) for each in cleared for order in orders_of(each)]
    return sorted(orders, key=lambda order: (order.side, order.products, -order.price, order.units, order.filled_units))


def lot_results(auction: Auction) -> list[LotResult]:
    return [_with_payout(lot) for lot in auction.lots.select_related("product")]


def week_residues(week: date) -> list[WeekResidue]:
    """Of each direction and each region, as the week's days are now settled (NER 3.13.5A(b))."""
    days = days_of_week(week)
    by_subject: dict[tuple[str, str], list[Decimal]] = defaultdict(list)
    for settled in amounts.latest_days(days[0], days[-1]):
        for row in published.residues(settled):
            by_subject[row.kind.label, row.subject].append(Decimal(str(row.amount)))
    return [
        WeekResidue(
            kind,
            subject,
            to_cents(sum((amount for amount in each if amount > 0), ZERO)),
            to_cents(sum((amount for amount in each if amount < 0), ZERO)),
        )
        for (kind, subject), each in sorted(by_subject.items())
    ]


def _with_payout(lot: Lot) -> LotResult:
    payouts = Payout.objects.filter(product=lot.product, day__gte=lot.first_day)
    paid = payouts.aggregate(total=Sum("residue"), days=Count("id"))
    return LotResult(lot, to_cents((paid["total"] or ZERO) / lot.product.units), paid["days"])
