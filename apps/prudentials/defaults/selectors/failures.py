"""The defaults that the market can see for itself: money overdue, and credit support not supplied."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from apps.core.money import ZERO
from apps.prudentials.credit import selectors as credit
from apps.prudentials.exposure import selectors as exposure
from apps.prudentials.rules.defaults import deadlines
from apps.prudentials.rules.defaults.grounds import Ground
from apps.settlements.payments import selectors as payments


class Failure(NamedTuple):
    participant: str
    ground: Ground
    amount: Decimal
    due_at: datetime
    detail: str


def present(at: datetime) -> dict[str, Failure]:
    """By the key of the event that each is, or will be."""
    found = {}
    for due in payments.overdue(at):
        detail = f"${due.amount:,.2f} of statement {due.statement_id} was not paid by {deadlines.show(due.due_at)}."
        found[f"statement-{due.statement_id}"] = Failure(
            due.participant, Ground.OVERDUE_PAYMENT, due.amount, due.due_at, detail
        )
    for short in credit.shortfalls(at):
        detail = f"${short.amount:,.2f} was not supplied by {deadlines.show(short.due_at)} (NER {short.clause})."
        found[f"requirement-{short.id}"] = Failure(
            short.participant, Ground.CREDIT_SUPPORT_NOT_SUPPLIED, short.amount, short.due_at, detail
        )
    return found


def overdue_amount(participant_id: str, at: datetime) -> Decimal:
    return sum((due.amount for due in payments.overdue(at) if due.participant == participant_id), ZERO)


def owing(participant_id: str, at: datetime) -> Decimal:
    """Actually or contingently: its outstandings before deposits, and at least what it has been billed."""
    billed = sum((due.amount for due in payments.amounts_due(at) if due.participant == participant_id), ZERO)
    return max(exposure.position(participant_id, at).outstandings + credit.deposit_balance(participant_id), billed)
