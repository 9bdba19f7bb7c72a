"""What must hold in any market."""

from decimal import Decimal
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.core.products import FCAS
from apps.metering.rules.energy import Purpose
from apps.settlements.rules.amounts import inputs, settling, tracing
from apps.settlements.rules.amounts.day import Day
from apps.settlements.rules.amounts.fcas_costs import DELAYED
from apps.settlements.rules.amounts.inputs import Role, Span
from apps.settlements.rules.amounts.rounding import pools, total, week_lines
from apps.settlements.rules.amounts.runs import Enabled, Requirement, Transfer
from apps.settlements.rules.factors import ContributionFactors
from apps.settlements.rules.lines import Kind
from apps.settlements.rules.reallocation import DayOfReallocation
from tests.amounts.days import day_input, interval, outcome, packed, point

REGIONS, NAMES = ["A", "B", "C"], ["P", "Q", "R", "S"]
seeded = settings(max_examples=25, derandomize=True, deadline=None, database=None)


def some(random, items):
    return random.sample(list(items), random.randint(0, len(items)))


def random_points(random):
    def energy():
        return {side: random.choice([0, round(random.uniform(0, 90), 6)]) for side in ("takes", "sends")}

    points = [point(Purpose.BOUNDARY, region, local_area=region, **energy()) for region in some(random, REGIONS)]
    points.append(point(Purpose.CROSS_BOUNDARY, local_area="A", adjacent_area="B", dlf=1.02, **energy()))
    for region in random.choices(REGIONS, k=random.randint(0, 12)):
        factors = {name: round(random.uniform(0.8, 1.2), 4) for name in ("tlf", "load_tlf", "dlf")}
        site = {"local_area": random.choice([None, region]), "role": random.choice(list(Role))}
        points.append(point(random.choice(NAMES), region, **site, **factors, **energy()))
    return points


def random_interval(random, period):
    requirements = []
    for service in some(random, FCAS):
        counted = [service, *(regulation for regulation, delayed in DELAYED.items() if delayed == service)]
        for regions in (REGIONS, some(random, REGIONS)):
            prices = dict.fromkeys(regions, random.uniform(0.01, 50))
            requirements.append(Requirement(f"F{len(requirements)}", dict.fromkeys(counted, prices)))
    flows = [(ends, random.uniform(-900, 900), random.uniform(0, 30)) for ends in ("AB", "BA", "BC")]
    return interval(
        {region: round(random.choice([-1000, 17_500, random.uniform(-50, 300)]), 5) for region in REGIONS},
        {region: {service: round(random.uniform(0, 99), 5) for service in FCAS} for region in REGIONS},
        period,
        enabled=tuple(
            Enabled(name, name, random.choice(REGIONS), {each: random.uniform(0, 80) for each in some(random, FCAS)})
            for name in some(random, NAMES)
        ),
        transfers=tuple(Transfer(ends, *ends, mw, mw + lost, mw - lost) for ends, mw, lost in flows),
        requirements=tuple(requirements),
        needed_regulation={each: {region: random.choice([0.0, 0.3, 1.0]) for region in REGIONS} for each in DELAYED},
    )


def random_market(seed):
    random = Random(seed)

    def shares(keys):
        return {key: Decimal(random.randint(0, 99)) / 1000 for key in some(random, keys)}

    return day_input(
        random_points(random),
        *(random_interval(random, period) for period in (1, 150, 288)),
        providers=tuple(Span(region, "GRID", random.choice([1, 200])) for region in some(random, REGIONS)),
        fees=(Span("fee_on_consumed", "0.517"), Span("fee_on_sent_out", "0.333", 100)),
        suspensions=tuple(Span(name, first_period=150) for name in some(random, NAMES[:2])),
        reallocations=(DayOfReallocation(1, "P", "Q", "B", (Decimal(random.randint(1, 9999)) / 1000,) * 288),),
        factors=ContributionFactors({region: shares(NAMES) for region in REGIONS}, shares(REGIONS)),
    )


markets = st.integers(0, 2**32).map(random_market)


@seeded
@given(st.lists(markets, min_size=1, max_size=3))
def test_a_week_sums_to_zero_to_the_cent_and_so_does_each_pool(days):
    lines = week_lines(line for day in days for line in outcome(day).lines)
    assert all(line.amount == round(line.amount, 2) for line in lines)
    assert total(lines) == 0
    assert {total(pool) for pool in pools(lines).values()} == {0}


@seeded
@given(markets)
def test_each_cost_is_recovered_exactly_once(market):
    bought = sum(
        mw * each.prices[unit.region][service] / 12
        for each in market.intervals
        for unit in each.run.enabled
        for service, mw in unit.mw.items()
    )
    charges = [line for line in outcome(market).lines if line.kind == Kind.FCAS_RECOVERY]
    assert float(total(charges)) == pytest.approx(-bought, abs=1e-4)
    assert all(line.amount <= 0 for line in charges)


@seeded
@given(markets)
def test_an_areas_points_account_for_all_that_crossed_its_boundary(market):
    day = Day(market)
    for name, area in day.energy.areas.items():
        rows = [row for row, each in enumerate(day.points) if each.local_area == name]
        settled = (day.energy.ace + day.energy.asoe)[rows].sum(axis=0)
        is_shared = area.is_measured & (area.admela != 0)
        assert settled[is_shared] == pytest.approx((area.tme - area.ddme)[is_shared])


@settings(seeded, max_examples=8)
@given(st.integers(0, 2**32))
def test_a_rerun_from_the_stored_input_changes_nothing(seed):
    first = settling.settle(inputs.encode(random_market(seed)))
    assert settling.settle(inputs.encode(inputs.unpack_input(first.input))) == first
    assert settling.settle(inputs.encode(random_market(seed))) == first


@settings(seeded, max_examples=6)
@given(markets, st.sampled_from([*NAMES, "GRID"]))
def test_steps_add_up_to_their_interval_and_intervals_to_their_day(market, name):
    stored, choice = packed(market), tracing.Choice(name)
    workings = [each for period in (1, 150, 288) for each in tracing.workings(stored, choice, period)]
    for row, steps in workings:
        assert sum(step.amount or 0 for step in steps) == pytest.approx(float(row.amount), abs=1e-5)
    own = total(line for line in outcome(market).lines if line.participant == name)
    assert float(sum(row.amount for row, _ in workings)) == pytest.approx(float(own), abs=1e-3)
