from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from django.db.models import QuerySet, Sum

from apps.settlements.ledger.models import Entry, Posting
from apps.settlements.rules.lines import Account


def entries(market: str = "NEM") -> QuerySet[Entry]:
    """Newest first."""
    return Entry.objects.filter(posting__market=market).select_related("posting").order_by("-id")


def balances(account: Account, *, at: datetime | None = None, market: str = "NEM") -> dict[str | None, Decimal]:
    """By participant. One of the market's own accounts is under None."""
    held = entries(market).filter(account=account)
    if at:
        held = held.filter(posting__posted_at__lte=at)
    return dict(held.order_by().values_list("participant").annotate(total=Sum("amount")))


def faults() -> Iterator[str]:
    totals = Posting.objects.annotate(total=Sum("entries__amount")).filter(total__isnull=False).exclude(total=0)
    for key, total in totals.values_list("key", "total"):
        yield f"The ledger's posting {key} sums to ${total:,.2f}, not to zero."
