"""A day of the STEM to work by hand.

HOLDER has sold RETAIL 100 MWh, so its curve becomes a bid of 100 at $30 and an offer of 75 at $60. INDIE offers 30 at
$0 and 45 at $80. RETAIL bids 50 at $300 and 20 at $50, and offers its 100 back at $300. So 50 MWh clear at $60.
"""

from decimal import Decimal

from apps.wem.rules.submissions import BilateralRange, BilateralSubmission, Sale, StemRange, StemSubmission, Step
from apps.wem.stem import jobs, services
from tests.wem.market import DAY, NOW, at, user


def curves(supply=(), demand=(), liquid=(), first=1, last=48):
    """Each curve is a dictionary of MWh by price."""
    steps = [
        tuple(Step(Decimal(price), Decimal(mwh)) for price, mwh in dict(each).items()) for each in (supply, demand)
    ]
    return StemRange(first, last, *steps, tuple(liquid))


def offer(participant, *ranges, when=NOW, **days):
    record = StemSubmission(participant, ranges, **(days or {"trading_date": DAY}))
    return services.submit(record, at=when, by=user(participant.lower()))


def sell(seller, buyer, mwh, when=None, **days):
    ranges = (BilateralRange(1, 48, (Sale(buyer, Decimal(mwh)),)),)
    record = BilateralSubmission(seller, ranges, **(days or {"trading_date": DAY}))
    return services.submit_bilateral(record, at=when or at("08:00"), by=user(seller.lower()))


def submit_all():
    sell("HOLDER", "RETAIL", 100)
    offer("HOLDER", curves({30: 100, 60: 75}))
    offer("INDIE", curves({0: 30, 80: 45}))
    offer("RETAIL", curves(demand={300: 150, 50: 20}))


def hold_auction():
    assert jobs.run_due(at("10:50"))
