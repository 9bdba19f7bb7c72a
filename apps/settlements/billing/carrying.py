"""Amounts that wait for a later final statement (NER 3.15.19(d), 3.15.20)."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal

from apps.core.billing_time import day_at
from apps.core.money import to_cents
from apps.core.transactions import one_at_a_time
from apps.settlements.billing import selectors, terms
from apps.settlements.billing.models import Carried
from apps.settlements.ledger.services import Leg, post
from apps.settlements.rules.billing.adjustments import interest
from apps.settlements.rules.billing.calendar import RunKind
from apps.settlements.rules.billing.statements import BilledLine
from apps.settlements.rules.lines import Account, Kind


@one_at_a_time()
def carry(
    key: str, participant: str, kind: Kind, amount: Decimal, detail: str, *, from_account: Account, at: datetime
) -> Carried:
    """Puts an amount that bears no GST on the participant's next final statement, once for each key.

    A positive amount is paid to the participant. It moves at once from `from_account` to the carried account.
    """
    facts = {"participant_id": participant, "kind": kind, "amount": to_cents(amount), "detail": detail[:200]}
    timing = {"carried_at": at, "not_before_date": day_at(at)}
    carried, is_new = Carried.objects.get_or_create(key=key, defaults=facts | timing)
    if is_new:
        legs = [Leg(from_account, -carried.amount), Leg(Account.CARRIED, carried.amount)]
        post(f"carried:{key}", f"{kind.label} carried for {participant}: {detail}", legs, at=at)
    return carried


def lines_for_final(issue_date: date, payment_date: date) -> list[BilledLine]:
    """All that a final issued on a day must carry, with interest on each adjustment up to its payment."""
    waiting = selectors.carried_waiting().filter(not_before_date__lte=issue_date).select_related("revision__run")
    lines = []
    by_revision: dict[int, list[Carried]] = defaultdict(list)
    for item in waiting:
        kind = Kind(item.kind)
        lines.append(BilledLine(item.participant_id, kind, item.amount, item.gst, "", item.detail, None, item.pk))
        if item.revision:
            by_revision[item.revision.run_id].append(item)
    for adjustments in by_revision.values():
        lines += _interest_lines(adjustments, payment_date)
    return lines


def _interest_lines(adjustments: list[Carried], payment_date: date) -> list[BilledLine]:
    """For the adjustments of one revision, from the day that its week was first paid."""
    assert adjustments[0].revision
    week_start = adjustments[0].revision.run.week_start_date
    first_paid = selectors.issued_runs(week_start).get(kind=RunKind.FINAL).payment_date
    assert first_paid
    percents = terms.bank_bill_percents(first_paid, payment_date)
    if not percents:
        return []
    amounts = interest({item.pk: item.total for item in adjustments}, percents)
    basis = f"{len(percents)} days from {first_paid} at {sum(percents) / len(percents):.4f}% a year"
    return [
        BilledLine(
            item.participant_id,
            Kind.ADJUSTMENT_INTEREST,
            amounts[item.pk],
            detail=f"{item.detail}: {basis}",
            carried_id=item.pk,
        )
        for item in adjustments
        if amounts[item.pk]
    ]
