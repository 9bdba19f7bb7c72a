from collections.abc import Collection, Iterator
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import F, QuerySet, Sum, Window

from apps.core.money import ZERO
from apps.settlements.ledger.models import Entry, Posting
from apps.settlements.rules.lines import Account


class Balance(NamedTuple):
    account: str
    participant: str | None
    balance: Decimal

    @property
    def account_label(self) -> str:
        return Account(self.account).label

    @property
    def debit(self) -> Decimal:
        return max(-self.balance, ZERO)

    @property
    def credit(self) -> Decimal:
        return max(self.balance, ZERO)


def entries(market: str = "NEM") -> QuerySet[Entry]:
    """Newest first."""
    return Entry.objects.filter(posting__market=market).select_related("posting").order_by("-id")


def balances(account: Account, *, at: datetime | None = None, market: str = "NEM") -> dict[str | None, Decimal]:
    """By participant. One of the market's own accounts is under None."""
    held = entries(market).filter(account=account)
    if at:
        held = held.filter(posting__posted_at__lte=at)
    return dict(held.order_by().values_list("participant").annotate(total=Sum("amount")))


def with_running_balance(participants: Collection[str], market: str = "NEM") -> QuerySet[Entry]:
    """Newest first. Filter it only by participant or account: any other filter would change the balances."""
    running = Window(Sum("amount"), partition_by=[F("participant"), F("account")], order_by="id")
    return entries(market).filter(participant__in=participants).annotate(balance=running)


def trial_balance(market: str = "NEM") -> list[Balance]:
    """Every account that has been used. The balances sum to zero."""
    totals = entries(market).order_by().values_list("account", "participant").annotate(Sum("amount"))
    return sorted((Balance(*row) for row in totals), key=lambda row: (row.participant is not None, row[:2]))


def postings(market: str = "NEM") -> QuerySet[Posting]:
    """Newest first."""
    return Posting.objects.filter(market=market).prefetch_related("entries").order_by("-id")


def faults() -> Iterator[str]:
    totals = Posting.objects.annotate(total=Sum("entries__amount")).filter(total__isnull=False).exclude(total=0)
    for key, total in totals.values_list("key", "total"):
        yield f"The ledger's posting {key} sums to ${total:,.2f}, not to zero."
