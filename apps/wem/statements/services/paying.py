"""Records that a statement has been paid."""

from datetime import datetime

from apps.core import audit
from apps.core.errors import Conflict, Invalid, Problem, Refused
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration.messages import tell_participant
from apps.settlements.ledger.services import post
from apps.wem.statements import postings, wording
from apps.wem.statements.models import LONGEST_REFERENCE, Payment, Statement


@one_at_a_time()
def record_payment(statement: Statement, reference: str, *, at: datetime, by: User | None) -> Payment:
    """The whole payable amount, in whichever direction. A repeat with the same reference changes nothing."""
    if not 0 < len(reference) <= LONGEST_REFERENCE:
        raise Invalid([Problem("reference", f"Give the bank's reference, in at most {LONGEST_REFERENCE} characters.")])
    if not statement.payable:
        raise Refused(f"Nothing is payable on statement {statement.pk}.")
    if earlier := Payment.objects.filter(statement=statement).first():
        if earlier.reference != reference:
            raise Conflict(f"Statement {statement.pk} is paid already, with the reference {earlier.reference}.")
        return earlier
    payment = Payment.objects.create(statement=statement, reference=reference, recorded_at=at)
    key, link = postings.payment_key(statement), statement.get_absolute_url()
    description = f"Payment of the {statement}"
    post(key, description, postings.payment_legs(statement), at=at, link=link, market=postings.MARKET)
    audit.record("wem_statement.paid", statement.pk, at=at, by=by, amount=statement.payable, reference=reference)
    body = f"{wording.paid(statement)}, with the reference {reference}."
    tell_participant(statement.participant_id, f"WEM: {description}", body, link, key, at)
    return payment
