"""One solve of one market: both fast-start passes, its prices and its ties."""

from apps.dispatch.engine import fast_start, report
from apps.dispatch.engine.amending import amend, find_amendment
from apps.dispatch.engine.formulation import Formulation, formulate
from apps.dispatch.engine.inputs import DispatchInput, FastStartState
from apps.dispatch.engine.pricing import marginal_prices
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.engine.search import Search
from apps.dispatch.engine.solver import Solution, Solver
from apps.dispatch.engine.ties import share_ties

COST_DECIMALS = 5


class Run:
    """`optimum` has the duals, and `solution` is the same with ties shared. Once made, a run never changes."""

    def __init__(self, formulation: Formulation, solver: Solver) -> None:
        self.formulation = formulation
        self.search = Search(solver, formulation.choices(), formulation.always_moving())
        self.optimum = self.search.best()
        self._first_pass = solver.fork()
        first_pass = self._shared_for_commitment()
        with formulation.model.deferring():
            states = _commit_fast_start_units(formulation, first_pass)
        if formulation.model.enforce_broken_limits(self.optimum.value_array):
            self.optimum = self.search.best()
        self.marginal = marginal_prices(formulation, self.search, self.optimum)
        sharing = self.search.fork()
        self.solution = share_ties(formulation, sharing, self.optimum)
        self.result = self._report(formulation._replace(model=sharing.solver.model), states)

    @classmethod
    def of(cls, given: DispatchInput, like: "Run | None" = None) -> "Run":
        """Solve a market, starting if possible from the first pass of one like it."""
        if like and (amendment := find_amendment(like.formulation, given)):
            solver = like._first_pass.fork()
            return cls(amend(like.formulation, solver.model, amendment), solver)
        formulation = formulate(given)
        return cls(formulation, Solver(formulation.model))

    def _shared_for_commitment(self) -> Solution:
        """The first pass, with ties shared if that could decide whether a fast-start unit is wanted."""
        given, units = self.formulation.given, self.formulation.units.values()
        if not any(fast_start.hangs_on_a_tie(unit, self.optimum, given.fast_start_threshold_mw) for unit in units):
            return self.optimum
        return share_ties(self.formulation, self.search.fork(), self.optimum)

    def _report(self, formulation: Formulation, states: dict[str, FastStartState]) -> DispatchResult:
        solution, marginal = self.solution, self.marginal
        constraints = report.constraint_results(formulation, solution, marginal)
        flows = report.interconnector_results(formulation, solution, constraints)
        regions = report.region_results(formulation, solution, marginal, flows)
        return DispatchResult(
            interval_end=formulation.given.interval_end,
            cost=round(self.optimum.cost, COST_DECIMALS),
            regions=regions,
            units=report.unit_results(formulation, solution, states, constraints, regions),
            interconnectors=flows,
            constraints=constraints,
            violations=report.violations(formulation, solution),
            proven_optimal=self.search.proven,
        )


def _commit_fast_start_units(formulation: Formulation, first_pass: Solution) -> dict[str, FastStartState]:
    """Move each fast-start unit along its profile, and add the limits of the state that it ends in."""
    given = formulation.given
    states = {}
    for duid, unit in formulation.units.items():
        if unit.target is not None and (profile := fast_start.profile_of(unit)):
            wanted = abs(first_pass.value(unit.target)) > given.fast_start_threshold_mw
            end = fast_start.advance(profile, unit.given.fast_start_state, wanted, given.interval_minutes)
            fast_start.add_profile(formulation.model, unit, profile, end, given.interval_minutes)
            states[duid] = end
    return states
