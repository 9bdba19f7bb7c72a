"""Distributes each day's residues once it is settled, and again when it changes. Clears auctions at their close."""

from datetime import datetime

from django.db.models import Exists, OuterRef

from apps.auctions.models import Payout
from apps.auctions.selectors import auctions
from apps.auctions.services import closing, paying
from apps.settlements.amounts import selectors as amounts


def run_due(at: datetime) -> bool:
    """Does one day or one auction. Days come first, so that an auction which fails to clear holds up no money."""
    paid = Payout.objects.filter(product=OuterRef("product"), settled_day=OuterRef(OuterRef("pk")))
    running = paying.cleared_lots().filter(first_day__lte=OuterRef("day"), product__last_day__gte=OuterRef("day"))
    if settled := amounts.current_days().filter(Exists(running.filter(~Exists(paid)))).first():
        paying.distribute(settled, at=at)
        return True
    if auction := auctions.pending().filter(closes_at__lte=at).order_by("closes_at", "id").first():
        closing.clear(auction, at=at)
        return True
    return False
