"""The participation agreement, exclusion from auctions, and margin."""

from collections import Counter
from datetime import date, datetime
from decimal import Decimal

from apps.auctions.models import Agreement, Exclusion, ExclusionGround, MarginMovement, Product, Submission, Trade
from apps.auctions.rules.orders import Book
from apps.auctions.selectors import auctions, eligibility, holdings
from apps.auctions.services import bidding
from apps.core import audit
from apps.core.billing_time import DAY, day_at
from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.core.money import ZERO
from apps.core.transactions import one_at_a_time
from apps.registration.acting import check_operator, checked_line, lock_participant
from apps.registration.messages import tell_participant
from apps.settlements.payments.services.receipts import record_receipt

PORTFOLIO = "/auctions/"


@one_at_a_time()
def sign(participant: str, *, at: datetime, by: User | None) -> Agreement:
    """Signing again changes nothing."""
    bidding.check_trader(participant, by)
    lock_participant(participant)
    if problems := list(eligibility.bars(participant, at)):
        raise Invalid(problems)
    if signed := eligibility.agreement_of(participant):
        return signed
    audit.record("auction_agreement.signed", participant, at=at, by=by)
    return Agreement.objects.create(participant_id=participant, signed_at=at, signed_by=by)


@one_at_a_time()
def exclude(participant: str, ground: str, reason: str, *, at: datetime, by: User | None) -> None:
    """It keeps its units, but may neither bid nor offer (NER 3.18.2(g))."""
    check_operator(by)
    lock_participant(participant)
    if ground not in ExclusionGround.values:
        raise Invalid([Problem("ground", f"Choose from {', '.join(ExclusionGround.values)}.", "3.18.2(g)")])
    reason = checked_line("reason", reason)
    made = Exclusion.objects.create(participant_id=participant, ground=ground, reason=reason, start_at=at)
    audit.record("auction_bidder.excluded", participant, at=at, by=by, ground=ground, reason=reason)
    body = f"{made.get_ground_display()} (NER 3.18.2(g)({ground})): {reason}"
    tell_participant(participant, "You are excluded from residue auctions", body, PORTFOLIO, f"excluded:{made.pk}", at)


@one_at_a_time()
def readmit(participant: str, *, at: datetime, by: User | None) -> None:
    check_operator(by)
    lock_participant(participant)
    if not Exclusion.objects.filter(participant=participant, ended_at=None).update(ended_at=at):
        raise Invalid([Problem("participant", f"{participant} is not excluded.")])
    audit.record("auction_bidder.readmitted", participant, at=at, by=by)
    body = "The operator has lifted your exclusion."
    tell_participant(participant, "You may take part in residue auctions", body, PORTFOLIO, f"readmitted:{at}", at)


@one_at_a_time()
def terminate(participant: str, reason: str, *, at: datetime, by: User | None) -> None:
    """Its units may be sold again, and its margin goes towards what it owes (NER 3.18.4A(c), (e))."""
    check_operator(by)
    pending = list(auctions.pending().select_for_update())
    lock_participant(participant)
    agreement, reason = _agreement(participant), checked_line("reason", reason)
    agreement.ended_at = at
    agreement.save()
    for submission in Submission.objects.filter(participant=participant, is_current=True, auction__in=pending):
        bidding.store(submission.auction, participant, Book(), at=at, by=by)
    _forfeit(participant, at)
    if margin := holdings.margin_lodged(participant):
        reference = f"Auction margin {agreement.pk}"
        MarginMovement.objects.create(participant_id=participant, amount=-margin, reference=reference, at=at)
        record_receipt(participant, margin, reference, at=at, by=by)
    audit.record("auction_agreement.terminated", participant, at=at, by=by, reason=reason, margin=margin)
    subject = "Your auction participation agreement is terminated"
    tell_participant(participant, subject, reason, PORTFOLIO, f"auction-agreement:{agreement.pk}", at)


@one_at_a_time()
def record_margin(participant: str, amount: Decimal, reference: str, *, at: datetime, by: User | None) -> None:
    """Cash received as margin, or if negative returned."""
    check_operator(by)
    lock_participant(participant)
    _agreement(participant)
    reference = checked_line("reference", reference)
    if not amount:
        raise Invalid([Problem("amount", "Give the amount received, or a negative amount to return it.")])
    if MarginMovement.objects.filter(participant=participant, reference=reference).exists():
        raise Invalid([Problem("reference", "Margin with this reference is already recorded.")])
    if amount < 0:
        _check_return(participant, -amount, at)
    made = MarginMovement.objects.create(participant_id=participant, amount=amount, reference=reference, at=at)
    audit.record("auction_margin.recorded", participant, at=at, by=by, amount=amount, reference=reference)
    body = f"Your margin is now ${holdings.margin_lodged(participant):,}."
    tell_participant(participant, "Your auction margin has changed", body, PORTFOLIO, f"auction-margin:{made.pk}", at)


def _agreement(participant: str) -> Agreement:
    if agreement := eligibility.agreement_of(participant):
        return agreement
    raise Invalid([Problem("participant", f"{participant} has no participation agreement.", "3.18.1(a)")])


def _check_return(participant: str, amount: Decimal, at: datetime) -> None:
    """The answer never depends on sealed offers, which it would give away."""
    if auctions.pending().filter(opens_at__lte=at).exists():
        raise Invalid([Problem("amount", "No margin is returned while an auction is under way.", "3.18.4A(b)")])
    spare = max(holdings.margin_lodged(participant) - holdings.margin_needed(participant, [], at), ZERO)
    if amount > spare:
        raise Invalid([Problem("amount", f"Only ${spare:,} is free to be returned.", "3.18.4A(b)")])


def _forfeit(participant: str, at: datetime) -> None:
    """From tomorrow. Trades that have yet to take effect are undone from their own first days."""
    tomorrow = day_at(at) + DAY
    running = Product.objects.filter(last_day__gte=tomorrow)
    changes: Counter[tuple[str, date]] = Counter()
    for trade in Trade.objects.filter(participant=participant, product__in=running):
        changes[trade.product_id, max(trade.first_day, tomorrow)] -= trade.units
    Trade.objects.bulk_create(
        Trade(participant_id=participant, product_id=product, first_day=day, units=units, price=ZERO)
        for (product, day), units in changes.items()
        if units
    )
