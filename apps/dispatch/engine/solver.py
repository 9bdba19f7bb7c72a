"""Hands the PuLP model to HiGHS in bulk, and keeps it there so that every later solve starts warm."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from functools import cached_property
from itertools import chain
from math import inf
from typing import Any

import highspy
import numpy as np
import pulp

from apps.dispatch.engine.errors import DispatchFailed
from apps.dispatch.engine.limits import TOLERANCE_MW, Floats, Pairs, Variable, floats
from apps.dispatch.engine.model import Model

DEVEX = 1  # steepest edge takes fewer steps, but must work out its weights again whenever the problem grows
OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "solver": "simplex",
    "presolve": "off",
    "simplex_dual_edge_weight_strategy": DEVEX,
}
ZERO_PRICE = 1e-6
Status = highspy.HighsModelStatus
BASIC, AT_BOUND = highspy.HighsBasisStatus.kBasic, highspy.HighsBasisStatus.kLower


class Point:
    """As much of an optimum as a search needs. `cost` is in $/h."""

    def __init__(self, cost: float, value_array: Floats, reduced_costs: Floats) -> None:
        self.cost = cost
        self.value_array = value_array
        self.reduced_costs = reduced_costs


class Solution(Point):
    """An optimum. A dual is the change in cost for one more unit of a row's RHS."""

    def __init__(self, highs: highspy.Highs) -> None:
        self.basis = highs.getBasis()
        self._found = highs.getSolution()
        self._highs = highs
        self.values: list[float] = self._found.col_value
        super().__init__(highs.getObjectiveValue(), floats(self.values), floats(self._found.col_dual))

    @cached_property
    def duals(self) -> list[float]:
        return list(self._found.row_dual)

    @cached_property
    def priced_rows(self) -> list[int]:
        return [row for row, dual in enumerate(self.duals) if not -ZERO_PRICE <= dual <= ZERO_PRICE]

    def value(self, variable: Variable) -> float:
        return self.values[variable]

    def total(self, pairs: Pairs) -> float:
        values, total = self.values, 0.0
        for variable, factor in pairs:
            total += factor * values[variable]
        return total

    def dual(self, row: int) -> float:
        """Zero for a row that joined the model later."""
        return self.duals[row] if row < len(self.duals) else 0.0

    def reduced_cost(self, variable: Variable) -> float:
        return float(self.reduced_costs[variable])

    def response_to(self, row: int) -> dict[int, float]:
        """How far each column moves for one more unit of a row's RHS. Their costs add up to the row's dual."""
        highs = new_highs()
        highs.passModel(self._highs.getLp())
        # Whatever joined the problem after this solution is no part of its basis.
        later_rows = np.arange(len(self.duals), highs.getNumRow(), dtype=np.int32)
        later_columns = np.arange(len(self.values), highs.getNumCol(), dtype=np.int32)
        highs.deleteRows(len(later_rows), later_rows)
        highs.deleteCols(len(later_columns), later_columns)
        _check(highs.setBasis(self.basis))
        return {basic: move for basic, move in _basic_moves(highs, row).items() if basic >= 0}


