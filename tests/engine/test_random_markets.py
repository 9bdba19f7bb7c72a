"""What must hold in any market: three regions in a loop, one leg a market link, with awkward units."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.core.products import Direction, Service, UnitKind
from apps.dispatch.engine.applying import apply_changes
from apps.dispatch.engine.changes import (
    AddDemand,
    MoveBand,
    SetAvailability,
    SetConstraintLimit,
    SetFlowLimits,
    TripUnit,
)
from apps.dispatch.engine.inputs import FastStartProfile, FastStartState, Sense, UnitInput
from apps.dispatch.engine.solve import dispatch
from apps.dispatch.engine.study import Study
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
    for line in market.interconnectors:
        beyond_mw = abs(result.interconnectors[line.id].flow_mw) - line.max_mw
        assert broken.get(("interconnector", line.id), 0) == pytest.approx(max(beyond_mw, 0), abs=1e-4)
    for unit in market.units:
        fcas_mw = build.targets(result, Service.RAISE6SEC)[unit.duid]
        assert fcas_mw <= unit.fcas[0].max_avail_mw + 1e-4
        if unit.kind is UnitKind.BIDIRECTIONAL:
            net_mw = build.targets(result)[unit.duid]
            beyond_mw = abs(net_mw) - unit.energy[net_mw < 0].max_avail_mw
            assert broken.get(("availability", unit.duid), 0) == pytest.approx(max(beyond_mw, 0), abs=1e-4)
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


def assert_is_the_slope(price, cost_with):
    """The price is the slope of cost just above the dispatch, or at a fork, of the branch that was taken."""
    cost = cost_with(0)
    slope = (cost_with(0.01) - cost) / 0.01
    if slope != pytest.approx(price, abs=0.02):
        # Two distant dispatches cost the same, and more demand favours the other. Cost then bends downwards.
        assert slope < price <= (cost - cost_with(-0.01)) / 0.01 + 0.02


@seeded
@given(markets(fast_start=False), st.sampled_from(REGIONS))
def test_the_price_is_the_cost_of_a_little_more_demand(market, name):
    price = build.raw_price(dispatch(market), name)
    assert_is_the_slope(price, lambda mw: dispatch(apply_changes(market, [AddDemand(name, mw)])).cost)


@seeded
@given(markets(fast_start=False))
def test_the_fcas_price_is_the_cost_of_a_little_more_requirement(market):
    need = market.constraints[1]
    market = apply_changes(market, [SetConstraintLimit(need.id, need.rhs + 0.37)])

    def cost_with(mw):
        return dispatch(apply_changes(market, [SetConstraintLimit(need.id, need.rhs + 0.37 + mw)])).cost

    assert_is_the_slope(build.raw_price(dispatch(market), "A", Service.RAISE6SEC), cost_with)


@seeded
@given(markets(), st.sampled_from(REGIONS), st.sampled_from([Service.ENERGY, Service.RAISE6SEC]))
def test_the_setters_costs_add_up_to_the_price(market, region, service):
    explanation = Study(market).explain_price(region, service)
    assert sum(each.cost for each in explanation.setters) == pytest.approx(explanation.marginal_price, abs=1e-3)


@st.composite
def changes(draw, market):
    choices = [
        st.builds(AddDemand, st.sampled_from(REGIONS), tens),
        st.builds(SetConstraintLimit, st.sampled_from([each.id for each in market.constraints]), tens),
        st.builds(SetFlowLimits, st.sampled_from(["A-B", "C-A"]), max_mw=tens),
    ]
    duids = [unit.duid for unit in market.units]
    if duids:
        choices += [
            st.builds(MoveBand, st.sampled_from(duids), st.just(1), st.sampled_from([-60, 30, 500]), tens),
            st.builds(
                SetAvailability, st.sampled_from(duids), tens, st.sampled_from([Service.ENERGY, Service.RAISE6SEC])
            ),
        ]
    trips = st.lists(st.builds(TripUnit, st.sampled_from(duids)), max_size=1) if duids else st.just([])
    return draw(st.lists(st.one_of(choices), min_size=1, max_size=3)) + draw(trips)


@seeded
@given(markets(fast_start=False), st.data())
def test_a_what_if_costs_the_same_as_a_fresh_dispatch_and_is_repeatable(market, data):
    study = Study(market)
    first, second = data.draw(changes(market)), data.draw(changes(market))
    result = study.what_if(first)
    assert result.cost == pytest.approx(dispatch(apply_changes(market, first)).cost, abs=1e-3)
    study.what_if(second)
    assert study.what_if(first) == result


@settings(seeded, max_examples=15)
@given(markets())
def test_the_same_input_gives_the_same_result(market):
    assert dispatch(market) == dispatch(market)
