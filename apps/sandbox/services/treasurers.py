"""A sandbox's participants pay their bills, and keep up their credit support, unless a person does so first."""

from datetime import datetime, timedelta
from decimal import Decimal

from apps.core import market_time
from apps.core.money import ZERO
from apps.prudentials.credit import selectors as credit
from apps.prudentials.credit.models import Instrument
from apps.prudentials.credit.services import instruments
from apps.prudentials.exposure import selectors as exposure
from apps.settlements.payments import selectors as payments
from apps.settlements.payments.services import record_receipt
from apps.settlements.rules.payments.bank_files import payment_reference

BANK = "Currawong Bank"
PAYS_AHEAD = timedelta(hours=2)
COMFORTABLE_USE = Decimal("0.75")  # of the trading limit
GUARANTEE_STEP = 100_000


def open_bank(at: datetime) -> None:
    standing = {"is_supervised": True, "is_resident": True, "is_administered": False, "can_be_sued": True}
    instruments.assess_provider(BANK, "", sp_rating="A-1+", at=at, by=None, **standing)


def pay_bills(at: datetime) -> None:
    for due in payments.amounts_due(at):
        if at >= due.due_at - PAYS_AHEAD:
            reference = f"{payment_reference(due.statement_id)} {market_time.show(at)}"
            record_receipt(due.participant, due.amount, reference, at=at, by=None)


def keep_up_support(at: datetime) -> None:
    needed = {each.participant: _to_be_comfortable(each) for each in exposure.positions(at)}
    for shortfall in credit.unmet(credit.open_requirements(), at):
        needed[shortfall.participant] = max(needed.get(shortfall.participant, ZERO), shortfall.amount)
    for participant, amount in needed.items():
        if amount > 0:
            _lodge_guarantee(participant, amount, at)


def _to_be_comfortable(position: exposure.Position) -> Decimal:
    if position.outstandings <= max(position.trading_limit * COMFORTABLE_USE, ZERO):
        return ZERO
    return 2 * position.outstandings - position.trading_limit


def _lodge_guarantee(participant: str, at_least: Decimal, at: datetime) -> None:
    amount = (at_least // GUARANTEE_STEP + 1) * GUARANTEE_STEP
    reference = f"G{Instrument.objects.count() + 1:05}"
    guarantee = instruments.lodge_support(participant, BANK, amount, reference, at=at, by=None)
    instruments.decide_support(guarantee, True, at=at, by=None)
