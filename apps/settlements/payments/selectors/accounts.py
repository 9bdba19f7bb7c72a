"""What one participant owes and is owed, and what it has paid and been paid."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.db.models import QuerySet
from django.http import Http404

from apps.core.billing_time import sydney_date
from apps.core.models import User
from apps.core.money import ZERO
from apps.registration.selectors import visible_participant_ids
from apps.settlements.billing import selectors as billing
from apps.settlements.billing.models import Statement
from apps.settlements.payments.models import Movement, Receipt, Withholding
from apps.settlements.payments.selectors import balances
from apps.settlements.rules.payments import timetable
from apps.settlements.rules.payments.bank_files import payment_reference


@dataclass(frozen=True)
class OpenItem:
    """`remaining` and `interest` are positive if the market owes them."""

    statement: Statement
    reference: str
    remaining: Decimal
    due_at: datetime
    is_overdue: bool
    interest: Decimal


@dataclass(frozen=True)
class Standing:
    participant: str
    items: list[OpenItem]
    credit: Decimal
    carried: Decimal
    withholding: Withholding | None

    @property
    def owes(self) -> Decimal:
        return sum((-item.remaining for item in self.items if item.remaining < 0), ZERO)

    @property
    def overdue(self) -> Decimal:
        return sum((-item.remaining for item in self.items if item.is_overdue), ZERO)

    @property
    def is_owed(self) -> Decimal:
        return sum((item.remaining for item in self.items if item.remaining > 0), ZERO)


def participant_shown(user: User, named: str | None) -> str:
    """The one named, or else the first that the user may see."""
    visible = visible_participant_ids(user)
    if not visible or (named and named not in visible):
        raise Http404
    return named or visible[0]


def standing(participant_id: str, at: datetime) -> Standing:
    withholding = balances.withholdings().filter(participant=participant_id).first()
    items = []
    for statement, left in balances.remaining(balances.open_statements().filter(participant=participant_id)).items():
        due_at = timetable.due_at(balances.payment_date(statement.run))
        interest = ZERO if withholding and left > 0 else balances.interest_on(statement, sydney_date(at))
        is_overdue = left < 0 and due_at < at
        items.append(OpenItem(statement, payment_reference(statement.pk), left, due_at, is_overdue, interest))
    credit = balances.credits_held().get(participant_id, ZERO)
    return Standing(participant_id, items, credit, billing.carried_pending().get(participant_id, ZERO), withholding)


def receipts() -> QuerySet[Receipt]:
    return Receipt.objects.order_by("-id")


def movements() -> QuerySet[Movement]:
    return Movement.objects.select_related("statement__run", "receipt").order_by("-id")
