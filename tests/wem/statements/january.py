"""The two trading days of January 2025, with every interval alike, run through the real services.

                 MW    MWh at the node   Offer
    COAL, GAS    216   108               150 MW at $20, 150 MW at $60
    ALONE         50    25               $10
    DUAL          60    27               $81, which is $90 at the node
    WIND          40    20               -$50
    LOAD        -250  -125
    SMELTER      -20   -10               so the Notional Wholesale Meter is -45

366 MW sets a balancing price of $60. HOLDER sells RETAIL 80 MWh bilaterally, and INDIE sells it 10 in the STEM at $40.
The portfolio gives 20 MW of LFAS up at $15 and down at $5. RETAIL has 40 MW of spinning reserve at $9,600 a month.
"""

from datetime import date, timedelta
from decimal import Decimal

from apps.core import clock
from apps.wem import timetable
from apps.wem.balancing import services as balancing
from apps.wem.facilities import services as facilities
from apps.wem.lfas import services as lfas
from apps.wem.programmes import services as programmes
from apps.wem.rules import submissions as s
from apps.wem.rules.programmes.terms import Terms
from apps.wem.statements import selectors, services
from apps.wem.stem import services as stem
from tests import snapshots
from tests.wem import market

DAYS = (date(2025, 1, 30), date(2025, 1, 31))
MONTH = date(2025, 1, 1)
ENDED = market.at("09:00", date(2025, 2, 1))
ACT = {"at": ENDED, "by": None}
OUTPUT_MW = {"COAL": 160, "GAS": 56, "ALONE": 50, "DUAL": 60, "WIND": 40, "LOAD": -250, "SMELTER": -20}
OFFERS = {
    "PORTFOLIO": (15, [(20, 150), (60, 150)]),
    "ALONE": (5, [(10, 50)]),
    "DUAL": (10, [(81, 100)]),
    "WIND": (10, [(-50, 40)]),
}


def trade():
    early, standing = {"at": market.at("14:00", date(2025, 1, 28)), "by": None}, {"standing_from": DAYS[0]}
    sales = (s.BilateralRange(1, 48, (s.Sale("RETAIL", Decimal(80)),)),)
    stem.submit_bilateral(s.BilateralSubmission("HOLDER", sales, **standing), **early)
    stem.submit(
        s.StemSubmission("INDIE", (s.StemRange(1, 48, supply=(s.Step(Decimal(40), Decimal(20)),)),), **standing),
        **early,
    )
    stem.submit(
        s.StemSubmission("RETAIL", (s.StemRange(1, 48, demand=(s.Step(Decimal(100), Decimal(90)),)),), **standing),
        **early,
    )
    for code, (ramp, pairs) in OFFERS.items():
        ranges = (
            s.BalancingRange(
                1, 48, Decimal(ramp), tuple(s.Tranche(Decimal(price), Decimal(mw)) for price, mw in pairs)
            ),
        )
        balancing.submit(s.BalancingSubmission(code, ranges, **standing), **early)
    bands = s.LfasRange(
        1, 48, (s.Band(Decimal(15), Decimal(85)),), (s.Band(Decimal(5), Decimal(85)),), Decimal(50), Decimal(50)
    )
    lfas.submit(s.LfasSubmission("PORTFOLIO", (bands,), **standing), **early)
    prices = dict.fromkeys(["peak_price", "off_peak_price", "extra_peak_price", "extra_off_peak_price"], Decimal(100))
    terms = Terms(**prices, relevant_demand_mw=Decimal(20), calculated_mwh=Decimal(2))
    programmes.set_terms("DSP", terms, DAYS[0], **market.SET_UP)


def hold_auctions(days):
    """On time, as a late one is suspended."""
    for day in days:
        stem.decide_next(at=market.at("11:00", day - timedelta(days=1)))


def build():
    market.build()
    trade()
    services.record_contract("RETAIL", Decimal(40), Decimal(9600), *DAYS, at=market.NOW, by=None)
    for day in DAYS:
        market.forecast(366, 40, 20, 20, day=day, when=market.at("08:30"))
    hold_auctions([*DAYS, date(2025, 2, 1)])
    for day in DAYS:
        market.steady(OUTPUT_MW, day=day, when=ENDED)
    timetable.catch_up(ENDED)
    for day in DAYS:
        balancing.finalise_day(day, **ACT)
    clock.set_to(ENDED, by=None)


def build_issued():
    snapshots.build_once(build)
    services.settle_month(MONTH, **ACT)


def correct_load():
    """LOAD took 10 MWh more in one interval, and so the Notional Wholesale Meter took 10 less."""
    facilities.record_readings(DAYS[0], {"LOAD": {"metered_mwh": {1: Decimal(-135)}}}, **ACT)


def statement_of(participant):
    return selectors.statements().filter(participant=participant).first()
