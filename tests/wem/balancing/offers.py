"""Offers that can be worked by hand. With wind forecast at 40 MW, the merit order's running totals are:

WIND 40 at -$10, PORTFOLIO 240 at $20, DUAL 290 at $50, ALONE 340 at $60, PORTFOLIO 440 at $80, DUAL 490 at $100.
"""

from decimal import Decimal

from apps.wem.balancing import jobs, services
from apps.wem.rules import wem_time
from apps.wem.rules.submissions import BalancingRange, BalancingSubmission, Tranche
from tests.wem.market import DAY, NOW

USUAL = {
    "PORTFOLIO": ([(20, 200), (80, 100)], 15),
    "ALONE": ([(60, 50)], 5),
    "DUAL": ([(45, 50), (90, 50)], 10),
    "WIND": ([(-10, 30)], 10),
}
OUTPUT = {"COAL": 150, "GAS": 50, "ALONE": 0, "DUAL": 20, "WIND": 40}  # 260 MW


def offer(*tranches, first=1, last=48, ramp=5, unavailable=0):
    pairs = tuple(Tranche(Decimal(price), Decimal(mw), *rest) for price, mw, *rest in tranches)
    return BalancingRange(first, last, Decimal(ramp), pairs, Decimal(unavailable))


def record(code, *ranges, **details):
    when = {} if "standing_from" in details else {"trading_date": DAY}
    return BalancingSubmission(code, ranges, **when | details)


def submit(code, *ranges, when=NOW, **details):
    return services.submit(record(code, *ranges, **details), at=when, by=None)


def submit_usual(last=48, **details):
    for code, (tranches, ramp) in USUAL.items():
        submit(code, offer(*tranches, ramp=ramp, last=last), **details)


def start(number, day=DAY):
    return wem_time.interval_start(day, number)


def run(at):
    while jobs.run_due(at):
        pass
