"""One solve of one market: both fast-start passes, its prices and its ties."""

from apps.dispatch.engine import report
from apps.dispatch.engine.formulation import Formulation
from apps.dispatch.engine.inputs import DispatchInput, FastStartState
from apps.dispatch.engine.passes import Passes
from apps.dispatch.engine.pricing import marginal_prices
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.engine.shortcuts import EXACT, Shortcuts
from apps.dispatch.engine.ties import share_ties

COST_DECIMALS = 5


class Run:
    """`optimum` has the duals, and `solution` is the same with ties shared. Once made, a run never changes."""

    def __init__(self, passes: Passes) -> None:
        self.passes = passes
        self.formulation, self.search, self.optimum = passes.formulation, passes.search, passes.optimum
        self.marginal = marginal_prices(self.formulation, self.search, self.optimum)
        sharing = self.search.fork()
        self.solution = share_ties(self.formulation, sharing, self.optimum)
        self.result = self._report(self.formulation._replace(model=sharing.solver.model), passes.states)

    @classmethod
    def of(cls, given: DispatchInput, like: "Run | None" = None, shortcuts: Shortcuts = EXACT) -> "Run":
        """Solve a market, starting if possible from one like it. FCAS bands left out come back if in merit."""
        run = cls(Passes.of(given, like.passes if like else None, shortcuts))
        if shortcuts.allow_for(run.marginal.regions):
            return run
        return cls(Passes.of(given, None, Shortcuts(shortcuts.gap)))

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
