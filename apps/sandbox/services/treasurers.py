"""A sandbox's participants pay their bills, and keep up their credit support, unless a person does so first."""

from datetime import datetime, timedelta
from decimal import Decimal

from apps.core import market_time
from apps.core.billing_time import sydney_date
from apps.core.money import ZERO
from apps.prudentials.credit import selectors as credit
from apps.prudentials.credit.models import Instrument
from apps.prudentials.credit.services import instruments
from apps.prudentials.exposure import selectors as exposure
from apps.sandbox.scenarios.selectors import not_paying
from apps.settlements.payments import selectors as payments
from apps.settlements.payments.services import record_receipt
from apps.settlements.payments.services.receipts import OLDEST_RECEIPT
from apps.settlements.rules.payments.bank_files import payment_reference

BANK = "Currawong Bank"
PAYS_AHEAD = timedelta(hours=2)
COMFORTABLE_USE = Decimal("0.75")  # of the trading limit
GUARANTEE_STEP = 100_000


def open_bank(at: datetime) -> None:
    standing = {"is_supervised": True, "is_resident": True, "is_administered": False, "can_be_sued": True}
    instruments.assess_provider(BANK, "", sp_rating="A-1+", at=at, by=None, **standing)


def pay_bills(at: datetime, *, on_time: bool = True) -> bool:
    """Money that fell due while the clock jumped is dated the day when it was due. Says whether any was paid."""
    bills = [due for due in payments.amounts_due(at) if at >= due.due_at - PAYS_AHEAD]
    defaulters, today = not_paying(at) if bills else set(), sydney_date(at)
    bills = [due for due in bills if due.participant not in defaulters]
    for due in bills:
        reference = f"{payment_reference(due.statement_id)} {market_time.show(at)}"
        sent = max(sydney_date(min(due.due_at, at)), today - OLDEST_RECEIPT) if on_time else today
        record_receipt(due.participant, due.amount, reference, received_date=sent, at=at, by=None)
    return bool(bills)


def keep_up_support(at: datetime) -> None:
    needed = {each.participant: _to_be_comfortable(each) for each in exposure.positions(at)}
    for shortfall in credit.unmet(credit.open_requirements(), at):
        needed[shortfall.participant] = max(needed.get(shortfall.participant, ZERO), shortfall.amount)
    defaulters = not_paying(at)
    for participant, amount in needed.items():
        if amount > 0 and participant not in defaulters:
            lodge_guarantee(participant, (amount // GUARANTEE_STEP + 1) * GUARANTEE_STEP, at)


def meet_deadlines(at: datetime) -> bool:
    """Pays, and lodges, whatever would otherwise be a default. Says whether any bill was paid."""
    has_paid = pay_bills(at)
    if (short := {each.participant for each in credit.shortfalls(at)}) and short - not_paying(at):
        keep_up_support(at)
    return has_paid


def _to_be_comfortable(position: exposure.Position) -> Decimal:
    if position.outstandings <= max(position.trading_limit * COMFORTABLE_USE, ZERO):
        return ZERO
    return 2 * position.outstandings - position.trading_limit


def lodge_guarantee(participant: str, amount: Decimal, at: datetime) -> None:
    reference = f"G{Instrument.objects.count() + 1:05}"
    guarantee = instruments.lodge_support(participant, BANK, amount, reference, at=at, by=None)
    instruments.decide_support(guarantee, True, at=at, by=None)
