"""The security deposit fund (NER 3.3.8A, 3.3.13A)."""

from datetime import date, datetime
from decimal import Decimal

from django.db.models import Sum
from django.urls import reverse

from apps.core import audit
from apps.core.billing_time import WEEK, day_at, week_start
from apps.core.errors import Invalid, Problem, Refused
from apps.core.models import User
from apps.core.money import ZERO
from apps.core.transactions import one_at_a_time
from apps.prudentials.credit import selectors
from apps.prudentials.credit.models import Deposit
from apps.prudentials.credit.services import checks
from apps.registration import acting
from apps.settlements.ledger import selectors as ledger
from apps.settlements.ledger.services import Leg, post
from apps.settlements.payments.selectors import amounts_due
from apps.settlements.payments.selectors.balances import final_runs
from apps.settlements.payments.services import record_receipt
from apps.settlements.rules.lines import Account

FURTHEST_WEEKS = 52


@one_at_a_time()
def lodge_deposit(
    participant_id: str,
    amount: Decimal,
    reference: str,
    week_start_date: date | None = None,
    *,
    at: datetime,
    by: User | None,
) -> Deposit:
    """Gives notice of a payment, and of the week that it is for: by default, this one."""
    checks.acts_for(by, participant_id)
    acting.lock_participant(participant_id)
    checks.money(amount)
    reference = acting.checked_line("reference", reference, checks.LONGEST_REFERENCE)
    week = week_start_date or day_at(at)
    if abs(week - day_at(at)) > FURTHEST_WEEKS * WEEK:
        raise Invalid([Problem("week_start_date", f"Choose a day within {FURTHEST_WEEKS} weeks of today.")])
    if Deposit.objects.filter(participant=participant_id, reference=reference, refused_at=None).exists():
        raise Invalid([Problem("reference", f'"{reference}" is already lodged.')])
    facts = {"amount": amount, "reference": reference, "week_start_date": week_start(week)}
    deposit = Deposit(participant_id=participant_id, lodged_at=at, **facts)
    checks.receive(deposit, at, by)
    return deposit


@one_at_a_time()
def decide_deposit(deposit: Deposit, accept: bool, reason: str = "", *, at: datetime, by: User | None) -> Deposit:
    """Accepting finds that the funds have cleared, and agrees to the week named."""
    checks.decide(deposit, accept, reason, at, by)
    if accept:
        _post(f"deposit:{deposit.pk}", str(deposit), deposit.participant_id, deposit.amount, at)
    return deposit


def _post(key: str, description: str, name: str, amount: Decimal, at: datetime) -> None:
    legs = [Leg(Account.SECURITY_DEPOSIT, amount, name), Leg(Account.BANK, -amount)]
    post(key, description, legs, at=at, link=reverse("credit-support", args=[name]))


def _next_number(name: str) -> int:
    """Unique to a movement, while the participant is locked."""
    return selectors.deposit_entries(name).count() + 1


def take(name: str, most: Decimal, at: datetime, by: User | None) -> Decimal:
    """Moves as much as is held, up to `most`, to the participant's oldest debts."""
    amount = min(most, selectors.deposit_balance(name))
    if amount <= 0:
        return ZERO
    reference = f"Security deposit applied {_next_number(name)}"
    record_receipt(name, amount, reference, source=Account.SECURITY_DEPOSIT, at=at, by=by)
    return amount


def _owed(name: str, at: datetime) -> Decimal:
    return sum((due.amount for due in amounts_due(at) if due.participant == name), ZERO)


def _check_held(name: str, amount: Decimal, by: User | None) -> None:
    acting.check_operator(by)
    acting.lock_participant(name)
    checks.money(amount)
    if amount > (held := selectors.deposit_balance(name)):
        raise Invalid([Problem("amount", f"{name} has only ${held:,.2f} on deposit.")])


@one_at_a_time()
def apply_deposit(participant_id: str, amount: Decimal, *, at: datetime, by: User | None) -> Decimal:
    """Pays final statements from the deposit, oldest first, and gives what is left of it (NER 3.3.13A(a))."""
    _check_held(participant_id, amount, by)
    if amount > (owed := _owed(participant_id, at)):
        raise Invalid([Problem("amount", f"Only ${owed:,.2f} is owed on final statements.", "3.3.13A(a)")])
    take(participant_id, amount, at, by)
    return selectors.deposit_balance(participant_id)


def apply_due(at: datetime) -> None:
    """Applies each deposit from the final statement of its week on, until it is spent (NER 3.3.13A(e))."""
    last_week = max(final_runs().values_list("week_start_date", flat=True), default=None)
    for name, balance in ledger.balances(Account.SECURITY_DEPOSIT).items():
        if name and last_week and balance > 0:
            with one_at_a_time():
                acting.lock_participant(name)
                later = Deposit.objects.filter(participant=name, week_start_date__gt=last_week).exclude(
                    accepted_at=None
                )
                kept = later.aggregate(total=Sum("amount"))["total"] or ZERO
                take(name, min(selectors.deposit_balance(name) - kept, _owed(name, at)), at, None)


@one_at_a_time()
def return_deposit(participant_id: str, amount: Decimal, reason: str, *, at: datetime, by: User | None) -> Decimal:
    """Pays some back to one that has paid every statement, and gives what is left (NER 3.3.13A(f))."""
    _check_held(participant_id, amount, by)
    reason = acting.checked_line("reason", reason)
    if owed := _owed(participant_id, at):
        raise Refused(f"{participant_id} owes ${owed:,.2f} on final statements. Apply the deposit to those first.")
    key = f"deposit-return:{participant_id}:{_next_number(participant_id)}"
    _post(key, f"Returned: {reason}", participant_id, -amount, at)
    checks.within_limit(participant_id, at)
    audit.record("deposit.returned", participant_id, at=at, by=by, amount=amount, reason=reason)
    checks.tell(participant_id, f"${amount:,.2f} of security deposit was returned", reason, key, at)
    return selectors.deposit_balance(participant_id)
