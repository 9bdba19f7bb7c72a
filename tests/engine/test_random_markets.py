"""What must hold in any market: three regions in a loop, one leg a market link, with awkward units."""

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.core.products import Direction, Service, UnitKind
from apps.dispatch.engine.inputs import FastStartProfile, FastStartState, Sense, UnitInput
from apps.dispatch.engine.solve import dispatch
from tests.engine import builders as build

seeded = settings(derandomize=True, max_examples=60, deadline=None, database=None)
REGIONS = "ABC"
SIDES = {
    UnitKind.GENERATOR: [Direction.GEN],
    UnitKind.LOAD: [Direction.LOAD],
    UnitKind.BIDIRECTIONAL: [Direction.GEN, Direction.LOAD],
}
tens = st.integers(0, 15).map(lambda n: n * 10)
bands = st.lists(st.tuples(st.sampled_from([-1000, -50, 0, 30, 31, 300, 9000]), tens), min_size=1, max_size=3)
rates = st.sampled_from([1000, 1000, 10, 0])
profiles = st.builds(FastStartProfile, tens, *[st.integers(0, 8)] * 4)
states = st.builds(FastStartState, st.integers(0, 4), st.integers(0, 8))


@st.composite
def offers(draw, side=Direction.GEN):
    avail = draw(st.none() | tens)
    return build.offer(*sorted(draw(bands)), side=side, avail=avail, up=draw(rates), down=draw(rates))


@st.composite
def units(draw, duid, fast_start):
    kind = draw(st.sampled_from(list(SIDES)))
    trapezium = sorted(draw(st.lists(tens, min_size=4, max_size=4)))
    return UnitInput(
        duid,
        draw(st.sampled_from(REGIONS)),
        kind,
        initial_mw=draw(tens) - (70 if kind is UnitKind.BIDIRECTIONAL else 0),
        energy=tuple(draw(offers(side)) for side in SIDES[kind]),
        fcas=(build.fcas(Service.RAISE6SEC, 5, draw(tens), trapezium),),
        fast_start=draw(st.none() | profiles) if fast_start and kind is UnitKind.GENERATOR else None,
        fast_start_state=draw(states),
    )


@st.composite
def markets(draw, fast_start=True):
    fleet = [draw(units(f"U{number}", fast_start)) for number in range(draw(st.integers(0, 8)))]
    link = build.market_link(draw(offers()), draw(offers()))
    lines = [
        build.line("A", "B", build.LOSSY, draw(tens)),
        build.line("B", "C", build.LOSSY),
        build.line("C", "A", build.LOSSY, link=link),
    ]
    constraints = [
        build.limit({"U0": 1, "U1": -0.5}, draw(tens), draw(st.sampled_from(list(Sense)))),
        build.requirement(Service.RAISE6SEC, draw(tens) / 10, REGIONS),
    ]
    return build.market({name: draw(tens) for name in REGIONS}, *fleet, lines=lines, constraints=constraints)


def true_losses(flow_mw):
    return 0.02 * abs(flow_mw) + 0.08 * max(abs(flow_mw) - 100, 0)


@seeded
@given(markets())
def test_energy_balances_with_true_losses(market):
    result = dispatch(market)
    broken = build.broken(result)
    for each in result.interconnectors.values():
        assert each.losses_mw == pytest.approx(true_losses(each.flow_mw), abs=1e-4)
    supply = sum(
        mw * (-1 if unit.kind is UnitKind.LOAD else 1)
        for unit, mw in zip(market.units, build.targets(result).values(), strict=True)
    )
    unserved = sum(broken.get(("energy_deficit", r), 0) - broken.get(("energy_surplus", r), 0) for r in REGIONS)
    losses = sum(each.losses_mw for each in result.interconnectors.values())
    assert supply + unserved == pytest.approx(sum(r.demand_mw for r in market.regions) + losses, abs=1e-3)


@seeded
@given(markets(fast_start=False))
def test_a_limit_holds_or_its_violation_is_reported(market):
    result = dispatch(market)
    broken = build.broken(result)
    for unit in market.units:
        if unit.kind is UnitKind.BIDIRECTIONAL:
            continue
        offer, target = unit.energy[0], build.targets(result)[unit.duid]
        move = target - unit.initial_mw
        excesses = {
            "availability": target - offer.max_avail_mw,
            "offer": target - sum(offer.band_mw),
            "ramp": max(move - 5 * offer.ramp_up_mw_per_min, -move - 5 * offer.ramp_down_mw_per_min),
        }
        for kind, excess in excesses.items():
            assert broken.get((kind, unit.duid), 0) == pytest.approx(max(excess, 0), abs=1e-4)


@seeded
@given(markets(fast_start=False), st.sampled_from(REGIONS))
def test_the_price_is_the_cost_of_a_little_more_demand(market, name):
    def cost_with(extra_mw):
        regions = tuple(
            msgspec.structs.replace(region, demand_mw=region.demand_mw + extra_mw * (region.id == name))
            for region in market.regions
        )
        return dispatch(msgspec.structs.replace(market, regions=regions)).cost

    result = dispatch(market)
    slope = (cost_with(0.01) - result.cost) / 0.01
    # Where two distant dispatches cost the same, more demand may favour the one that was not chosen.
    assert slope <= build.raw_price(result, name) + 0.02
    if not any(len(unit.energy) > 1 for unit in market.units) and all(
        build.raw_price(result, region) > 0 for region in REGIONS
    ):
        assert slope == pytest.approx(build.raw_price(result, name), abs=0.02)


@settings(seeded, max_examples=15)
@given(markets())
def test_the_same_input_gives_the_same_result(market):
    assert dispatch(market) == dispatch(market)
