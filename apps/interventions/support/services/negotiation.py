"""After the close: conformance, and negotiation on recorded terms (NER 3.11.5(g) to (i), 3.11.9(h))."""

from datetime import datetime
from decimal import Decimal

from msgspec.structs import asdict

from apps.core import alerts
from apps.core.market_time import show
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.interventions.rules.support.tendering import Prices
from apps.interventions.support.models import Author, Tender
from apps.interventions.support.services import needs
from apps.interventions.support.services.common import Done, check_acts_for, done, prose, refuse
from apps.registration.acting import check_operator

MOST_TERMS = 100


@one_at_a_time()
def set_aside(tender_id: int, reason: str, *, at: datetime, by: User | None) -> Done:
    """Finds that a tender does not conform. It then counts for nothing in the competitiveness test."""
    check_operator(by)
    tender = _conforming(tender_id, at)
    tender.fault = prose("reason", reason)
    tender.save()
    return _told("support.set_aside", tender, f"{tender} does not conform: {tender.fault}", at, by)


@one_at_a_time()
def give_notice(tender_id: int, *, at: datetime, by: User | None) -> Done:
    """Gives a preferred tenderer written notice to negotiate (NER 3.11.5(g), (h))."""
    check_operator(by)
    tender = _conforming(tender_id, at)
    if tender.negotiation_at:
        refuse("tender", f"Notice was given at {show(tender.negotiation_at)}.")
    tender.negotiation_at = at
    tender.save()
    return _told(
        "support.notice_to_negotiate", tender, f"{tender.participant_id} is asked to negotiate on {tender}.", at, by
    )


@one_at_a_time()
def put_terms(tender_id: int, note: str, *, at: datetime, by: User | None, **prices: Decimal) -> Done:
    """Puts terms to the other side. All terms stay on record (NER 3.11.5(h))."""
    tender = _negotiating(tender_id, at, by)
    if tender.terms.count() >= MOST_TERMS:
        refuse("note", f"A negotiation holds at most {MOST_TERMS} sets of terms.")
    tender.terms.create(author=_side(by), note=prose("note", note), at=at, **asdict(Prices(**prices)))
    return _told("support.terms_put", tender, f"New terms on {tender} wait for an answer.", at, by)


@one_at_a_time()
def determine(tender_id: int, note: str, *, at: datetime, by: User | None, **prices: Decimal) -> Done:
    """Records the terms that the Adviser determined, which bind both sides (NER 3.11.5(i))."""
    check_operator(by)
    tender = _negotiating(tender_id, at, by)
    if not tender.referred_at:
        refuse("tender", "The matter has not been referred to the Adviser.", "3.11.5(i)")
    tender.terms.create(
        author=Author.ADVISER, note=prose("note", note), at=at, agreed_at=at, **asdict(Prices(**prices))
    )
    return _told("support.terms_determined", tender, f"The Adviser's terms now stand on {tender}.", at, by)


@one_at_a_time()
def accept_terms(tender_id: int, terms_id: int, *, at: datetime, by: User | None) -> Done:
    """Agrees to the other side's latest terms. They are named, so that nobody accepts terms that they have not seen."""
    tender = _negotiating(tender_id, at, by)
    terms = tender.latest_terms
    if terms.pk != terms_id:
        refuse("terms", "These are not the latest terms. Open the tender again.")
    if (terms.author == Author.OPERATOR) == (_side(by) == Author.OPERATOR):
        refuse("terms", "These terms are your own. The other side must accept them.", "3.11.5(h)")
    terms.agreed_at = at
    terms.save()
    return _told("support.terms_agreed", tender, f"The terms of {show(terms.at)} on {tender} are agreed.", at, by)


@one_at_a_time()
def refer(tender_id: int, *, at: datetime, by: User | None) -> Done:
    """Either side refers the terms to the Adviser, after 21 business days without agreement (NER 3.11.5(i))."""
    tender = _negotiating(tender_id, at, by)
    if not tender.need.is_network_support:
        refuse("tender", "The price of system restart cannot be referred.", "3.11.9(e)")
    if tender.referred_at:
        refuse("tender", "It is already referred.")
    if tender.referable_at and at < tender.referable_at:
        refuse("tender", f"It can be referred from {show(tender.referable_at)}.", "3.11.5(i)")
    tender.referred_at = at
    tender.save()
    return _told("support.referred", tender, f"The terms of {tender} are referred to the Adviser.", at, by)


def _side(by: User | None) -> Author:
    return Author.OPERATOR if by is None or by.is_operator else Author.PROVIDER


def _conforming(tender_id: int, at: datetime) -> Tender:
    needs.locked(Tender.objects.get(pk=tender_id).need_id, at, "assessing")
    tender = Tender.objects.get(pk=tender_id)  # read again, now that the need is locked
    if tender.withdrawn_at or tender.fault:
        refuse("tender", "It was withdrawn or set aside.")
    return tender


def _negotiating(tender_id: int, at: datetime, by: User | None) -> Tender:
    tender = _conforming(tender_id, at)
    check_acts_for(by, tender.participant_id, or_operator=True)
    if not tender.negotiation_at:
        refuse("tender", "The operator has given no notice to negotiate.", "3.11.5(g)")
    if tender.latest_terms.agreed_at:
        refuse("tender", "Its terms are already settled.")
    return tender


def _told(action: str, tender: Tender, text: str, at: datetime, by: User | None) -> Done:
    if _side(by) == Author.PROVIDER:
        alerts.raise_alert(f"support-tender:{tender.pk}", text, at=at, link=tender.get_absolute_url())
    return done(action, tender, text, at, by, tell=[tender.participant_id])
