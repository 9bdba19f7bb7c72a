"""Auctions, and what may be sold in them."""

from datetime import datetime

from django.db.models import QuerySet, Sum

from apps.auctions.models import Auction, Lot, Product, Submission, Suspension, Trade
from apps.network.models import Interconnector


def pending() -> QuerySet[Auction]:
    return Auction.objects.filter(cleared_at=None, cancelled_at=None)


def directions() -> list[tuple[str, str]]:
    """Exporter and importer. All regulated lines between two regions count as one (NER 3.18.1(c))."""
    ends = set(Interconnector.objects.filter(regulated=True).values_list("from_region", "to_region"))
    return sorted(ends | {(importer, exporter) for exporter, importer in ends})


def suspensions_at(at: datetime) -> QuerySet[Suspension]:
    return Suspension.objects.filter(start_at__lte=at, end_at__gt=at).order_by("id")


def suspended_directions(at: datetime) -> set[tuple[str, str]]:
    return set(suspensions_at(at).values_list("exporter", "importer"))


def lots_on_sale(auction: Auction) -> list[Lot]:
    """All but those whose direction is suspended at the close."""
    suspended = suspended_directions(auction.closes_at)
    lots = auction.lots.select_related("product")
    return [lot for lot in lots if (lot.product.exporter_id, lot.product.importer_id) not in suspended]


def unissued_units(product: Product) -> int:
    """Neither held, nor on sale in an auction to come."""
    held = Trade.objects.filter(product=product).aggregate(total=Sum("units"))["total"]
    on_sale = product.lots.filter(auction__in=pending()).aggregate(total=Sum("units"))["total"]
    return product.units - (held or 0) - (on_sale or 0)


def submission_of(auction: Auction, participant: str) -> Submission | None:
    """Sealed: until the close, only for the participant's own users."""
    return Submission.objects.filter(auction=auction, participant=participant, is_current=True).first()
