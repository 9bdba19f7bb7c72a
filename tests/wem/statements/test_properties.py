"""Random markets, with awkward loss factors, negative prices and participants that come and go."""

import random
from collections import Counter
from datetime import date
from decimal import Decimal

import pytest

from apps.settlements.rules.lines import Account
from apps.wem.rules import wem_time
from apps.wem.rules.facilities.register import balancing_facilities
from apps.wem.rules.facilities.settings import STARTING
from apps.wem.rules.results import DemandPayment, LfasResult, LfasSide, Position, StemResult
from apps.wem.rules.standing import PORTFOLIO, Facility, PriceLimits, Readings
from apps.wem.rules.standing import Kind as FacilityKind
from apps.wem.rules.statements import lines, metering, month, week
from apps.wem.rules.statements.inputs import Contract, DayInput
from apps.wem.rules.statements.kinds import FEES, POOLS, Kind
from apps.wem.rules.submissions import BalancingRange, Tranche
from apps.wem.statements.postings import run_legs

INTERVALS = range(48)


class Dice(random.Random):
    def decimal(self, low, high, places=3):
        return Decimal(self.randint(int(low * 10**places), int(high * 10**places))).scaleb(-places)

    def summing_to_zero(self, count):
        parts = [self.decimal(-90, 90) for _ in range(count - 1)]
        return [*parts, -sum(parts)]


def stem_results(dice, names):
    def positions():
        return dict(zip(names, map(Position, *(dice.summing_to_zero(len(names)) for _ in "12")), strict=True))

    return [StemResult(dice.decimal(-300, 324, 2), Decimal(0), positions()) for _ in INTERVALS]


def plant(dice, names):
    made = [
        Facility("P", "", names[0], FacilityKind.SCHEDULED_GENERATOR, Decimal(200), Decimal("0.97"), in_portfolio=True)
    ]
    for number in range(dice.randint(1, 6)):
        kind, owner = dice.choice(metering.GENERATORS + metering.LOADS), dice.choice(names)
        made.append(Facility(f"F{owner}{number}{kind}", "", owner, kind, Decimal(200), dice.decimal(0.8, 1.2, 4)))
    return {each.code: each for each in made}


def readings(dice, facility):
    sign = -1 if facility.kind in metering.LOADS else 1
    return Readings(*(tuple(sign * dice.decimal(-2, 100) for _ in INTERVALS) for _ in range(5)))


def lfas_side(dice):
    provided, backup = {PORTFOLIO: dice.decimal(0, 300)}, {PORTFOLIO: dice.decimal(0, 9)}
    return LfasSide(Decimal(0), dice.decimal(0, 50, 2), (), provided, provided, backup, dice.decimal(0, 90, 2))


def random_day(dice, day):
    names = ["HOLDER", *dice.sample("ABCDE", 3)]
    facilities = plant(dice, names)
    balancing = balancing_facilities(facilities.values())
    offers = {code: (Tranche(dice.decimal(-100, 300, 2), Decimal(200)),) for code in balancing}
    dispatched = DemandPayment(
        "DSP", names[1], wem_time.day_start(day), Decimal(1), dice.decimal(1, 99), dice.decimal(1, 99)
    )
    return DayInput(
        trading_date=day,
        holder="HOLDER",
        facilities=facilities,
        balancing_facilities=balancing,
        readings={code: readings(dice, each) for code, each in facilities.items()},
        settings=STARTING | {"cost_lr_shortfall": dice.decimal(1, 9999, 2)},
        limits=PriceLimits(Decimal(-1000), Decimal(324), Decimal(738)),
        stem=stem_results(dice, names),
        prices=[dice.decimal(-200, 324, 2) for _ in INTERVALS],
        lfas=[LfasResult(lfas_side(dice), lfas_side(dice), True) for _ in INTERVALS],
        offers={code: [BalancingRange(1, 48, Decimal(3), tranches)] * 48 for code, tranches in offers.items()},
        demand_payments=[dispatched],
        contracts=[Contract(names[2], dice.decimal(1, 250), dice.decimal(1, 99999, 2))],
    )


def check_books(workings):
    """Gives the kinds of line that arose."""
    exact = Counter()
    for working in workings:
        exact.update({(working.participant, kind): dollars for kind, dollars in working.amounts().items()})
    rounded = lines.round_lines(exact, Decimal(10))
    every = {(name, line.kind): line.amount for name, own in rounded.items() for line in own}
    for paid, recovering in POOLS:
        assert sum(amount for (_, kind), amount in every.items() if kind in paid + recovering) == 0
    assert all(abs(amount - exact[key]) <= Decimal("0.03") for key, amount in every.items())
    legs = run_legs({}, rounded)
    assert sum(leg.amount for leg in legs) == 0
    assert abs(next(leg.amount for leg in legs if leg.account == Account.GST)) <= Decimal("0.005") * len(every)
    return {kind for _, kind in every}


@pytest.mark.parametrize("seed", range(10))
def test_each_months_books_are_at_zero(seed):
    dice = Dice(seed)
    days = [random_day(dice, date(2025, 3, number)) for number in (1, 2)]
    kinds = check_books(month.settle(days, 1488))
    assert kinds >= {Kind.RECONCILIATION, Kind.TRANCHE_3, Kind.TRANCHE_2_COST, Kind.LOAD_REJECTION, *FEES}


@pytest.mark.parametrize("seed", range(10))
def test_stem_amounts_sum_to_zero(seed):
    dice = Dice(seed)
    workings = week.settle_day(date(2025, 3, 6), stem_results(dice, "ABCDEFG"))
    assert check_books(workings) == {Kind.STEM_SALES, Kind.STEM_PURCHASES}
