"""A small linear program of moves away from one optimum, which grows as variables turn out to be needed."""

from typing import Any, cast

import highspy
import numpy as np

from apps.dispatch.engine.limits import TOLERANCE_MW, Floats, Numbers, floats
from apps.dispatch.engine.solver import ZERO_PRICE, Point, Status, new_highs
from apps.dispatch.engine.tableau import Tableau

ADMITTED_AT_ONCE = 12
MAX_ROUNDS = 4  # a branch that needs more is far from the margin, and quicker to solve whole
CONFLICT_PRICE = 1e9
# On so small a problem, scaling and weighing the rows take longer than they save.
OPTIONS = {"simplex_scale_strategy": 0, "simplex_dual_edge_weight_strategy": 0, "small_matrix_value": 1e-12}
NOTHING = np.empty(0, dtype=np.int32)


class Moves:
    """Its columns are the moves of some variables from their bounds. Its rows keep the basis within its own."""

    def __init__(self, tableau: Tableau, variables: Numbers) -> None:
        self.tableau = tableau
        self._highs = cast(Any, new_highs(**OPTIONS))  # highspy's stubs lack its rays
        self._movers: Numbers = np.empty(0, dtype=int)  # the variable of each column
        self._places: Numbers = np.empty(0, dtype=int)  # the place in the basis of each row
        self._row_at = np.full(len(tableau.basis), -1)
        self._totals = 0  # the first columns and rows, which come before those, are totals
        self._shut: set[int] = set()
        self._upper = tableau.upper.copy()
        self._left_out = np.ones(len(tableau.values), dtype=bool)
        self._left_out[tableau.basis] = False
        self._admit_through_totals(np.sort(variables[self._left_out[variables]]))

    def shut(self, columns: set[int]) -> None:
        """Hold these columns at their lower bounds, and release any others that were held."""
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
        self._highs.changeColsBounds(len(moved), self._totals + moved, *self._room(self._movers[moved]))
        basics = tableau.basis[self._places]
        rows = np.flatnonzero(is_changed[basics])
        for row, down, up in zip(rows.tolist(), *self._room(basics[rows]), strict=True):
            self._highs.changeRowBounds(self._totals + row, down, up)

    def reach(self, point: Point) -> None:
        """Let in every column that has moved in a solution found some other way."""
        moved_mw = abs(point.value_array - self.tableau.values[: self.tableau.columns])
        self._admit(np.flatnonzero(moved_mw > TOLERANCE_MW))

    def solve(self) -> Point | None:
        """The optimum of the whole problem, or None if a few rounds of letting variables in do not find one."""
        for _ in range(MAX_ROUNDS):
            self._highs.run()
            status = self._highs.getModelStatus()
            if status == Status.kInfeasible and self._admit_relief():
                continue
            if status != Status.kOptimal:
                return None
            found = self._highs.getSolution()
            reduced_costs = self.tableau.reduced_costs_with(self._places, floats(found.row_dual)[self._totals :])
            paying = self._paying_to_move(reduced_costs)
            if not len(paying):
                return self._point(found, reduced_costs)
            self._admit(paying)
        return None

    def _point(self, found: highspy.HighsSolution, reduced_costs: Floats) -> Point:
        """The whole problem's solution after the moves that were found."""
        tableau = self.tableau
        values = tableau.values.copy()
        values[self._movers] += floats(found.col_value)[self._totals :]
        values[tableau.basis[self._places]] += floats(found.row_value)[self._totals :]
        cost = tableau.cost + self._highs.getObjectiveValue()
        return Point(cost, values[: tableau.columns], reduced_costs[: tableau.columns])

    def _admit_relief(self) -> bool:
        """Let in variables that ease the bounds now in conflict, by pricing those very high. True if there are any."""
        _, has_ray, ray = self._highs.getDualRay()
        if not has_ray:
            return False
        duals = CONFLICT_PRICE * ray[self._totals :]
        easing = self._paying_to_move(self.tableau.reduced_costs_with(self._places, duals))
        self._admit(easing)
        return bool(len(easing))

    def _paying_to_move(self, reduced_costs: Floats) -> Numbers:
        """Of the variables left out that would now pay to move, those that were nearest to the margin."""
        tableau = self.tableau
        rising = (reduced_costs < -ZERO_PRICE) & (tableau.values < self._upper - TOLERANCE_MW)
        falling = (reduced_costs > ZERO_PRICE) & (tableau.values > tableau.lower + TOLERANCE_MW)
        paying = np.flatnonzero(self._left_out & (rising | falling))
        remoteness = abs(tableau.reduced_costs[paying] / reduced_costs[paying])
        return paying[np.argsort(remoteness, kind="stable")[:ADMITTED_AT_ONCE]]

    def _admit_through_totals(self, variables: Numbers) -> None:
        """Hundreds of loss points share a few rows. Giving each row a total keeps their own columns short."""
        rows, factors = self.tableau.terms(variables)
        self._totals = len(rows)
        zeros, totals = np.zeros(len(rows)), np.arange(len(rows))
        self._add_rows(zeros, zeros)
        places, moves = self.tableau.moves(self.tableau.columns + rows)
        self._watch(places)
        terms = np.hstack([-np.eye(len(rows)), moves])
        self._add_columns(zeros, zeros - np.inf, zeros + np.inf, np.append(totals, self._row_at[places]), terms)
        self._add_movers(variables, totals, factors)

    def _admit(self, variables: Numbers) -> None:
        new = np.sort(variables[self._left_out[variables]])
        if len(new):
            places, moves = self.tableau.moves(new)
            self._watch(places)
            self._add_movers(new, self._row_at[places], moves)

    def _watch(self, places: Numbers) -> None:
        """Give a row to each of these members of the basis that has none."""
        new = places[self._row_at[places] < 0]
        if len(new):
            self._row_at[new] = self._highs.getNumRow() + np.arange(len(new))
            self._places = np.append(self._places, new)
            self._add_rows(*self._room(self.tableau.basis[new]))

    def _add_movers(self, variables: Numbers, rows: Numbers, terms: Floats) -> None:
        self._left_out[variables] = False
        self._movers = np.append(self._movers, variables)
        self._add_columns(self.tableau.reduced_costs[variables], *self._room(variables), rows, terms)

    def _add_columns(self, costs: Floats, lower: Floats, upper: Floats, rows: Numbers, terms: Floats) -> None:
        columns, entries = np.nonzero(terms)
        starts = np.searchsorted(columns, np.arange(len(costs))).astype(np.int32)
        where = rows[entries].astype(np.int32)
        self._highs.addCols(len(costs), costs, lower, upper, len(where), starts, where, terms[columns, entries])

    def _add_rows(self, lower: Floats, upper: Floats) -> None:
        self._highs.addRows(len(lower), lower, upper, 0, NOTHING, NOTHING, np.empty(0))

    def _room(self, variables: Numbers) -> tuple[Floats, Floats]:
        """How far these variables may move down, as a negative number, and up."""
        values = self.tableau.values[variables]
        return self.tableau.lower[variables] - values, self._upper[variables] - values
