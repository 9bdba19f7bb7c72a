"""Checks that the services share. With no user, the market itself is acting."""

from datetime import datetime
from decimal import Decimal

from django.core.exceptions import PermissionDenied
from django.urls import reverse

from apps.core import alerts, audit
from apps.core.errors import Conflict, Invalid, Problem, Refused, TooOften
from apps.core.models import User
from apps.core.money import to_cents
from apps.prudentials.credit import selectors
from apps.prudentials.credit.models import Deposit, Instrument
from apps.prudentials.exposure.selectors import position
from apps.registration import acting
from apps.registration.messages import tell_participant
from apps.registration.selectors import trading_participant_ids

LARGEST_AMOUNT = Decimal(10) ** 11
LONGEST_REASON = acting.LONGEST_LINE
LONGEST_REFERENCE = 60
MOST_WAITING = 20
WAITING_ALERT = "credit-lodged"


def may_act_for(by: User | None, participant_id: str) -> bool:
    return by is None or by.is_operator or participant_id in trading_participant_ids(by)


def acts_for(by: User | None, participant_id: str) -> None:
    if not may_act_for(by, participant_id):
        raise PermissionDenied(f"You are not a trader or an administrator of {participant_id}.")


def money(amount: Decimal) -> None:
    if not (amount.is_finite() and 0 < amount <= LARGEST_AMOUNT and amount == to_cents(amount)):
        raise Invalid([Problem("amount", f"An amount is in whole cents, from $0.01 to ${LARGEST_AMOUNT:,}.")])


def tell(participant_id: str, subject: str, body: str, key: str, at: datetime) -> None:
    tell_participant(participant_id, subject, body, reverse("credit-support", args=[participant_id]), key, at)


def receive(lodgement: Instrument | Deposit, at: datetime, by: User | None) -> None:
    """Stores a lodgement, and asks the operator to decide on it."""
    name = lodgement.participant_id
    if sum(rows.filter(participant=name).count() for rows in selectors.waiting()) >= MOST_WAITING:
        raise TooOften(f"{MOST_WAITING} lodgements already await the operator. Wait for its decision.")
    lodgement.save()
    audit.record(f"{lodgement._meta.model_name}.lodged", lodgement.pk, at=at, by=by, amount=lodgement.amount)
    message = f"{name} has lodged ${lodgement.amount:,.2f} of security, which awaits a decision."
    alerts.raise_alert(WAITING_ALERT, message, at=at, link=reverse("credit-providers"))


def decide(lodgement: Instrument | Deposit, accept: bool, reason: str, at: datetime, by: User | None) -> None:
    """A refusal needs its reason."""
    acting.check_operator(by)
    acting.lock_participant(lodgement.participant_id)
    lodgement.refresh_from_db()
    if not lodgement.is_waiting:
        raise Conflict("This has already been decided.")
    lodgement.note = acting.checked_line("reason", reason) if reason or not accept else ""
    lodgement.accepted_at, lodgement.refused_at = (at, None) if accept else (None, at)
    lodgement.save()
    action = f"{lodgement._meta.model_name}.{'accepted' if accept else 'refused'}"
    audit.record(action, lodgement.pk, at=at, by=by, reason=lodgement.note)
    subject = f"{lodgement}, for ${lodgement.amount:,.2f}, was {'accepted' if accept else 'refused'}"
    tell(lodgement.participant_id, subject, lodgement.note, f"{action}:{lodgement.pk}", at)
    if not any(rows.exists() for rows in selectors.waiting()):
        alerts.withdraw(WAITING_ALERT, at=at)


def within_limit(participant_id: str, at: datetime) -> None:
    """Undoes a return of security, by refusing it, if the participant is then over its trading limit."""
    if (headroom := position(participant_id, at).headroom) < 0:
        raise Refused(f"That would leave outstandings ${-headroom:,.2f} above the trading limit (NER 3.3.10).")
