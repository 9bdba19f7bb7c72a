"""What the WEM moves in the shared ledger."""

from collections.abc import Mapping

from apps.core.money import ZERO
from apps.settlements.ledger.services import Leg
from apps.settlements.rules.lines import Account
from apps.wem.rules.statements.kinds import FEES
from apps.wem.rules.statements.lines import Line, changes, total_of
from apps.wem.statements.models import Statement

MARKET = "WEM"


def run_legs(before: Mapping[str, list[Line]], after: Mapping[str, list[Line]]) -> list[Leg]:
    """Only the difference from the last version. The market keeps the fees, and the net GST."""
    moved = {name: changes(before.get(name, []), own) for name, own in sorted(after.items())}
    every = [line for own in moved.values() for line in own]
    return [
        *(Leg(Account.SETTLEMENT, total_of(own), name) for name, own in moved.items()),
        Leg(Account.FEES, ZERO - sum(line.amount for line in every if line.kind in FEES)),
        Leg(Account.GST, ZERO - sum(line.gst for line in every)),
    ]


def payment_key(statement: Statement) -> str:
    return f"wem-payment:{statement.pk}"


def payment_legs(statement: Statement) -> list[Leg]:
    return [Leg(Account.SETTLEMENT, -statement.payable, statement.participant_id), Leg(Account.BANK, statement.payable)]
