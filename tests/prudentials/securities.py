"""A bank, and security from it, for the market of `tests.markets`."""

from decimal import Decimal
from itertools import count

from apps.prudentials.credit import jobs as credit_jobs
from apps.prudentials.credit import services
from apps.prudentials.exposure import jobs as exposure_jobs
from apps.prudentials.exposure import services as exposure
from tests.markets import LONG_AGO, NOW

BANK = "First Bank"
SOUND = {"is_supervised": True, "is_resident": True, "is_administered": False, "can_be_sued": True, "sp_rating": "A-1"}
REFERENCES = count(1)


def assess(name=BANK, at=LONG_AGO, **changes):
    return services.assess_provider(name, at=at, by=None, **SOUND | changes)


def guarantee(amount, at=NOW, participant="BETA", **terms):
    reference = f"G{next(REFERENCES)}"
    lodged = services.lodge_support(participant, BANK, Decimal(amount), reference, at=at, by=None, **terms)
    return services.decide_support(lodged, True, at=at, by=None)


def deposit(amount, at=NOW, participant="BETA", **terms):
    lodged = services.lodge_deposit(participant, Decimal(amount), f"D{next(REFERENCES)}", at=at, by=None, **terms)
    return services.decide_deposit(lodged, True, at=at, by=None)


def estimate(mwh=100, at=NOW, participant="BETA"):
    """100 MWh at $100 with GST is $11,000: a limit of 35 x 1.5 days, $578,000, and a margin of 7 x 2, $154,000."""
    return exposure.estimate_trade(participant, "NORTH", Decimal(mwh), Decimal(0), at=at, by=None)


def run_jobs(at):
    for _ in range(10):
        if not any([exposure_jobs.run_due(at), credit_jobs.run_due(at)]):
            return
    raise AssertionError("The jobs never came to rest.")
