"""Posts purchase money and distributions as charges, which statements add up by week."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal

from django.db.models import QuerySet

from apps.auctions.models import Lot, Payout, Product, Receipt
from apps.auctions.rules import money
from apps.auctions.selectors import holdings
from apps.core.billing_time import DAY, day_start
from apps.core.market_time import INTERVAL
from apps.core.money import ZERO, to_cents
from apps.core.transactions import one_at_a_time
from apps.settlements.amounts import published
from apps.settlements.amounts import selectors as amounts
from apps.settlements.amounts.models import RegionProvider, SettledDay
from apps.settlements.charges import services as charges
from apps.settlements.rules.charges import Charge


def cleared_lots() -> QuerySet[Lot]:
    return Lot.objects.filter(auction__cleared_at__isnull=False)


def post_purchase(lot: Lot, *, at: datetime) -> None:
    """It falls on the first day that the units earn, and goes to the provider that the region has at its end."""
    providers = amounts.providers().at(day_start(lot.first_day + DAY) - INTERVAL)
    provider = providers.filter(region=lot.product.importer_id).values_list("participant", flat=True).first()
    trades = list(lot.trades.order_by("id").values_list("participant", "units"))
    charge = money.purchase(f"{lot.auction}: {lot.product}", lot.price or ZERO, trades, provider)
    _post(f"auction:{lot.auction_id}:{lot.product_id}", charge, lot.first_day, at)


@one_at_a_time()
def distribute(settled: SettledDay, *, at: datetime) -> None:
    """Shares out a version of a day, in place of any earlier one (NER 3.18.1(d))."""
    running = cleared_lots().filter(first_day__lte=settled.day, product__last_day__gte=settled.day)
    lots = list(running.select_related("product", "auction").order_by("auction__closes_at", "id"))
    residues = published.residues(settled)
    Payout.objects.filter(day=settled.day).delete()
    for product, latest in {lot.product: lot for lot in lots}.items():
        _pay(product, settled, _positive_residues(product, residues), latest.auction.fee_percent, at)
    for lot in lots:
        if lot.first_day == settled.day:
            post_purchase(lot, at=at)  # its provider may have been nominated since the auction


def _pay(
    product: Product, settled: SettledDay, residues: dict[str | None, Decimal], fee_percent: Decimal, at: datetime
) -> None:
    residue = sum(residues.values(), ZERO)
    shares = money.shares_of(residue, product.units, holdings.stakes_on(product, settled.day))
    payout = Payout.objects.create(product=product, day=settled.day, settled_day=settled, residue=residue)
    Receipt.objects.bulk_create(
        Receipt(payout=payout, participant_id=each.participant, dollars=each.dollars, fee=each.fee) for each in shares
    )
    charge = money.distribution(f"Residue units: {product}", residues, shares, fee_percent)
    _post(f"residue-units:{product.code}:{settled.day}", charge, settled.day, at)


def _positive_residues(product: Product, residues: list[published.Residue]) -> dict[str | None, Decimal]:
    """By the provider that was paid them. An interval's negative residue stays with it (NER 3.6.5(a)(4))."""
    providers = list(amounts.providers().filter(region=product.importer_id))
    totals: dict[str | None, Decimal] = defaultdict(Decimal)
    for row in residues:
        if row.subject == product.direction and row.amount > 0:
            totals[_provider_at(providers, row.interval_end - INTERVAL)] += Decimal(str(row.amount))
    return {provider: to_cents(total) for provider, total in totals.items()}


def _provider_at(providers: list[RegionProvider], at: datetime) -> str | None:
    for each in providers:
        if each.valid_from_at <= at and (each.valid_to_at is None or at < each.valid_to_at):
            return each.participant_id
    return None


def _post(key: str, charge: Charge, day: date, at: datetime) -> None:
    if charge.amounts:
        charges.post(key, charge, day_start(day), day_start(day + DAY), at=at, by=None)
    else:
        charges.withdraw(key, at=at, by=None)
