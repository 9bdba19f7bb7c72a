"""What happens in the market that the desks look at."""

from datetime import timedelta
from decimal import Decimal

from apps.core import clock
from apps.wem import timetable
from apps.wem.balancing import services as balancing
from apps.wem.lfas import services as lfas
from apps.wem.rules import submissions as s
from apps.wem.stem import services as stem
from tests.wem.market import DAY, NOW, TODAY, at

NEXT_DAY = DAY + timedelta(days=1)
MADE = {"at": NOW, "by": None}


def move_to(time_of_day, day=TODAY, run=True):
    clock.set_to(at(time_of_day, day), by=None)
    if run:
        timetable.catch_up(clock.now())
    return clock.now()


def trade_in_stem():
    """INDIE offers 45 MWh at $40, and RETAIL takes 20 of them."""
    for participant, side, price, mwh in [("INDIE", "supply", 40, 45), ("RETAIL", "demand", 100, 20)]:
        curves = s.StemRange(1, 48, **{side: (s.Step(Decimal(price), Decimal(mwh)),)})
        stem.submit(s.StemSubmission(participant, (curves,), trading_date=DAY), **MADE)


def offer(code, price, mw, first=1, last=48):
    given = s.BalancingRange(first, last, Decimal(10), (s.Tranche(Decimal(price), Decimal(mw)),))
    balancing.submit(s.BalancingSubmission(code, (given,), trading_date=DAY), **MADE)


def offer_lfas(code, mw, **backup):
    bands = (s.Band(Decimal(10), Decimal(mw)),)
    given = s.LfasRange(1, 48, bands, bands, **backup)
    lfas.submit(s.LfasSubmission(code, (given,), standing_from=DAY), **MADE)
