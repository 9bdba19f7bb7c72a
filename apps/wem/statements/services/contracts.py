"""Contracted spinning reserve, which is given data. A change to a settled month shows in its next adjustment."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal

from apps.core import audit
from apps.core.errors import Invalid, Problem, Refused
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration.models import Participant
from apps.wem.facilities import selectors as facilities
from apps.wem.statements import selectors
from apps.wem.statements.models import ReserveContract

MOST_MW, MOST_MONTHLY_DOLLARS = 1_000, 100_000_000


@one_at_a_time()
def record_contract(
    participant: str,
    mw: Decimal,
    monthly_dollars: Decimal,
    first_day: date,
    last_day: date,
    *,
    at: datetime,
    by: User | None,
) -> ReserveContract:
    if facilities.opening_date() is None:
        raise Refused("The WEM is not open.")
    terms = {"mw": mw, "monthly_dollars": monthly_dollars, "first_day": first_day, "last_day": last_day}
    contract = ReserveContract(participant_id=participant, recorded_at=at, **terms)
    if problems := list(_problems(contract)):
        raise Invalid(problems)
    if same := selectors.contracts().filter(participant=participant, withdrawn_at=None, **terms).first():
        raise Refused(f"{same} has these very terms.")
    contract.save()
    audit.record("wem_reserve_contract.recorded", contract, at=at, by=by, participant=participant, **terms)
    return contract


def _problems(contract: ReserveContract) -> Iterator[Problem]:
    if not Participant.objects.filter(pk=contract.participant_id).exists():
        yield Problem("participant", f"There is no participant {contract.participant_id}.")
    if not 0 < contract.mw <= MOST_MW:
        yield Problem("mw", f"Give more than 0 and at most {MOST_MW:,} MW.")
    if not 0 <= contract.monthly_dollars <= MOST_MONTHLY_DOLLARS:
        yield Problem("monthly_dollars", f"Give from $0 to ${MOST_MONTHLY_DOLLARS:,}.")
    if contract.last_day < contract.first_day:
        yield Problem("last_day", "The last trading day is before the first.")


@one_at_a_time()
def withdraw_contract(contract: ReserveContract, *, at: datetime, by: User | None) -> ReserveContract:
    """To shorten or correct a contract, withdraw it and record it again."""
    if selectors.contracts().filter(pk=contract.pk, withdrawn_at=None).update(withdrawn_at=at):
        audit.record("wem_reserve_contract.withdrawn", contract, at=at, by=by)
    contract.refresh_from_db()
    return contract
