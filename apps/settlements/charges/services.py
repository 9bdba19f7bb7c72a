from datetime import datetime

import msgspec

from apps.core import audit, market_time
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.settlements.charges import selectors
from apps.settlements.charges.models import PostedCharge
from apps.settlements.ledger.services import Unbalanced
from apps.settlements.rules.charges import Charge
from apps.settlements.rules.lines import CHARGED


@one_at_a_time()
def post(key: str, charge: Charge, start_at: datetime, end_at: datetime, *, at: datetime, by: User | None) -> bool:
    """Makes this the charge of its key, and says whether that changed anything.

    It reaches the statements of its days: the first ones if they are not yet issued, or else a revision, whose
    adjustment bears interest (NER 3.15.19).
    """
    _check(key, charge, start_at, end_at)
    facts = {"terms": msgspec.to_builtins(charge), "start_at": start_at, "end_at": end_at}
    last = PostedCharge.objects.select_for_update().filter(key=key).order_by("version").last()
    if last and last.is_current and (last.charge, last.start_at, last.end_at) == (charge, start_at, end_at):
        return False
    selectors.current().filter(key=key).update(is_current=False)
    PostedCharge.objects.create(key=key, version=last.version + 1 if last else 1, posted_at=at, **facts)
    audit.record("charge.posted", key, at=at, by=by, title=charge.title, cost=charge.cost)
    return True


@one_at_a_time()
def withdraw(key: str, *, at: datetime, by: User | None) -> bool:
    withdrawn = selectors.current().filter(key=key).update(is_current=False)
    if withdrawn:
        audit.record("charge.withdrawn", key, at=at, by=by)
    return bool(withdrawn)


def _check(key: str, charge: Charge, start_at: datetime, end_at: datetime) -> None:
    """These are faults in the caller, which would otherwise stop a whole day from being settled."""
    if charge.cost and not sum(recovery.weight for recovery in charge.recoveries):
        raise Unbalanced(f"{key} costs {charge.cost}, and nobody is to pay it.")
    if not (start_at < end_at and market_time.is_interval_end(start_at) and market_time.is_interval_end(end_at)):
        raise ValueError(f"{key} must cover whole intervals.")
    kinds = {amount.kind for amount in charge.amounts} | {recovery.kind for recovery in charge.recoveries}
    if not kinds <= CHARGED.keys():
        raise ValueError(f"{key} has a kind of amount that only dispatch gives.")
