"""Branch and bound over the few things that a linear program cannot be told.

Left alone it will fill loss segments out of order, run a link both ways, or charge and discharge a battery at
once, whenever that pays. Each is a `Choice` among consecutive pieces. The search narrows a choice only where
a solution cheats, so most intervals take a single solve.
"""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple, Protocol

from apps.dispatch.engine.errors import DispatchFailed
from apps.dispatch.engine.model import TOLERANCE_MW
from apps.dispatch.engine.solver import Solution, Solver

MAX_SOLVES = 2000
NEARBY_MW = 0.1


class Choice(Protocol):
    """Something that must lie on one of its `pieces`. A span is a run of pieces that is still allowed."""

    pieces: range

    def cheating_mw(self, solution: Solution) -> float:
        """How far the solution is from anything physical."""

    def split(self, span: range, solution: Solution) -> list[range]:
        """Smaller spans that cover this one, the most promising first."""

    def near(self, solution: Solution) -> range:
        """The pieces within `NEARBY_MW` of the solution."""

    def columns_outside(self, span: range) -> list[int]:
        """The columns that must be zero to keep within a span."""


class Branch(NamedTuple):
    """A span for every choice, and a cost that no solution within them can beat."""

    spans: tuple[range, ...]
    least_cost: float


class Search:
    """Finds the cheapest physical solution. `proven` turns false if it ever runs out of solves."""

    def __init__(self, solver: Solver, choices: Sequence[Choice]) -> None:
        self.solver = solver
        self.proven = True
        self._choices = choices

    def fork(self) -> "Search":
        """The same search on a copy of the solver."""
        return Search(self.solver.fork(), self._choices)

    def best(self) -> Solution:
        """The optimum over all pieces."""
        return self._best_within(tuple(choice.pieces for choice in self._choices))

    def best_near(self, solution: Solution) -> Solution:
        """The optimum over the pieces next to a solution: enough after a very small change."""
        return self._best_within(tuple(choice.near(solution) for choice in self._choices))

    def _best_within(self, spans: tuple[range, ...]) -> Solution:
        """Depth first, so that each solve starts close to the one before."""
        best: Solution | None = None
        branches = [Branch(spans, -inf)]
        solves = 0
        while branches:
            branch = branches.pop()
            if not _improves(branch.least_cost, best):
                continue
            if best is not None and solves >= MAX_SOLVES:
                self.proven = False
                break
            solves += 1
            solution = self._solve(branch.spans, cutoff=inf if best is None else best.cost)
            if solution is None or not _improves(solution.cost, best):
                continue
            narrower = self._split_worst_cheat(branch.spans, solution)
            branches.extend(reversed(narrower))
            if not narrower:
                best = solution
        if best is None:
            raise DispatchFailed("HiGHS found no optimum: Infeasible")
        return best

    def _solve(self, spans: tuple[range, ...], cutoff: float) -> Solution | None:
        within = zip(self._choices, spans, strict=True)
        self.solver.shut({column for choice, span in within for column in choice.columns_outside(span)})
        solution = self.solver.solve(cutoff)
        while solution is not None and self.solver.model.enforce_broken_limits(solution.values):
            solution = self.solver.solve(cutoff)
        return solution

    def _split_worst_cheat(self, spans: tuple[range, ...], solution: Solution) -> list[Branch]:
        """Branches that shut out the solution's worst cheating; none if it is physical."""
        cheating = [
            choice.cheating_mw(solution) if len(span) > 1 else 0.0
            for choice, span in zip(self._choices, spans, strict=True)
        ]
        if max(cheating, default=0.0) <= TOLERANCE_MW:
            return []
        worst = cheating.index(max(cheating))
        parts = self._choices[worst].split(spans[worst], solution)
        return [Branch((*spans[:worst], part, *spans[worst + 1 :]), solution.cost) for part in parts]


def _improves(cost: float, best: Solution | None) -> bool:
    """Whether a cost beats the best so far by more than rounding error."""
    return best is None or cost < best.cost - 1e-6 - 1e-12 * abs(best.cost)
