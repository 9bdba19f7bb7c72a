"""The quick ways to an optimum find the same cost as the slow ones."""

from itertools import product

import pulp
import pytest
from hypothesis import given, settings

from apps.dispatch.engine import margin, moves
from apps.dispatch.engine.formulation import formulate
from apps.dispatch.engine.search import Search
from apps.dispatch.engine.solve import dispatch
from apps.dispatch.engine.solver import Solver
from tests.engine import builders as build
from tests.engine.test_random_markets import markets, seeded


@pytest.fixture(autouse=True, scope="module")
def on_the_margin_at_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(margin, "STEADY_SOLVES", 1)
        yield


def cost_of_every_combination(market):
    formulation = formulate(market)
    solver, choices = Solver(formulation.model), formulation.choices()
    for pieces in product(*(choice.pieces for choice in choices)):
        spans = zip(choices, (range(piece, piece + 1) for piece in pieces), strict=True)
        solver.shut({column for choice, span in spans for column in choice.columns_outside(span)})
        if solution := solver.solve():
            yield solution.cost


@settings(seeded, max_examples=15)
@given(markets(fast_start=False))
def test_the_search_finds_the_cheapest_of_all_combinations(market):
    assert dispatch(market).cost == pytest.approx(min(cost_of_every_combination(market)), abs=1e-3)


@settings(seeded, max_examples=10)
@given(markets(fast_start=False))
def test_a_poor_guess_does_not_change_the_cost(market):
    formulation = formulate(market)
    solver, choices = Solver(formulation.model), formulation.choices()
    solver.shut({column for choice in choices for column in choice.columns_outside(choice.pieces[:1])})
    guess = solver.solve()
    found = Search(solver, choices, formulation.always_moving()).best(guess=guess)
    assert found.cost == pytest.approx(dispatch(market).cost, abs=1e-3)


@pytest.mark.parametrize("rounds", [1, 100])
def test_the_search_reaches_bands_far_from_the_first_solution(monkeypatch, rounds):
    monkeypatch.setattr(moves, "MAX_ROUNDS", rounds)
    # Each region's bands run from -$100 up in steps of 2 MW and $0.50. B's are $3 dearer.
    units = [
        build.generator(f"{region}{step}", (lowest + step / 2, 2), region=region)
        for region, lowest in (("A", -100), ("B", -97))
        for step in range(150)
    ]
    market = build.market({"A": 120, "B": 120}, *units, lines=[build.line(losses=build.LOSSY)])
    assert dispatch(market).cost == pytest.approx(min(cost_of_every_combination(market)), abs=1e-3)


def test_pulp_solves_the_problem_to_the_same_cost():
    units = build.generator("CHEAP", (20, 100), avail=60), build.generator("DEAR", (80, 100))
    problem = formulate(build.market(100, *units)).model.problem()
    problem.solve(pulp.HiGHS(msg=False))
    assert problem.objective.value() == pytest.approx(60 * 20 + 40 * 80)
