"""Sealed bids and offers. Neither the audit trail nor any message holds their terms."""

from datetime import datetime

import msgspec

from apps.auctions.models import Auction, Submission
from apps.auctions.rules import books
from apps.auctions.rules.orders import Book
from apps.auctions.selectors import auctions, eligibility, holdings
from apps.core import audit, market_time
from apps.core.errors import Conflict, Invalid, Problem
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration import selectors as registration
from apps.registration.acting import lock_participant

MOST_PER_MINUTE = 60


def check_trader(participant: str, by: User | None) -> None:
    if by is not None:
        registration.participant_traded_for(by, participant)


@one_at_a_time()
def submit(
    auction: Auction, participant: str, book: Book, *, based_on: int | None = None, at: datetime, by: User | None
) -> Submission:
    """Replaces all of a participant's bids and offers. `based_on` is the version that its sender last saw, or 0."""
    _lock_open(auction, participant, at, by)
    last = auctions.submission_of(auction, participant)
    if based_on is not None and based_on != (last.version if last else 0):
        raise Conflict("These bids have been changed since you opened them. Load them again.")
    if not book.bids and not book.offers:
        raise Invalid([Problem("bids", "Give at least one bid or offer, or else withdraw.")])
    on_sale = {lot.product_id for lot in auctions.lots_on_sale(auction)}
    problems = eligibility.obstacles(participant, at)
    problems += books.problems_in(book, on_sale, holdings.free_units(participant, auction))
    if problems:
        raise Invalid(problems)
    if book.offers:
        _check_margin(auction, participant, book, at)
    return store(auction, participant, book, at=at, by=by)


@one_at_a_time()
def withdraw(auction: Auction, participant: str, *, at: datetime, by: User | None) -> Submission:
    _lock_open(auction, participant, at, by)
    last = auctions.submission_of(auction, participant)
    if last is None or last.book == Book():
        raise Invalid([Problem("bids", "You have no bids or offers to withdraw.")])
    return store(auction, participant, Book(), at=at, by=by)


def store(auction: Auction, participant: str, book: Book, *, at: datetime, by: User | None) -> Submission:
    """The caller holds the auction's lock."""
    versions = Submission.objects.filter(auction=auction, participant=participant)
    version = versions.update(is_current=False) + 1
    audit.record("bids.sealed", participant, at=at, by=by, auction=auction.pk, version=version)
    orders = msgspec.to_builtins(book)
    return versions.create(auction=auction, participant_id=participant, version=version, submitted_at=at, orders=orders)


def _lock_open(auction: Auction, participant: str, at: datetime, by: User | None) -> None:
    check_trader(participant, by)
    stage = Auction.objects.select_for_update().get(pk=auction.pk).stage_at(at)
    lock_participant(participant)
    if stage != "open":
        window = f"{market_time.show(auction.opens_at)} until {market_time.show(auction.closes_at)}"
        raise Invalid([Problem("auction", f"The auction is {stage}. Its window is from {window}.", "3.18.2(c)")])


def _check_margin(auction: Auction, participant: str, book: Book, at: datetime) -> None:
    offers = [*book.offers, *holdings.open_offers(participant, but_for=auction)]
    needed, lodged = holdings.margin_needed(participant, offers, at), holdings.margin_lodged(participant)
    if needed > lodged:
        detail = f"Offers below what you paid need a margin of ${needed:,}, and you have lodged ${lodged:,}."
        raise Invalid([Problem("offers", detail, "3.18.4A(b)")])
