"""Hands the PuLP model to HiGHS in bulk, and keeps it there so that every later solve starts warm."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from functools import cached_property
from math import inf

import highspy
import numpy as np
import pulp

from apps.dispatch.engine.errors import DispatchFailed
from apps.dispatch.engine.model import Model, Pairs, Variable

OPTIONS: dict[str, bool | str] = {"output_flag": False, "solver": "simplex", "presolve": "off"}
ZERO_PRICE = 1e-6
Status = highspy.HighsModelStatus
DEAD_ENDS = (Status.kInfeasible, Status.kObjectiveBound)


class Solution:
    """An optimum. `cost` is in $/h; a dual is the change in cost for one more unit of a row's RHS."""

    def __init__(self, model: Model, highs: highspy.Highs) -> None:
        self.cost: float = highs.getObjectiveValue()
        self.basis = highs.getBasis()
        self._found = highs.getSolution()
        self._highs = highs
        self._column_of = model.column_of

    @cached_property
    def values(self) -> list[float]:
        return list(self._found.col_value)

    @cached_property
    def reduced_costs(self) -> list[float]:
        return list(self._found.col_dual)

    @cached_property
    def duals(self) -> list[float]:
        return list(self._found.row_dual)

    def value(self, variable: Variable) -> float:
        return self.values[self._column_of[variable]]

    def total(self, pairs: Pairs) -> float:
        values, column_of = self.values, self._column_of
        return sum([factor * values[column_of[variable]] for variable, factor in pairs])

    def dual(self, row: int) -> float:
        """Zero for a row that joined the model later."""
        return self.duals[row] if row < len(self.duals) else 0.0

    def reduced_cost(self, variable: Variable) -> float:
        return self.reduced_costs[self._column_of[variable]]

    def response_to(self, row: int) -> dict[int, float]:
        """How far each column moves for one more unit of a row's RHS. Their costs add up to the row's dual."""
        highs = _new_highs()
        highs.passModel(self._highs.getLp())
        # Whatever joined the problem after this solution is no part of its basis.
        later_rows = np.arange(len(self.duals), highs.getNumRow(), dtype=np.int32)
        later_columns = np.arange(len(self.values), highs.getNumCol(), dtype=np.int32)
        highs.deleteRows(len(later_rows), later_rows)
        highs.deleteCols(len(later_columns), later_columns)
        _check(highs.setBasis(self.basis))
        _, basic = highs.getBasicVariables()
        one_more = np.zeros(len(self.duals))
        one_more[row] = 1.0
        status, moves = highs.getBasisSolve(one_more)
        _check(status)
        return {int(basic[each]): float(moves[each]) for each in np.flatnonzero(moves) if basic[each] >= 0}


class Solver:
    """One HiGHS instance that follows a growing model."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.highs = _new_highs()
        self._lower = np.empty(0)
        self._upper = np.empty(0)
        self._rows_sent = 0
        self._shut: set[int] = set()

    def fork(self) -> "Solver":
        """A copy with a model of its own, which starts from the same basis."""
        other = copy(self)
        other.model = self.model.fork()
        other.highs = _new_highs()
        other.highs.passModel(self.highs.getLp())
        other.highs.setBasis(self.highs.getBasis())
        other._lower, other._upper = self._lower.copy(), self._upper.copy()
        return other

    def solve(self, cutoff: float = inf) -> Solution | None:
        """The optimum, or None if the columns now shut leave none, or none that costs under `cutoff`."""
        self._send_additions()
        self.highs.setOptionValue("objective_bound", cutoff)
        self.highs.run()
        if self.highs.getModelStatus() not in (Status.kOptimal, *DEAD_ENDS):
            # A warm start can stall on rounding error where a cold one does not.
            self.highs.clearSolver()
            self.highs.run()
        status = self.highs.getModelStatus()
        if status in DEAD_ENDS:
            return None
        if status != Status.kOptimal:
            raise DispatchFailed(f"HiGHS found no optimum: {self.highs.modelStatusToString(status)}")
        return Solution(self.model, self.highs)

    def shut(self, columns: set[int]) -> None:
        """Hold these columns at their lower bounds, and release any others that were held."""
        self._send_additions()
        changed = sorted(columns ^ self._shut)
        if changed:
            upper = [self._lower[column] if column in columns else self._upper[column] for column in changed]
            indices = np.array(changed, dtype=np.int32)
            self.highs.changeColsBounds(len(changed), indices, self._lower[indices], np.array(upper))
        self._shut = columns

    @contextmanager
    def shifted(self, shifts_mw: dict[int, float]) -> Iterator[None]:
        """Add to the right-hand sides of these equations, by row, for the length of the block."""
        self._hold_rows(shifts_mw)
        try:
            yield
        finally:
            self._hold_rows(dict.fromkeys(shifts_mw, 0.0))

    def keep_cost_of(self, optimum: Solution) -> None:
        """From now on allow only solutions as cheap as this one, by fixing whatever has a price."""
        self._send_additions()
        columns = np.flatnonzero(np.abs(optimum.reduced_costs) > ZERO_PRICE).astype(np.int32)
        values = np.array(optimum.values)[columns]
        self._lower[columns] = self._upper[columns] = values
        self.highs.changeColsBounds(len(columns), columns, values, values)
        self._hold_rows({row: 0.0 for row in self.model.limits if abs(optimum.dual(row)) > ZERO_PRICE})

    def _hold_rows(self, shifts_mw: dict[int, float]) -> None:
        for row, mw in shifts_mw.items():
            rhs = mw - self.model.rows[row].constant
            self.highs.changeRowBounds(row, rhs, rhs)

    def _send_additions(self) -> None:
        if len(self.model.columns) > len(self._lower):
            self._send_columns(self.model.columns[len(self._lower) :])
        if len(self.model.rows) > self._rows_sent:
            self._send_rows(self.model.rows[self._rows_sent :])

    def _send_columns(self, variables: list[Variable]) -> None:
        objective = self.model.problem.objective
        costs = np.array([objective.get(variable, 0.0) for variable in variables], dtype=float)
        if not np.isfinite(costs).all():
            raise DispatchFailed("a price in the input is not finite")
        lower = np.array([-inf if each.lowBound is None else each.lowBound for each in variables], float)
        upper = np.array([inf if each.upBound is None else each.upBound for each in variables], float)
        empty = np.empty(0, dtype=np.int32)
        _check(self.highs.addCols(len(variables), costs, lower, upper, 0, empty, empty, np.empty(0)))
        self._lower = np.append(self._lower, lower)
        self._upper = np.append(self._upper, upper)

    def _send_rows(self, rows: list[pulp.LpConstraint]) -> None:
        column_of = self.model.column_of
        lower = np.array([-inf if row.sense == pulp.LpConstraintLE else -row.constant for row in rows], float)
        upper = np.array([inf if row.sense == pulp.LpConstraintGE else -row.constant for row in rows], float)
        starts = np.cumsum([0] + [len(row.expr) for row in rows[:-1]], dtype=np.int32)
        columns = np.array([column_of[variable] for row in rows for variable in row.expr], dtype=np.int32)
        factors = np.array([factor for row in rows for factor in row.expr.values()], dtype=float)
        _check(self.highs.addRows(len(rows), lower, upper, len(columns), starts, columns, factors))
        self._rows_sent += len(rows)


def _new_highs() -> highspy.Highs:
    highs = highspy.Highs()
    for option, value in OPTIONS.items():
        highs.setOptionValue(option, value)
    return highs


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise DispatchFailed("HiGHS refused the model: a number in the input is out of range")
