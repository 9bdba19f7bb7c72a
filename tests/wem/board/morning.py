"""The first trading day, run through the services to 09:00. Two intervals are priced.

The merit order is WIND's 20 MW at -$40, the portfolio's 200 at $30, DUAL's 100 at $45.45 / 0.9 = $50.50, and 150 at
$61.23 from the portfolio and ALONE. A load of 250 MW falls in DUAL's step.
"""

from decimal import Decimal

from apps.core import clock
from apps.wem import timetable
from apps.wem.balancing import services as balancing
from apps.wem.lfas import services as lfas
from apps.wem.programmes import services as programmes
from apps.wem.rules import submissions as records
from apps.wem.rules.programmes.terms import Terms
from apps.wem.rules.standing import OutageKind
from apps.wem.stem import services as stem
from tests.wem import market
from tests.wem.market import DAY, NOW, at

D = Decimal
MADE = {"at": at("13:00"), "by": None}
OFFERS = {
    "PORTFOLIO": (15, [("30", 200), ("61.23", 100)]),
    "ALONE": (5, [("61.23", 50)]),
    "DUAL": (10, [("45.45", 100)]),
    "WIND": (10, [("-40", 20)]),
}
OUTPUT_MW = {"COAL": 200, "GAS": 0, "ALONE": 0, "DUAL": 30, "WIND": 20, "LOAD": -200, "SMELTER": -10}


def run_to(when):
    clock.set_to(when, by=None)
    timetable.catch_up(when)


def hold_the_stem():
    selling = records.StemRange(1, 48, supply=(records.Step(D("41.37"), D("12.5")),))
    buying = records.StemRange(1, 48, demand=(records.Step(D("93.21"), D(10)),))
    for participant, curve in {"INDIE": selling, "RETAIL": buying}.items():
        stem.submit(records.StemSubmission(participant, (curve,), trading_date=DAY), at=NOW, by=None)
    run_to(at("10:50"))


def submit():
    for code, (ramp, pairs) in OFFERS.items():
        offer = records.BalancingRange(1, 48, D(ramp), tuple(records.Tranche(D(price), D(mw)) for price, mw in pairs))
        balancing.submit(records.BalancingSubmission(code, (offer,), trading_date=DAY), **MADE)
    bands = records.LfasRange(1, 48, up=(records.Band(D("12.34"), D(30)),), down=(records.Band(D(7), D(20)),))
    lfas.submit(records.LfasSubmission("DUAL", (bands,), trading_date=DAY), **MADE)
    terms = Terms(D("211.11"), D("212.12"), D("1313.13"), D("1414.14"), relevant_demand_mw=D(20))
    programmes.set_terms("DSP", terms, DAY, **MADE)


def build():
    market.build()
    market.forecast(load=250, wind=20, lfas_up=25, lfas_down=25)
    market.outage("GAS", 40, first=2, last=3, kind=OutageKind.PLANNED)
    market.outage("ALONE", "7.5", first=3, last=4)
    hold_the_stem()
    submit()
    for when in (at("17:00"), at("07:30", DAY), at("08:00", DAY), at("08:30", DAY)):
        run_to(when)
    market.steady(OUTPUT_MW, numbers=[1, 2], when=at("09:00", DAY))
    run_to(at("09:00", DAY))
