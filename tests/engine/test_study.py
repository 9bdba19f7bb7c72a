import pytest
from msgspec.structs import replace

from apps.core.errors import Invalid
from apps.core.products import Direction, Service
from apps.dispatch.engine.applying import apply_changes
from apps.dispatch.engine.changes import (
    AddDemand,
    MoveBand,
    SetAvailability,
    SetConstraintLimit,
    SetFlowLimits,
    TripUnit,
)
from apps.dispatch.engine.explanations import Hold, Reason
from apps.dispatch.engine.inputs import FastStartProfile, Storage
from apps.dispatch.engine.study import Study
from tests.engine import builders as build
from tests.engine.builders import CAP, fcas, generator, limit, line, load, market, price, requirement, targets

RAISE = Service.RAISE6SEC
DEAR = generator("DEAR", (80, 500))


def shares(given, region="A", service=Service.ENERGY):
    setters = Study(given).explain_price(region, service).setters
    return {(each.subject, each.service, each.price): round(each.share, 6) for each in setters}


def test_a_distant_setter_also_covers_the_losses():
    given = market({"A": 0, "B": 50}, DEAR, lines=[line(losses=build.LOSSY)])
    assert shares(given, "B") == {("DEAR", Service.ENERGY, 80): 1.02}


def test_tied_bands_share_the_next_mw_by_size():
    given = market(40, generator("BIG", (50, 75)), generator("SMALL", (50, 25)))
    assert shares(given) == {("BIG", Service.ENERGY, 50): 0.75, ("SMALL", Service.ENERGY, 50): 0.25}


def test_at_a_band_edge_the_next_band_sets_the_price():
    (setter,) = Study(market(10, generator("G", (20, 10), (35, 10)))).explain_price("A").setters
    assert (setter.band, setter.price, setter.share) == (2, 35, 1)


def test_a_load_sets_the_price_by_taking_less():
    assert shares(market(10, generator("G", (20, 30)), load("PUMP", (60, 50)))) == {("PUMP", Service.ENERGY, 60): 1}


def test_an_fcas_price_includes_the_energy_given_up():
    coal = generator("COAL", (20, 100), initial=50, fcas=(fcas(RAISE, 3, 50, (0, 0, 50, 100)),))
    given = market(150, coal, DEAR, constraints=[requirement(RAISE, 10)])
    expected = {("COAL", RAISE, 3): 1, ("COAL", Service.ENERGY, 20): -1, ("DEAR", Service.ENERGY, 80): 1}
    assert shares(given, service=RAISE) == expected


def test_a_shortfall_is_explained_by_its_penalty():
    explanation = Study(market(600, DEAR)).explain_price("A")
    assert (explanation.price, explanation.marginal_price) == (CAP, 150 * CAP)
    assert [(each.violation, each.band, each.share) for each in explanation.setters] == [("energy_deficit", 0, 1)]


def test_an_over_constrained_price_is_explained_from_the_rerun():
    assert shares(market(100, DEAR, constraints=[limit({"DEAR": 1}, 60)])) == {("DEAR", Service.ENERGY, 80): 1}


def test_an_intervention_price_is_explained_from_the_pricing_run():
    directed = market(50, DEAR, generator("G", (20, 30), (95, 30), fixed=50))
    given = replace(directed, pricing_case=market(50, generator("G", (20, 30), (95, 30))))
    assert shares(given) == {("G", Service.ENERGY, 95): 1}


