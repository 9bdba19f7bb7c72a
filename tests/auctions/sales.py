"""Auctions on the market of `tests.markets`, where GRID is SOUTH's network provider."""

from datetime import timedelta
from decimal import Decimal

from apps.auctions.rules.orders import Bid, Book, Offer
from apps.auctions.rules.products import LotTerms
from apps.auctions.services import announcing, bidding, closing, participation
from apps.registration import services as registration
from apps.registration.models import Participant
from apps.registration.rules.categories import Category
from apps.settlements.amounts import services as amounts
from tests.markets import LONG_AGO, NOW, SET_UP

SOUTHWARD, NORTHWARD = "NORTH-SOUTH-2025Q1", "SOUTH-NORTH-2025Q1"
HOUR = timedelta(hours=1)
YESTERDAY = NOW - 24 * HOUR
ACT = {"at": NOW, "by": None}


def prepare():
    for participant in Participant.objects.all():
        registration.add_category(participant, Category.GENERATOR, **SET_UP)
        participation.sign(participant.pk, **SET_UP)
    registration.add_participant("GRID", "Grid", categories=[Category.NETWORK_SERVICE_PROVIDER], **SET_UP)
    amounts.nominate_provider("SOUTH", "GRID", LONG_AGO, **SET_UP)


def announce(at=NOW, units=50, fee=1):
    """Of 100 units each way, for an hour, with a reserve of $10."""
    lots = [LotTerms(*ends, "2025Q1", 100, units, Decimal(10)) for ends in (("NORTH", "SOUTH"), ("SOUTH", "NORTH"))]
    return announcing.announce(1, at, at + HOUR, Decimal(fee), lots, at=at, by=None)


def bid(auction, participant, units, price, at=None):
    book = Book((Bid((SOUTHWARD,), units, Decimal(price)),))
    return bidding.submit(auction, participant, book, at=at or auction.opens_at, by=None)


def offer(auction, participant, units, price):
    book = Book(offers=(Offer(SOUTHWARD, units, Decimal(price)),))
    return bidding.submit(auction, participant, book, at=auction.opens_at, by=None)


def close(auction):
    closing.clear(auction, at=auction.closes_at)


def sell_yesterday():
    """ALPHA wins 30 southward units and BETA 20, at $40. They earn from today."""
    auction = announce(YESTERDAY)
    bid(auction, "ALPHA", 30, 60)
    bid(auction, "BETA", 30, 40)
    close(auction)
    return auction
