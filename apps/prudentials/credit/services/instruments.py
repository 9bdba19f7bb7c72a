"""Providers, and credit support from its lodging to its drawing or return (NER 3.3.2 to 3.3.7)."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db.models import F

from apps.core import audit
from apps.core.errors import Conflict, Invalid, Problem, Refused
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.prudentials.credit import selectors
from apps.prudentials.credit.models import Assessment, Cause, Drawing, Form, Instrument, Provider
from apps.prudentials.credit.services import checks, deposits, requirements
from apps.prudentials.rules.credit.deadlines import after_a_business_day
from apps.registration import acting
from apps.registration.models import Participant
from apps.settlements.payments.services import record_receipt


@one_at_a_time()
def assess_provider(name: str, participant: str = "", *, at: datetime, by: User | None, **standing: Any) -> Assessment:
    """Adds an entity, or assesses it afresh. `standing` has the fields of `criteria.Standing`."""
    acting.check_operator(by)
    name = acting.checked_line("name", name)
    provider = Provider.objects.filter(name__iexact=name).first() or Provider(name=name)
    if participant:
        if not Participant.objects.filter(pk=participant).exists():
            raise Invalid([Problem("participant", f'There is no participant "{participant}".')])
        if other := Provider.objects.filter(participant=participant).exclude(name=provider.name).first():
            raise Invalid([Problem("participant", f'{participant} is already assessed as "{other.name}".')])
        provider.participant_id = participant
    provider.save()
    assessment = Assessment.objects.create(provider=provider, assessed_at=at, **standing)
    audit.record("provider.assessed", provider.name, at=at, by=by, **standing)
    if failings := selectors.provider_failings(at)[provider.pk]:
        for instrument in selectors.current_instruments(at).filter(provider=provider):
            body = f"{provider.name} is {'; '.join(failings)} (NER 3.3.3, 3.3.6(b))."
            key = f"unacceptable:{instrument.pk}:{assessment.pk}"
            checks.tell(instrument.participant_id, f"{instrument} no longer counts", body, key, at)
            requirements.replenish(instrument.participant_id, Cause.CEASED, at)
    requirements.watch(at)
    return assessment


def _acceptable_provider(name: str, at: datetime) -> Provider:
    provider = Provider.objects.filter(name__iexact=name.strip()).first()
    failings = selectors.provider_failings(at)
    if provider is None or provider.pk not in failings:
        raise Invalid([Problem("provider", f'The operator has not assessed "{name}". Ask it to.', "3.3.3")])
    if failings[provider.pk]:
        raise Invalid([Problem("provider", f"{provider.name} is {'; '.join(failings[provider.pk])}.", "3.3.2(a)")])
    return provider


@one_at_a_time()
def lodge_support(
    participant_id: str,
    provider: str,
    amount: Decimal,
    reference: str,
    form: str = Form.GUARANTEE,
    starts_at: datetime | None = None,
    expires_at: datetime | None = None,
    *,
    at: datetime,
    by: User | None,
) -> Instrument:
    """A replacement may start when the one that it replaces expires."""
    checks.acts_for(by, participant_id)
    acting.lock_participant(participant_id)
    checks.money(amount)
    reference, starts_at = acting.checked_line("reference", reference, checks.LONGEST_REFERENCE), starts_at or at
    if expires_at and expires_at <= max(starts_at, at):
        raise Invalid([Problem("expires_at", "It must expire in the future, and after it starts.")])
    identity = {
        "participant_id": participant_id,
        "provider": _acceptable_provider(provider, at),
        "reference": reference,
    }
    if Instrument.objects.filter(refused_at=None, **identity).exists():
        raise Invalid([Problem("reference", f'"{reference}" from this provider is already lodged.')])
    terms = {"amount": amount, "form": form, "starts_at": starts_at, "expires_at": expires_at}
    instrument = Instrument(lodged_at=at, **identity, **terms)
    checks.receive(instrument, at, by)
    return instrument


@one_at_a_time()
def decide_support(
    instrument: Instrument, accept: bool, reason: str = "", *, at: datetime, by: User | None
) -> Instrument:
    """Accepting finds it duly executed, unconditional, binding and in the prescribed form (NER 3.3.2)."""
    if accept:
        _acceptable_provider(instrument.provider.name, at)
        if instrument.expires_at and instrument.expires_at <= at:
            raise Refused("It has expired, so it can only be refused.")
    checks.decide(instrument, accept, reason, at, by)
    requirements.watch(at)
    return instrument


def _held(instrument: Instrument, by: User | None) -> None:
    acting.check_operator(by)
    acting.lock_participant(instrument.participant_id)
    instrument.refresh_from_db()
    if not instrument.accepted_at or instrument.ended_at:
        raise Conflict("The operator does not hold this instrument.")


def _end(instrument: Instrument, outcome: str, reason: str, at: datetime, by: User | None) -> None:
    instrument.ended_at, instrument.note = at, f"{outcome.capitalize()}: {acting.checked_line('reason', reason)}"
    instrument.save()
    audit.record("instrument.ended", instrument.pk, at=at, by=by, reason=instrument.note)
    checks.tell(instrument.participant_id, f"{instrument} was {outcome}", reason, f"ended:{instrument.pk}", at)


@one_at_a_time()
def return_support(instrument: Instrument, reason: str, *, at: datetime, by: User | None) -> Instrument:
    """Only if what remains covers the maximum credit limit, as it is and as notified, and the outstandings."""
    _held(instrument, by)
    name = instrument.participant_id
    before = selectors.support_held(at)[name]
    _end(instrument, "returned", reason, at, by)
    if selectors.support_held(at)[name] < before:
        for instant in (at, after_a_business_day(at)):
            if gap := selectors.lacking(instant).get(name):
                raise Refused(f"Without it, support would be ${gap:,.2f} below the maximum credit limit (NER 3.3.5).")
        checks.within_limit(name, at)
    requirements.watch(at)
    return instrument


@one_at_a_time()
def invalidate_support(instrument: Instrument, reason: str, *, at: datetime, by: User | None) -> Instrument:
    """Records that it is no longer valid, whatever that leaves (NER 3.3.6(b))."""
    _held(instrument, by)
    _end(instrument, "found invalid", reason, at, by)
    requirements.replenish(instrument.participant_id, Cause.CEASED, at)
    return instrument


@one_at_a_time()
def draw(participant_id: str, amount: Decimal, reason: str, *, at: datetime, by: User | None) -> Decimal:
    """Takes up to `amount` as a receipt: from deposits, then from the support that expires first (NER 3.3.7)."""
    acting.check_operator(by)
    acting.lock_participant(participant_id)
    checks.money(amount)
    reason = " ".join(reason.split())[: checks.LONGEST_REASON]
    from_deposit = deposits.take(participant_id, amount, at, by)
    left = amount - from_deposit
    current = selectors.current_instruments(at).filter(participant=participant_id)
    for instrument in current.order_by(F("expires_at").asc(nulls_last=True), "id"):
        if part := min(left, instrument.undrawn):
            drawing = Drawing.objects.create(instrument=instrument, amount=part, reason=reason, drawn_at=at)
            record_receipt(participant_id, part, f"Credit support drawing {drawing.pk}", at=at, by=by)
            audit.record("instrument.drawn", instrument.pk, at=at, by=by, amount=part, reason=reason)
            checks.tell(participant_id, f"${part:,.2f} was drawn on {instrument}", reason, f"drawn:{drawing.pk}", at)
            left -= part
    if left < amount - from_deposit:
        requirements.replenish(participant_id, Cause.DRAWING, at)
    return amount - left
