"""The problem as seen from one optimal basis: what else must move when a variable leaves its bound.

A variable here is a column or, numbered after the columns, a row's slack, which HiGHS takes as minus its total.
"""

from typing import Any, cast

import numpy as np

from apps.dispatch.engine.limits import Floats, Numbers, floats
from apps.dispatch.engine.solver import Solver

NOISE = 1e-11


class Tableau:
    """Taken from a solver's latest optimum, and unaffected by what the solver does next."""

    def __init__(self, solver: Solver) -> None:
        self._highs = cast(Any, solver.copy_of_highs())  # highspy's stubs lack its basis methods
        self._highs.run()
        problem, found = self._highs.getLp(), self._highs.getSolution()
        self.columns: int = problem.num_col_
        self.cost: float = self._highs.getObjectiveValue()
        self.values = np.append(floats(found.col_value), -floats(found.row_value))
        self.reduced_costs = np.append(floats(found.col_dual), -floats(found.row_dual))
        self.lower = np.append(solver.lower, -floats(problem.row_upper_))
        self.upper = np.append(solver.upper, -floats(problem.row_lower_))
        _, basis = self._highs.getBasicVariables()
        self.basis: Numbers = np.where(basis >= 0, basis, self.columns - 1 - basis)

        matrix, slacks = problem.a_matrix_, np.arange(problem.num_row_)
        columns = np.repeat(np.arange(self.columns), np.diff(matrix.start_))
        self._variables = np.append(columns, self.columns + slacks)
        self._rows = np.append(np.array(matrix.index_, dtype=int), slacks)
        self._factors = np.append(floats(matrix.value_), np.ones(len(slacks)))
        self._inverse: dict[int, Floats] = {}

    def terms(self, variables: Numbers) -> tuple[Numbers, Floats]:
        """The rows that these sorted variables are in, and by variable, its factor in each."""
        entries = np.flatnonzero(np.isin(self._variables, variables, kind="table"))
        rows, row_of_entry = np.unique(self._rows[entries], return_inverse=True)
        factors = np.zeros((len(variables), len(rows)))
        factors[np.searchsorted(variables, self._variables[entries]), row_of_entry] = self._factors[entries]
        return rows, factors

    def moves(self, variables: Numbers) -> tuple[Numbers, Floats]:
        """The places in the basis that these sorted variables disturb, and by variable, how far each moves per unit."""
        rows, factors = self.terms(variables)
        inverse = np.array([self._inverse_column(row) for row in rows.tolist()])
        places = np.flatnonzero(inverse.any(axis=0))
        moves = -np.einsum("vr,rp->vp", factors, inverse[:, places])
        moves[abs(moves) < NOISE] = 0.0
        return places, moves

    def reduced_costs_with(self, places: Numbers, duals: Floats) -> Floats:
        """Every variable's reduced cost, once the bounds at these places in the basis have these duals."""
        charges = np.zeros(len(self.basis))
        charges[places] = duals
        _, by_row = self._highs.getBasisTransposeSolve(charges)
        return self.reduced_costs + np.bincount(self._variables, self._factors * by_row[self._rows], len(self.values))

    def _inverse_column(self, row: int) -> Floats:
        if row not in self._inverse:
            self._inverse[row] = self._highs.getBasisInverseCol(row)[1]
        return self._inverse[row]
