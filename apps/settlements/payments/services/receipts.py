"""Money from participants (NER 3.15.16)."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from apps.core import audit
from apps.core.billing_time import sydney_date
from apps.core.errors import Conflict, Invalid, Problem, Refused
from apps.core.models import User
from apps.core.money import ZERO, to_cents
from apps.core.transactions import one_at_a_time
from apps.registration import acting
from apps.settlements.ledger import selectors as accounts
from apps.settlements.ledger.services import Leg, post
from apps.settlements.payments.models import Movement, MovementKind, Receipt
from apps.settlements.payments.selectors import balances, days
from apps.settlements.payments.services import moving
from apps.settlements.rules.lines import Account
from apps.settlements.rules.payments.timetable import apply_in_order

LARGEST_RECEIPT = Decimal(10) ** 11
OLDEST_RECEIPT = timedelta(days=366)


def problems_of(amount: Decimal, received_date: date, at: datetime) -> list[Problem]:
    problems, today = [], sydney_date(at)
    if not (amount.is_finite() and 0 < amount <= LARGEST_RECEIPT and amount == to_cents(amount)):
        problems.append(Problem("amount", f"An amount is in whole cents, from $0.01 to ${LARGEST_RECEIPT:,}."))
    if not today - OLDEST_RECEIPT <= received_date <= today:
        problems.append(Problem("received_date", f"The date must be from {today - OLDEST_RECEIPT} to today, {today}."))
    return problems


@one_at_a_time()
def record_receipt(
    participant_id: str,
    amount: Decimal,
    reference: str,
    source: Account = Account.BANK,
    *,
    received_date: date | None = None,
    at: datetime,
    by: User | None,
) -> Receipt:
    """Applies money to the oldest debts, and holds the rest. A repeat of a reference gives the first receipt."""
    acting.lock_participant(participant_id)
    reference, received_date = acting.checked_line("reference", reference), received_date or sydney_date(at)
    if problems := problems_of(amount, received_date, at):
        raise Invalid(problems)
    if earlier := Receipt.objects.filter(participant=participant_id, reference=reference).first():
        return _repeated(earlier, amount)
    _check_source(participant_id, amount, source)
    receipt = Receipt.objects.create(
        participant_id=participant_id,
        amount=amount,
        unapplied=amount,
        reference=reference,
        source=source,
        received_date=received_date,
        recorded_at=at,
    )
    _post(f"receipt:{receipt.pk}", f"Received from {participant_id}: {reference}", receipt, amount, at)
    audit.record("receipt.recorded", receipt.pk, at=at, by=by, participant=participant_id, amount=amount)
    moving.tell(
        participant_id, f"${amount:,.2f} received from {participant_id}", reference, f"receipt:{receipt.pk}", at
    )
    apply_credit(participant_id, at=at)
    receipt.refresh_from_db()
    return receipt


def _repeated(earlier: Receipt, amount: Decimal) -> Receipt:
    if earlier.reversed_at:
        raise Conflict(f'The receipt "{earlier.reference}" was reversed. Give the new one another reference.')
    if earlier.amount != amount:
        raise Conflict(f'"{earlier.reference}" is already a receipt of ${earlier.amount:,.2f}. Give another reference.')
    return earlier


def _check_source(participant_id: str, amount: Decimal, source: Account) -> None:
    if source == Account.SECURITY_DEPOSIT:
        held = accounts.balances(source).get(participant_id, ZERO)
        if amount > held:
            raise Invalid([Problem("amount", f"{participant_id} has only ${held:,.2f} on deposit.")])
    elif source != Account.BANK:
        raise Invalid([Problem("source", "Money comes from the bank or from a security deposit.")])


def _post(key: str, description: str, receipt: Receipt, amount: Decimal, at: datetime) -> None:
    name, source = receipt.participant_id, Account(receipt.source)
    legs = [Leg(Account.SETTLEMENT, amount, name), Leg(source, -amount, None if source == Account.BANK else name)]
    post(key, description, legs, at=at, link=moving.page_of(name))


def _with_credit(participant_id: str) -> list[Receipt]:
    return list(Receipt.objects.filter(participant=participant_id, unapplied__gt=0).order_by("received_date", "pk"))


@one_at_a_time()
def apply_credit(participant_id: str, *, at: datetime) -> None:
    """Sets money held against the participant's debts, oldest first."""
    acting.lock_participant(participant_id)
    for receipt in _with_credit(participant_id):
        for statement, part in apply_in_order(receipt.unapplied, balances.debts_of(participant_id)).items():
            moving.move(statement, MovementKind.RECEIVED, part, receipt.received_date, at, receipt)
            receipt.unapplied -= part
        receipt.save()


@one_at_a_time()
def reverse_receipt(receipt: Receipt, reason: str, *, at: datetime, by: User | None) -> Receipt:
    """Undoes a mistaken receipt by a new posting. The debts that it met stand as if it had never come."""
    name, reason = receipt.participant_id, acting.checked_line("reason", reason)
    acting.lock_participant(name)
    receipt.refresh_from_db()
    _check_reversible(receipt)
    receipt.unapplied, receipt.reversed_at, receipt.reversal_reason = ZERO, at, reason
    receipt.save()
    for applied in list(receipt.movements.all()):
        if applied.statement:
            moving.move(applied.statement, MovementKind.REVERSED, -applied.amount, applied.value_date, at, receipt)
    key = f"receipt-reversal:{receipt.pk}"
    _post(key, f"Reversal of {receipt.reference}: {reason}", receipt, -receipt.amount, at)
    audit.record("receipt.reversed", receipt.pk, at=at, by=by, reason=reason)
    moving.tell(name, f"A receipt of ${receipt.amount:,.2f} from {name} was reversed", reason, key, at)
    apply_credit(name, at=at)
    moving.alert_if_overdrawn(days.overdraft_reason(), at)
    return receipt


def _check_reversible(receipt: Receipt) -> None:
    if receipt.reversed_at:
        raise Conflict("This receipt has already been reversed.")
    if receipt.source != Account.BANK:
        raise Refused("This money was applied from a security deposit, so there is no bank entry to reverse.")
    if receipt.movements.filter(kind=MovementKind.REFUNDED).exists():
        raise Refused("Some of this receipt has been refunded, so it cannot be reversed.")


@one_at_a_time()
def refund(participant_id: str, *, at: datetime, by: User | None) -> Decimal:
    """Pays back all that is held beyond the participant's debts."""
    apply_credit(participant_id, at=at)
    receipts = _with_credit(participant_id)
    if not receipts:
        raise Refused(f"Nothing is held for {participant_id} beyond what it owes.")
    total = sum((receipt.unapplied for receipt in receipts), ZERO)
    for receipt in receipts:
        facts = {"kind": MovementKind.REFUNDED, "amount": -receipt.unapplied, "value_date": sydney_date(at), "at": at}
        Movement.objects.create(participant_id=participant_id, receipt=receipt, **facts)
        receipt.unapplied = ZERO
        receipt.save()
    key, subject = f"refund:{receipts[0].pk}", f"${total:,.2f} refunded to {participant_id}"
    legs = [Leg(Account.SETTLEMENT, -total, participant_id), Leg(Account.BANK, total)]
    post(key, subject, legs, at=at, link=moving.page_of(participant_id))
    audit.record("overpayment.refunded", participant_id, at=at, by=by, amount=total)
    moving.tell(participant_id, subject, "You had paid more than you owed.", key, at)
    moving.alert_if_overdrawn(days.overdraft_reason(), at)
    return total