@pytest.mark.parametrize(
    ("unit", "reason"),
    [
        (generator("U", (20, 10), (50, 500)), Reason(Hold.MARGINAL, price=50, band=2)),
        (generator("U", (20, 10), (90, 10)), Reason(Hold.PRICE, price=90, band=2)),
        (generator("U", (20, 50), avail=30), Reason(Hold.AVAILABILITY, mw=30)),
        (generator("U", (20, 50), avail=70), Reason(Hold.AVAILABILITY, mw=50)),
        (generator("U", (20, 50), forecast_mw=12), Reason(Hold.FORECAST, mw=12)),
        (generator("U", (20, 50), initial=10, up=2), Reason(Hold.RAMP_UP, mw=20)),
        (generator("U", (90, 50), initial=40, down=2), Reason(Hold.RAMP_DOWN, mw=30)),
        (generator("U", (90, 50), fixed=25), Reason(Hold.FIXED_LOAD, mw=25)),
        (generator("U", (20, 50), fast_start=FastStartProfile(20, 10, 5, 5, 5)), Reason(Hold.FAST_START, mw=0)),
        (
            generator("U", (20, 50), initial=20, fcas=(fcas(RAISE, 1, 5, (0, 0, 30, 35)),)),
            Reason(Hold.FCAS, mw=35, service=RAISE),
        ),
        (build.battery((20, 50), (5, 50), storage=Storage(2, 10)), Reason(Hold.STORAGE, mw=24)),
        (generator("U"), Reason(Hold.NO_OFFER)),
    ],
)
def test_a_target_is_explained_by_what_held_it(unit, reason):
    assert Study(market(100, unit, DEAR)).explain_target(unit.duid).reasons == (reason,)


def test_a_constraint_explains_a_target_with_its_effect_on_the_local_price():
    given = market(100, generator("U", (20, 90)), DEAR, constraints=[limit({"U": 2}, 60)])
    explanation = Study(given).explain_target("U")
    assert explanation.target_mw == 30
    assert explanation.reasons[0] == Reason(Hold.CONSTRAINT, mw=60, price=-60, constraint="LIMIT")


TWO_REGIONS = market(
    {"A": 20, "B": 100},
    generator("CHEAP", (20, 100), (30, 100)),
    generator("DEAR", (80, 500), region="B"),
    lines=[line()],
    constraints=[limit({"CHEAP": 1}, 180)],
)


@pytest.mark.parametrize(
    ("change", "cheap_mw", "price_in_b"),
    [
        (AddDemand("B", -30), 90, 20),
        (TripUnit("CHEAP"), 0, 80),
        (MoveBand("CHEAP", 2, price=90), 100, 80),
        (MoveBand("CHEAP", 1, mw=150), 120, 20),
        (SetAvailability("CHEAP", 70), 70, 80),
        (SetConstraintLimit("LIMIT", 45), 45, 80),
        (SetFlowLimits("A-B", max_mw=10), 30, 80),
        (SetFlowLimits("A-B", max_mw=5000), 120, 30),
    ],
)
def test_a_what_if_moves_the_dispatch_and_leaves_the_study_alone(change, cheap_mw, price_in_b):
    study = Study(TWO_REGIONS)
    result = study.what_if([change])
    assert (targets(result)["CHEAP"], price(result, "B")) == (cheap_mw, price_in_b)
    assert targets(study.what_if([AddDemand("A", 1)])) == {"CHEAP": 121, "DEAR": 0}
    assert [(each.subject, each.price) for each in study.explain_price("B").setters] == [("CHEAP", 30)]


def test_a_what_if_changes_both_runs_of_an_intervention():
    given = replace(TWO_REGIONS, pricing_case=replace(TWO_REGIONS, constraints=()))
    result = Study(given).what_if([SetConstraintLimit("LIMIT", 45), AddDemand("B", -30)])
    assert (targets(result)["CHEAP"], targets(result.pricing_run)["CHEAP"], price(result)) == (45, 90, 20)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        (AddDemand("Z", 1), "region"),
        (AddDemand("A", float("nan")), "mw"),
        (TripUnit("NOBODY"), "duid"),
        (MoveBand("CHEAP", 3, price=1), "band"),
        (MoveBand("CHEAP", 1), "price"),
        (MoveBand("CHEAP", 1, mw=-1), "mw"),
        (SetAvailability("CHEAP", 1, RAISE), "service"),
        (SetAvailability("CHEAP", 1, direction=Direction.LOAD), "direction"),
        (SetConstraintLimit("NONE", 1), "constraint"),
        (SetConstraintLimit("LIMIT", float("inf")), "rhs"),
        (SetFlowLimits("B-A", max_mw=1), "interconnector"),
        (SetFlowLimits("A-B", min_mw=300), "min_mw"),
    ],
)
def test_an_impossible_change_is_refused_at_its_field(change, field):
    with pytest.raises(Invalid) as refusal:
        apply_changes(TWO_REGIONS, [AddDemand("A", 1), change])
    assert [problem.source for problem in refusal.value.problems] == [f"changes.1.{field}"]
