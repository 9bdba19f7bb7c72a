"""Central dispatch of one interval (NER 3.8.1, 3.8.21). docs/dispatch.md gives the formulation."""

from typing import NamedTuple

import pulp
from msgspec.structs import replace

from apps.dispatch.engine.collector import collector_paused
from apps.dispatch.engine.errors import DispatchFailed
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.over_constrained import is_over_constrained, relax, violated_constraints
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.engine.run import Run
from apps.dispatch.engine.shortcuts import EXACT, Shortcuts

__all__ = ["DispatchFailed", "Outcome", "dispatch", "solve"]


class Outcome(NamedTuple):
    """A result and the runs behind it. Unless there is an intervention or a rerun, they are all one run."""

    result: DispatchResult
    physical: Run
    without_intervention: Run
    price_setting: Run


@collector_paused()
def dispatch(given: DispatchInput) -> DispatchResult:
    """Targets, flows and prices for one interval. Raises `DispatchFailed` if there is no optimum."""
    return solve(given).result


def solve(given: DispatchInput, like: Outcome | None = None, shortcuts: Shortcuts = EXACT) -> Outcome:
    """Dispatch, and keep the runs. The outcome of a similar input gives them a head start."""
    try:
        if given.pricing_case is None:
            return _solve_with_rerun(given, like.physical if like else None, shortcuts)
        physical = Run.of(given, like.physical if like else None, shortcuts)
        pricing = _solve_with_rerun(given.pricing_case, like.without_intervention if like else None, shortcuts)
    except pulp.PulpError as error:
        raise DispatchFailed(f"a number in the input is not finite: {error}") from error
    result = replace(_with_prices_of(pricing.result, physical.result), pricing_run=pricing.result)
    return pricing._replace(result=result, physical=physical)


def _solve_with_rerun(given: DispatchInput, like: Run | None, shortcuts: Shortcuts) -> Outcome:
    run = Run.of(given, like, shortcuts)
    if is_over_constrained(given, run.result):
        rerun = Run.of(relax(given, run.result), run, run.formulation.shortcuts)
        if not is_over_constrained(given, rerun.result):
            priced = replace(rerun.result, relaxed_constraints=violated_constraints(run.result))
            return Outcome(_with_prices_of(priced, run.result), run, run, rerun)
    return Outcome(run.result, run, run, run)


def _with_prices_of(pricing: DispatchResult, physical: DispatchResult) -> DispatchResult:
    """One run's targets and raw prices, with the prices that another sets (NER 3.9.3(b))."""
    if pricing.regions.keys() != physical.regions.keys():
        raise DispatchFailed("the pricing case has different regions")
    return replace(
        physical,
        regions={name: replace(each, prices=pricing.regions[name].prices) for name, each in physical.regions.items()},
        relaxed_constraints=pricing.relaxed_constraints,
        proven_optimal=physical.proven_optimal and pricing.proven_optimal,
    )
