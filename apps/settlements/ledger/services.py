from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from apps.core.money import to_cents
from apps.core.transactions import one_at_a_time
from apps.settlements.ledger.models import Entry, Posting
from apps.settlements.rules.lines import Account


class Leg(NamedTuple):
    account: Account
    amount: Decimal
    participant: str | None = None


class Unbalanced(Exception):
    """A fault in the program: money would be made or lost."""


@one_at_a_time()
def post(
    key: str, description: str, legs: Iterable[Leg], *, at: datetime, link: str = "", market: str = "NEM"
) -> Posting:
    """Posts once for each key: a repeat gives the first posting. The legs are whole cents, and sum to zero."""
    moved = [leg for leg in legs if leg.amount]
    if sum(leg.amount for leg in moved) or any(leg.amount != to_cents(leg.amount) for leg in moved):
        raise Unbalanced(f"{key} does not sum to zero in whole cents.")
    facts = {"description": description[:300], "posted_at": at, "link": link, "market": market}
    posting, is_new = Posting.objects.get_or_create(key=key, defaults=facts)
    if is_new:
        Entry.objects.bulk_create(
            Entry(posting=posting, account=leg.account, participant_id=leg.participant, amount=leg.amount)
            for leg in moved
        )
    return posting
