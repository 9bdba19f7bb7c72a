"""What remains to be paid on final statements, in either direction."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple, cast

from django.db.models import Q, QuerySet, Sum

from apps.core.billing_time import day_start
from apps.core.models import Setting
from apps.core.money import ZERO
from apps.settlements.billing.models import BillingRun, Statement
from apps.settlements.payments.models import Receipt, Withholding
from apps.settlements.rules.billing.calendar import RunKind
from apps.settlements.rules.payments import interest, timetable


class Due(NamedTuple):
    """`amount` is what the participant still owes on the statement, and is positive."""

    participant: str
    statement_id: int
    amount: Decimal
    due_at: datetime


def final_runs() -> QuerySet[BillingRun]:
    return BillingRun.objects.filter(kind=RunKind.FINAL, issued_at__isnull=False, payment_date__isnull=False)


def payment_date(run: BillingRun) -> date:
    """Every one of `final_runs` has one."""
    return cast("date", run.payment_date)


def final_statements() -> QuerySet[Statement]:
    """In the order in which they fall due."""
    statements = Statement.objects.filter(run__in=final_runs()).select_related("run")
    return statements.order_by("run__payment_date", "run__week_start_date", "participant_id")


def remaining(statements: QuerySet[Statement], at: datetime | None = None) -> dict[Statement, Decimal]:
    """What is left of each total, with the total's sign."""
    moved = Sum("movements__amount", filter=Q(movements__at__lte=at) if at else None)
    return {statement: statement.total + (statement.moved or ZERO) for statement in statements.annotate(moved=moved)}


def open_statements() -> QuerySet[Statement]:
    return final_statements().filter(clearance=None).exclude(total=0)


def debts_of(participant_id: str) -> dict[Statement, Decimal]:
    """Oldest first, as positive amounts."""
    debts = open_statements().filter(participant=participant_id, total__lt=0)
    return {statement: -left for statement, left in remaining(debts).items()}


def credits_held(at: datetime | None = None) -> dict[str, Decimal]:
    """Overpayments and early payments, by participant."""
    receipts = Receipt.objects.filter(unapplied__gt=0)
    if at:
        receipts = receipts.filter(recorded_at__lte=at)
    return dict(receipts.values_list("participant").annotate(held=Sum("unapplied")))


def amounts_due(at: datetime) -> list[Due]:
    """What participants owe on final statements, late or not, oldest first and net of any credit held."""
    debts = final_statements().filter(total__lt=0, run__issued_at__lte=at).exclude(clearance__at__lte=at)
    left = remaining(debts, at)
    credit = defaultdict(Decimal, credits_held(at) if left else {})
    due = []
    for statement, balance in left.items():
        covered = min(-balance, credit[statement.participant_id])
        credit[statement.participant_id] -= covered
        if owed := -balance - covered:
            due.append(Due(statement.participant_id, statement.pk, owed, timetable.due_at(payment_date(statement.run))))
    return due


def overdue(at: datetime) -> list[Due]:
    """Money may arrive at the appointed time itself."""
    return [due for due in amounts_due(at) if due.due_at < at]


def withholdings() -> QuerySet[Withholding]:
    return Withholding.objects.filter(released_at=None).order_by("participant_id")


def interest_on(statement: Statement, until: date) -> Decimal:
    """Accrued to a day, with the sign of the statement's total (NER 3.15.25)."""
    due_date = payment_date(statement.run)
    if until <= due_date:
        return ZERO
    sign = 1 if statement.total > 0 else -1
    paid: dict[date, Decimal] = defaultdict(Decimal)
    for movement in statement.movements.all():
        paid[movement.value_date] -= sign * movement.amount
    return sign * interest.overdue_interest(abs(statement.total), due_date, paid, until, _bank_bill_rates()) + ZERO


def _bank_bill_rates() -> Callable[[date], Decimal]:
    """A day's rate is the one in force at its start."""
    rates = list(Setting.objects.filter(key="bank_bill_percent").order_by("-valid_from_at"))
    return lambda day: next((rate.value for rate in rates if rate.valid_from_at <= day_start(day)), ZERO)
