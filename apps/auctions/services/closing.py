"""Clears an auction that has closed, and confirms the results."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime

from apps.auctions.models import Auction, Lot, Payout, Submission, Trade
from apps.auctions.rules import clearing
from apps.auctions.rules.orders import Clearing, Offer
from apps.auctions.selectors import auctions, eligibility, results
from apps.auctions.services import paying
from apps.core import audit, notices
from apps.core.arithmetic import calculate
from apps.core.errors import Invalid, Problem
from apps.core.money import ZERO
from apps.core.transactions import one_at_a_time
from apps.registration.messages import tell_participant


def clear(auction: Auction, *, at: datetime) -> None:
    """Solves outside any transaction. If a book changed meanwhile, nothing is stored and it is still due."""
    if at < auction.closes_at:
        raise Invalid([Problem("auction", "It has not closed yet.", "3.18.2(c)")])
    lots, submissions = auctions.lots_on_sale(auction), _current(auction)
    on_sale = {lot.product_id for lot in lots}
    admitted = [each for each in submissions if not eligibility.obstacles(each.participant_id, auction.closes_at)]
    bids = [bid for each in admitted for bid in each.book.bids]
    offers = [Offer(lot.product_id, lot.units, lot.reserve_price) for lot in lots]
    for offer in (offer for each in admitted for offer in each.book.offers):
        offers.append(offer if offer.product in on_sale else Offer(offer.product, 0, offer.price))
    outcome = calculate(clearing.clear, bids, offers)
    with one_at_a_time():
        if auctions.pending().select_for_update().filter(pk=auction.pk).first() and _current(auction) == submissions:
            _store(auction, lots, admitted, outcome, at)
            _publish(auction, submissions, at)


def _current(auction: Auction) -> list[Submission]:
    """In their order of priority."""
    return list(Submission.objects.filter(auction=auction, is_current=True).order_by("id"))


def _store(auction: Auction, lots: list[Lot], admitted: list[Submission], outcome: Clearing, at: datetime) -> None:
    auction.cleared_at = at
    auction.save()
    bought, sold = iter(outcome.bought), iter(outcome.sold[len(lots) :])
    for submission in admitted:
        submission.fills = [next(bought) for _ in submission.book.bids] + [next(sold) for _ in submission.book.offers]
        submission.save()
    for lot, issued_units in zip(lots, outcome.sold, strict=False):
        if traded := _traded(lot, admitted):
            lot.price, lot.issued_units = outcome.prices[lot.product_id], issued_units
            lot.resold_units = sum(units for (_, side), units in traded.items() if side == "offer")
            lot.save()
            _record_trades(lot, traded)
            paying.post_purchase(lot, at=at)
        Payout.objects.filter(product=lot.product, day__gte=lot.first_day).delete()  # if it cleared late
    audit.record("auction.cleared", auction.pk, at=at, by=None)


def _traded(lot: Lot, admitted: Sequence[Submission]) -> Counter[tuple[str, str]]:
    """Units by participant and side."""
    traded: Counter[tuple[str, str]] = Counter()
    for submission in admitted:
        for order in results.orders_of(submission):
            if order.filled_units and lot.product_id in order.products:
                traded[submission.participant_id, order.side] += order.filled_units
    return traded


def _record_trades(lot: Lot, traded: Counter[tuple[str, str]]) -> None:
    Trade.objects.bulk_create(
        Trade(
            participant_id=participant,
            product=lot.product,
            lot=lot,
            first_day=lot.first_day,
            units=units if side == "bid" else -units,
            price=lot.price or ZERO,
            fee_percent=lot.auction.fee_percent,
        )
        for (participant, side), units in sorted(traded.items())
    )


def _publish(auction: Auction, submissions: Sequence[Submission], at: datetime) -> None:
    title = f"{auction} has cleared"
    body = f"{auction.units_sold:,} units were sold for ${auction.proceeds:,} (NER 3.13.5A(a))."
    notices.issue(notices.NoticeKind.SETTLEMENTS, title, body, link=f"/auction-results/{auction.pk}/", at=at, by=None)
    for each in submissions:
        if each.book.bids or each.book.offers:
            tell_participant(each.participant_id, title, _confirmation(each), f"/auctions/{auction.pk}/", title, at)


def _confirmation(submission: Submission) -> str:
    if submission.fills is None:
        return "Your bids and offers were left out, as you were not eligible at the close (NER 3.18.2(b))."
    trades = Trade.objects.filter(lot__auction=submission.auction_id, participant=submission.participant_id)
    lines = [
        f"You {'bought' if trade.units > 0 else 'sold'} {abs(trade.units):,} of {trade.product} at ${trade.price:,}."
        for trade in trades.select_related("product").order_by("id")
    ]
    return "\n".join(lines) or "None of your bids or offers was accepted."
