"""What every movement of money shares: the lock, the record, the interest that follows and the word sent."""

from datetime import date, datetime
from decimal import Decimal

from django.db.models import Max, Sum

from apps.core import alerts
from apps.core.money import ZERO
from apps.registration import acting
from apps.registration.messages import tell_participant
from apps.settlements.billing import carrying
from apps.settlements.billing.models import Statement
from apps.settlements.payments.models import Clearance, InterestCharge, Movement, MovementKind, Receipt
from apps.settlements.payments.selectors import balances
from apps.settlements.rules.lines import Account, Kind

LONGEST_TEXT = acting.LONGEST_LINE
PAYMENTS_PAGE = "/settlements/payments/"
DAYS_PAGE = "/operations/payments/"


def page_of(participant_id: str) -> str:
    return f"{PAYMENTS_PAGE}?participant={participant_id}"


def tell(participant_id: str, subject: str, body: str, key: str, at: datetime) -> None:
    tell_participant(participant_id, subject, body, page_of(participant_id), key, at)


def alert_if_overdrawn(reason: str, at: datetime) -> None:
    if reason:
        alerts.raise_alert("bank-overdrawn", reason, at=at, link=DAYS_PAGE)


def move(
    statement: Statement, kind: MovementKind, amount: Decimal, day: date, at: datetime, receipt: Receipt | None = None
) -> None:
    """Interest is charged once, when a statement is cleared, and is taken back if a reversal opens it again."""
    movement = Movement.objects.create(
        participant_id=statement.participant_id,
        statement=statement,
        receipt=receipt,
        kind=kind,
        amount=amount,
        value_date=day,
        at=at,
    )
    so_far = statement.movements.aggregate(moved=Sum("amount"), last_day=Max("value_date"))
    if statement.total + so_far["moved"]:
        Clearance.objects.filter(statement=statement).delete()
        interest = ZERO
    else:
        Clearance.objects.create(statement=statement, at=at)
        interest = balances.interest_on(statement, so_far["last_day"])
    _bring_interest_to(interest, statement, f"overdue-interest:{movement.pk}", at)


def _bring_interest_to(interest: Decimal, statement: Statement, key: str, at: datetime) -> None:
    change = interest - sum(charge.amount for charge in statement.interest_charges.all())
    if not change:
        return
    InterestCharge.objects.create(statement=statement, key=key, amount=change, at=at)
    detail = f"Week of {statement.run.week_start_date}, {'paid late' if interest else 'receipt reversed'}"
    name = statement.participant_id
    carrying.carry(key, name, Kind.OVERDUE_INTEREST, change, detail, from_account=Account.INTEREST, at=at)
    subject = f"Interest of ${abs(change):,.2f} {'credited to' if change > 0 else 'charged to'} {name}"
    tell(name, subject, f"{detail}. It will be on your next final statement (NER 3.15.25).", key, at)
