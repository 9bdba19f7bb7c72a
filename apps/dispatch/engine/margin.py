"""Solves a branch of the search on the few variables that are near the margin.

A branch differs from an earlier solution in a few dozen bands, yet HiGHS takes time for every column. So branches
go to a small problem of moves away from that solution. Each answer is priced against the whole problem, and any
variable that would pay to move is let in, so the optimum is that of the whole.
"""

import numpy as np

from apps.dispatch.engine.moves import Moves
from apps.dispatch.engine.solver import Point, Solver
from apps.dispatch.engine.tableau import Tableau

STEADY_SOLVES = 4  # about what it costs to make the small problem


class Margin:
    """Stands in for a solver, and hands back to it whatever the small problem cannot settle."""

    def __init__(self, solver: Solver, columns: list[int]) -> None:
        """`columns` are sure to be needed."""
        self._solver = solver
        self._needed = np.array(columns, dtype=int)
        self._shut: set[int] = set()
        self._moves: Moves | None = None
        self._steady_solves = 0

    def shut(self, columns: set[int]) -> None:
        """Hold these columns at their lower bounds, and release any others that were held."""
        self._shut = columns

    def solve(self) -> Point | None:
        """The optimum with every limit allowed for, or None if the columns now shut leave none."""
        return self._solve_small() or self._solve_whole()

    def _solve_small(self) -> Point | None:
        """None unless the answer needs no limit that is outside the problem."""
        if self._moves is None:
            return None
        self._moves.shut(self._shut)
        point, model = self._moves.solve(), self._solver.model
        if point and model.keeps_waiting_limits(point.value_array) and not model.costly_ceilings(point.reduced_costs):
            return point
        return None

    def _solve_whole(self) -> Point | None:
        """A limit that joins the problem outdates the small one, so that is made only once limits stop joining."""
        rows = len(self._solver.model.rows)
        self._solver.shut(self._shut)
        solution = self._solver.solve()
        self._steady_solves += 1
        if len(self._solver.model.rows) > rows:
            self._moves, self._steady_solves = None, 0
        elif solution and self._moves:
            self._moves.reach(solution)
        elif solution and self._steady_solves >= STEADY_SOLVES:
            self._moves = Moves(Tableau(self._solver), self._needed)
        return solution
