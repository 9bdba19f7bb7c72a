"""Who holds units, and the margin behind their offers."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Sum

from apps.auctions.models import Auction, MarginMovement, Product, Submission, Trade
from apps.auctions.rules import books
from apps.auctions.rules.money import Stake
from apps.auctions.rules.orders import Offer
from apps.auctions.rules.products import quarter_of
from apps.auctions.selectors import auctions
from apps.core.billing_time import day_at
from apps.core.money import ZERO


def stakes_on(product: Product, day: date) -> list[Stake]:
    """A holder's fee is the mean of those of the auctions in which it bought, by units."""
    by_holder = defaultdict(list)
    for trade in product.trades.filter(first_day__lte=day):
        by_holder[trade.participant_id].append(trade)
    return [
        Stake(participant, units, _mean((trade.units, trade.fee_percent) for trade in trades))
        for participant, trades in sorted(by_holder.items())
        if (units := sum(trade.units for trade in trades))
    ]


def shares_on(exporter: str, importer: str, day: date) -> dict[str, Decimal]:
    """Each holder's fraction of a direction's residue."""
    product = Product.objects.filter(exporter=exporter, importer=importer, quarter=quarter_of(day)).first()
    if product is None:
        return {}
    return {stake.participant: Decimal(stake.units) / product.units for stake in stakes_on(product, day)}


def units_held(participant: str) -> dict[str, int]:
    """By product, after every trade so far."""
    trades = Trade.objects.filter(participant=participant)
    return dict(trades.values_list("product").annotate(total=Sum("units")).filter(total__gt=0))


def mean_costs(participant: str) -> dict[str, Decimal]:
    """By product, what it paid for a unit."""
    by_product = defaultdict(list)
    for trade in Trade.objects.filter(participant=participant, lot__isnull=False):
        by_product[trade.product_id].append((trade.units, trade.price))
    return {product: _mean(trades) for product, trades in by_product.items()}


def open_offers(participant: str, *, but_for: Auction | None = None) -> list[Offer]:
    current = Submission.objects.filter(participant=participant, is_current=True, auction__in=auctions.pending())
    elsewhere = current.exclude(auction=but_for) if but_for else current
    return [offer for submission in elsewhere for offer in submission.book.offers]


def free_units(participant: str, auction: Auction) -> dict[str, int]:
    """What it may offer in an auction."""
    free = Counter(units_held(participant))
    for offer in open_offers(participant, but_for=auction):
        free[offer.product] -= offer.units
    return dict(+free)


def margin_lodged(participant: str) -> Decimal:
    return MarginMovement.objects.filter(participant=participant).aggregate(total=Sum("amount"))["total"] or ZERO


def margin_needed(participant: str, offers: Iterable[Offer], at: datetime) -> Decimal:
    """For these offers, and for units already sold at a loss until their quarter ends."""
    sales = Trade.objects.filter(participant=participant, units__lt=0, lot__isnull=False)
    sales = sales.filter(product__last_day__gte=day_at(at))
    sold = [Offer(sale.product_id, -sale.units, sale.price) for sale in sales]
    return books.margin_for([*offers, *sold], mean_costs(participant))


def _mean(trades: Iterable[tuple[int, Decimal]]) -> Decimal:
    """Over purchases alone."""
    bought = [(units, value) for units, value in trades if units > 0]
    return sum((units * value for units, value in bought), ZERO) / sum(units for units, _ in bought)
