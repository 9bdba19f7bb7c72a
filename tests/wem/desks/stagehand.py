"""Sets the scene of the browser test in a served market's database, and moves its clock. One process does all."""

import sys
from datetime import datetime
from decimal import Decimal

from apps.core import clock, storage
from apps.operations import services as operations
from apps.wem import timetable
from apps.wem.balancing import services as balancing
from apps.wem.rules import submissions as s
from apps.wem.statements import services as statements
from apps.wem.stem import services as stem
from tests.wem import market
from tests.wem.desks.acts import MADE, NEXT_DAY


def set_up():
    """RETAIL bids for 20 MWh at up to $100. The portfolio offers 100 MW at $20, then 200 MW at $200.

    On 30 January COAL holds 100 MW and DUAL 70 MW. On the 31st COAL alone runs.
    """
    storage.prepare()
    market.build()
    bid = s.StemRange(1, 48, demand=(s.Step(Decimal(100), Decimal(20)),))
    stem.submit(s.StemSubmission("RETAIL", (bid,), trading_date=market.DAY), **MADE)
    tranches = (s.Tranche(Decimal(20), Decimal(100)), s.Tranche(Decimal(200), Decimal(200)))
    offer = s.BalancingRange(1, 48, Decimal(15), tranches)
    balancing.submit(s.BalancingSubmission("PORTFOLIO", (offer,), standing_from=market.DAY), **MADE)
    idle = dict.fromkeys(["GAS", "ALONE", "DUAL", "WIND", "SMELTER"], 0)
    market.forecast(load=170, wind=0)
    market.steady(idle | {"COAL": 100, "DUAL": 70, "LOAD": -163})
    market.steady(idle | {"COAL": 100, "LOAD": -100}, day=NEXT_DAY)


def jump(time):
    operations.set_clock(datetime.fromisoformat(time), by=None)


def settle():
    """The first week and the first month, ahead of their dates."""
    timetable.catch_up(clock.now())
    for issue in (statements.settle_week, statements.settle_month):
        issue(market.DAY, at=clock.now(), by=None)


def take_cues():
    for line in sys.stdin:
        cue, *arguments = line.split()
        {"set_up": set_up, "jump": jump, "settle": settle}[cue](*arguments)
        sys.stdout.write("done\n")
        sys.stdout.flush()
