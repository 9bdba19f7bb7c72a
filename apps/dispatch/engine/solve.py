"""One run of central dispatch (NER 3.8.1, 3.8.21). docs/dispatch.md gives the formulation."""

import pulp

from apps.dispatch.engine import fast_start, report
from apps.dispatch.engine.errors import DispatchFailed
from apps.dispatch.engine.formulation import Formulation, formulate
from apps.dispatch.engine.inputs import DispatchInput, FastStartState
from apps.dispatch.engine.pricing import marginal_prices
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.engine.search import Search
from apps.dispatch.engine.solver import Solution, Solver
from apps.dispatch.engine.ties import share_ties

__all__ = ["DispatchFailed", "dispatch"]


def dispatch(given: DispatchInput) -> DispatchResult:
    """Targets, flows and prices for one interval. Raises `DispatchFailed` if there is no optimum."""
    try:
        return _dispatch(given)
    except pulp.PulpError as error:
        raise DispatchFailed(f"a number in the input is not finite: {error}") from error


def _dispatch(given: DispatchInput) -> DispatchResult:
    formulation = formulate(given)
    search = Search(Solver(formulation.model), formulation.choices())
    optimum = search.best()
    with formulation.model.deferring():
        states = _commit_fast_start_units(formulation, optimum)
    if formulation.model.enforce_broken_limits(optimum.values):
        optimum = search.best()
    marginal = marginal_prices(formulation, search, optimum)
    solution = share_ties(formulation, search, optimum)
    flows = report.interconnector_results(formulation, solution)
    constraints = report.constraint_results(formulation, solution, marginal)
    return DispatchResult(
        interval_end=given.interval_end,
        cost=optimum.cost,
        regions=report.region_results(formulation, solution, marginal, flows),
        units=report.unit_results(formulation, solution, states, constraints),
        interconnectors=flows,
        constraints=constraints,
        violations=report.violations(formulation, solution),
        proven_optimal=search.proven,
    )


def _commit_fast_start_units(formulation: Formulation, first_pass: Solution) -> dict[str, FastStartState]:
    """Move each fast-start unit along its profile, and add the limits of the state that it ends in."""
    given = formulation.given
    states = {}
    for duid, unit in formulation.units.items():
        if profile := fast_start.profile_of(unit):
            wanted = abs(first_pass.value(unit.target)) > given.fast_start_threshold_mw
            end = fast_start.advance(profile, unit.given.fast_start_state, wanted, given.interval_minutes)
            fast_start.add_profile(formulation.model, unit, profile, end, given.interval_minutes)
            states[duid] = end
    return states