class Solver:
    """One HiGHS instance that follows a changing model."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.highs = new_highs()
        self.lower = np.empty(0)
        self.upper = np.empty(0)
        self._has_run = False
        self._rows_sent = 0
        self._rows_retired: frozenset[int] = frozenset()
        self._shut: set[int] = set()
        self._latest: Solution | None = None

    def fork(self) -> "Solver":
        """A copy with a model of its own, which starts from the same basis."""
        other = copy(self)
        other.model = self.model.fork()
        other.highs = self.copy_of_highs()
        other.lower, other.upper = self.lower.copy(), self.upper.copy()
        return other

    def copy_of_highs(self) -> highspy.Highs:
        """The problem and its basis, as last solved."""
        highs = new_highs()
        highs.passModel(self.highs.getLp())
        highs.setBasis(self.highs.getBasis())
        return highs

    def solve(self) -> Solution | None:
        """The optimum with every limit allowed for, or None if the columns now shut leave none."""
        while solution := self._run():
            lifted = self.model.lift_costly_ceilings(solution.reduced_costs)
            if not self.model.enforce_broken_limits(solution.value_array) and not lifted:
                break
        return solution

    def is_clear_of_corners(self, solution: Solution, row: int, mw: float) -> bool:
        """Whether adding `mw` to a row is sure to leave the latest solution's duals as they are."""
        if solution is not self._latest:
            return False
        values = solution.value_array.copy()
        for basic, move in _basic_moves(self.highs, row).items():
            if basic >= 0:
                room_mw = min(values[basic] - self.lower[basic], self.upper[basic] - values[basic])
                values[basic] += move * mw
            else:
                room_mw = abs(solution.total(self.model.row_pairs[-1 - basic]) + self.model.rows[-1 - basic].constant)
            if room_mw <= abs(move * mw) + TOLERANCE_MW:
                return False
        return self.model.keeps_waiting_limits(values)

    def shut(self, columns: set[int]) -> None:
        """Hold these columns at their lower bounds, and release any others that were held."""
        self._send_changes()
        changed, self._shut = columns ^ self._shut, columns
        self._send_bounds(sorted(changed))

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
        self._send_changes()
        self.model.ceilings.clear()
        columns = np.flatnonzero(np.abs(optimum.reduced_costs) > ZERO_PRICE)
        self.lower[columns] = self.upper[columns] = optimum.value_array[columns]
        self._send_bounds(columns.tolist())
        self._hold_rows({row: 0.0 for row in optimum.priced_rows if row in self.model.limits})

    def add_costs(self, costs: dict[Variable, float]) -> None:
        """Make columns dearer in the solver, and leave the model's costs as offered."""
        totals = np.array([self.model.costs[column] + cost for column, cost in costs.items()])
        self.highs.changeColsCost(len(costs), np.array(list(costs), dtype=np.int32), totals)

    def _run(self) -> Solution | None:
        self._send_changes()
        self._latest = None
        if not self._has_run:
            self.highs.setBasis(_first_basis(self.model))
            self._has_run = True
        self.highs.run()
        if self.highs.getModelStatus() not in (Status.kOptimal, Status.kInfeasible):
            # A warm start can stall on rounding error where a cold one does not.
            self.highs.clearSolver()
            self.highs.run()
        status = self.highs.getModelStatus()
        if status == Status.kInfeasible:
            return None
        if status != Status.kOptimal:
            raise DispatchFailed(f"HiGHS found no optimum: {self.highs.modelStatusToString(status)}")
        self._latest = Solution(self.highs)
        return self._latest

    def _hold_rows(self, shifts_mw: dict[int, float]) -> None:
        for row, mw in shifts_mw.items():
            rhs = mw - self.model.rows[row].constant
            self.highs.changeRowBounds(row, rhs, rhs)

    def _send_changes(self) -> None:
        model = self.model
        rebounded = sorted({column for column in model.rebounded if column < len(self.lower)})
        model.rebounded.clear()
        for column in rebounded:
            self.lower[column], self.upper[column] = model.bounds(column)
        self._send_bounds(rebounded)
        if len(model.columns) > len(self.lower):
            self._send_columns(range(len(self.lower), len(model.columns)))
        if len(model.rows) > self._rows_sent:
            self._send_rows(model.rows[self._rows_sent :], model.row_pairs[self._rows_sent :])
        while model.rewritten:
            self._send_rewritten(*model.rewritten.pop())
        for row in model.retired_rows - self._rows_retired:
            self.highs.changeRowBounds(row, -inf, inf)
        self._rows_retired = frozenset(model.retired_rows)

    def _send_rewritten(self, row: int, old: Pairs) -> None:
        new = self.model.row_pairs[row]
        factors = dict(new)
        for variable, _ in sorted(set(old) ^ set(new)):
            self.highs.changeCoeff(row, variable, factors.get(variable, 0.0))
        self._hold_rows({row: 0.0})

    def _send_bounds(self, columns: list[int]) -> None:
        if columns:
            lower = self.lower[columns]
            upper = np.where([column in self._shut for column in columns], lower, self.upper[columns])
            self.highs.changeColsBounds(len(columns), np.array(columns, dtype=np.int32), lower, upper)

    def _send_columns(self, columns: range) -> None:
        costs = np.array(self.model.costs[columns.start :], dtype=float)
        if not np.isfinite(costs).all():
            raise DispatchFailed("a price in the input is not finite")
        bounds = np.fromiter(chain.from_iterable(map(self.model.bounds, columns)), float)
        lower, upper = bounds[::2].copy(), bounds[1::2].copy()
        empty = np.empty(0, dtype=np.int32)
        _check(self.highs.addCols(len(columns), costs, lower, upper, 0, empty, empty, np.empty(0)))
        self.lower = np.append(self.lower, lower)
        self.upper = np.append(self.upper, upper)

    def _send_rows(self, rows: list[pulp.LpConstraint], pairs: list[Pairs]) -> None:
        lower = np.array([-inf if row.sense == pulp.LpConstraintLE else -row.constant for row in rows], float)
        upper = np.array([inf if row.sense == pulp.LpConstraintGE else -row.constant for row in rows], float)
        starts = np.cumsum([0, *map(len, pairs[:-1])], dtype=np.int32)
        terms = np.fromiter(chain.from_iterable(chain.from_iterable(pairs)), float)
        columns, factors = terms[::2].astype(np.int32), terms[1::2].copy()
        _check(self.highs.addRows(len(rows), lower, upper, len(columns), starts, columns, factors))
        self._rows_sent += len(rows)


def new_highs(**options: float) -> highspy.Highs:
    highs = highspy.Highs()
    for option, value in (OPTIONS | options).items():
        highs.setOptionValue(option, value)
    return highs


def _first_basis(model: Model) -> highspy.HighsBasis:
    """Each total starts in the basis in place of its row, which saves the simplex method a step for every offer."""
    columns, rows = [AT_BOUND] * len(model.columns), [BASIC] * len(model.rows)
    for row, total in model.definitions.items():
        columns[total], rows[row] = BASIC, AT_BOUND
    basis = highspy.HighsBasis()
    basis.col_status, basis.row_status, basis.alien = columns, rows, False
    return basis


def _basic_moves(highs: Any, row: int) -> dict[int, float]:
    """How far each member of the basis moves for one more unit of a row's RHS. Row `r` appears as `-1 - r`."""
    _, basic = highs.getBasicVariables()
    one_more = np.zeros(len(basic))
    one_more[row] = 1.0
    status, moves = highs.getBasisSolve(one_more)
    _check(status)
    return {int(basic[each]): float(moves[each]) for each in np.flatnonzero(moves)}


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise DispatchFailed("HiGHS refused the model: a number in the input is out of range")
