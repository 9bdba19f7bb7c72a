"""Solves a branch of the search on the few variables that are near the margin.

A branch differs from the first solution in a few dozen bands, yet HiGHS takes time for every column. So branches
go to a small problem of moves away from that solution. Each answer is priced against the whole problem, and any
variable that would pay to move is let in, so the optimum is that of the whole.
"""

import numpy as np

from apps.dispatch.engine.limits import TOLERANCE_MW, Floats, Numbers, floats
from apps.dispatch.engine.solver import ZERO_PRICE, Point, Solver, Status, new_highs
from apps.dispatch.engine.tableau import Tableau

ADMITTED_AT_ONCE = 12
# On so small a problem, scaling and weighing the rows take longer than they save.
OPTIONS = {"simplex_scale_strategy": 0, "simplex_dual_edge_weight_strategy": 0, "small_matrix_value": 1e-12}
NOTHING = np.empty(0, dtype=np.int32)


class Margin:
    """Stands in for a solver that has just found an optimum, and hands back to it whatever it cannot settle."""

    def __init__(self, solver: Solver, columns: list[int]) -> None:
        """`columns` are sure to be needed."""
        self._solver = solver
        self._needed = np.array(columns, dtype=int)
        self._shut: set[int] = set()
        self._moves = Moves(Tableau(solver), self._needed)

    def shut(self, columns: set[int]) -> None:
        """Hold these columns at their lower bounds, and release any others that were held."""
        self._shut = columns

    def solve(self) -> Point | None:
        """The optimum with every limit allowed for, or None if the columns now shut leave none."""
        model = self._solver.model
        self._moves.shut(self._shut)
        point = self._moves.solve()
        if point and model.keeps_waiting_limits(point.value_array) and not model.costly_ceilings(point.reduced_costs):
            return point
        self._solver.shut(self._shut)
        solution = self._solver.solve()
        if solution and len(solution.values) > self._moves.tableau.columns:
            self._moves = Moves(Tableau(self._solver), self._needed)
        elif solution:
            self._moves.reach(solution)
        return solution


class Moves:
    """Its columns are the moves of some variables from their bounds. Its rows keep the basis within its own."""

    def __init__(self, tableau: Tableau, variables: Numbers) -> None:
        self.tableau = tableau
        self._highs = new_highs(**OPTIONS)
        self._movers: Numbers = np.empty(0, dtype=int)  # the variable of each column
        self._places: Numbers = np.empty(0, dtype=int)  # the place in the basis of each row
        self._row_at = np.full(len(tableau.basis), -1)
        self._shut: set[int] = set()
        self._upper = tableau.upper.copy()
        self._left_out = np.ones(len(tableau.values), dtype=bool)
        self._left_out[tableau.basis] = False
        self._admit(variables)

    def shut(self, columns: set[int]) -> None:
        tableau = self.tableau
        changed = np.fromiter(columns ^ self._shut, int)
        self._shut, held = columns, np.fromiter(columns, int)
        self._admit(held[tableau.values[held] > tableau.lower[held]])
        self._upper = tableau.upper.copy()
        self._upper[held] = tableau.lower[held]
        is_changed = np.zeros(len(self._upper), dtype=bool)
        is_changed[changed] = True
        self._watch(np.flatnonzero(is_changed[tableau.basis]))
        moved = np.flatnonzero(is_changed[self._movers])
        self._highs.changeColsBounds(len(moved), moved.astype(np.int32), *self._room(self._movers[moved]))
        basics = tableau.basis[self._places]
        rows = np.flatnonzero(is_changed[basics])
        for row, down, up in zip(rows.tolist(), *self._room(basics[rows]), strict=True):
            self._highs.changeRowBounds(row, down, up)

    def reach(self, point: Point) -> None:
        """Let in every column that has moved in a solution found some other way."""
        moved_mw = abs(point.value_array - self.tableau.values[: self.tableau.columns])
        self._admit(np.flatnonzero(moved_mw > TOLERANCE_MW))

    def solve(self) -> Point | None:
        """The optimum of the whole problem, or None if the variables let in so far cannot find one."""
        tableau = self.tableau
        while True:
            self._highs.run()
            if self._highs.getModelStatus() != Status.kOptimal:
                return None
            found = self._highs.getSolution()
            reduced_costs = tableau.reduced_costs_with(self._places, floats(found.row_dual))
            paying = self._paying_to_move(reduced_costs)
            if not len(paying):
                break
            self._admit(paying)
        values = tableau.values.copy()
        values[self._movers] += floats(found.col_value)
        values[tableau.basis[self._places]] += floats(found.row_value)
        cost = tableau.cost + self._highs.getObjectiveValue()
        return Point(cost, values[: tableau.columns], reduced_costs[: tableau.columns])

    def _paying_to_move(self, reduced_costs: Floats) -> Numbers:
        """Of the variables left out that would now pay to move, those that were nearest to the margin."""
        tableau = self.tableau
        rising = (reduced_costs < -ZERO_PRICE) & (tableau.values < self._upper - TOLERANCE_MW)
        falling = (reduced_costs > ZERO_PRICE) & (tableau.values > tableau.lower + TOLERANCE_MW)
        paying = np.flatnonzero(self._left_out & (rising | falling))
        remoteness = abs(tableau.reduced_costs[paying] / reduced_costs[paying])
        return paying[np.argsort(remoteness, kind="stable")[:ADMITTED_AT_ONCE]]

    def _admit(self, variables: Numbers) -> None:
        new = variables[self._left_out[variables]]
        if not len(new):
            return
        new = np.sort(new)
        self._left_out[new] = False
        self._movers = np.append(self._movers, new)
        places, moves = self.tableau.moves(new)
        self._watch(places)
        columns, entries = np.nonzero(moves)
        starts = np.searchsorted(columns, np.arange(len(new))).astype(np.int32)
        rows = self._row_at[places[entries]].astype(np.int32)
        costs = self.tableau.reduced_costs[new]
        self._highs.addCols(len(new), costs, *self._room(new), len(rows), starts, rows, moves[columns, entries])

    def _watch(self, places: Numbers) -> None:
        """Give a row to each of these members of the basis that has none."""
        new = places[self._row_at[places] < 0]
        if len(new):
            self._row_at[new] = len(self._places) + np.arange(len(new))
            self._places = np.append(self._places, new)
            self._highs.addRows(len(new), *self._room(self.tableau.basis[new]), 0, NOTHING, NOTHING, np.empty(0))

    def _room(self, variables: Numbers) -> tuple[Floats, Floats]:
        """How far these variables may move down, as a negative number, and up."""
        values = self.tableau.values[variables]
        return self.tableau.lower[variables] - values, self._upper[variables] - values
