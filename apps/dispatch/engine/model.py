"""A PuLP problem whose rows and columns are labelled, and whose limits can give way (NER 3.8.1(c)).

A limit that can give way needs a row and a column, but few ever do. So a limit that should not bind waits
outside the problem until a solution breaks it, and a variable's lowest ceiling is a plain bound until a
solution would pay the penalty to pass it. The answer is the same, from a far smaller problem.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from math import inf, isnan

import numpy as np
import pulp
from msgspec.structs import asdict

from apps.dispatch.engine.errors import DispatchFailed
from apps.dispatch.engine.inputs import PenaltyFactors, Sense
from apps.dispatch.engine.limits import Floats, Label, Limit, Pairs, Variable, WaitingLimits

AT_MOST, AT_LEAST, EQUAL = Sense.AT_MOST, Sense.AT_LEAST, Sense.EQUAL
PULP_SENSES = {AT_MOST: pulp.LpConstraintLE, AT_LEAST: pulp.LpConstraintGE, EQUAL: pulp.LpConstraintEQ}


class Model:
    """Columns and rows are numbered in the order they are added, here and in the solver alike."""

    def __init__(self, penalties: PenaltyFactors, price_cap: float) -> None:
        self._empty = pulp.LpProblem("dispatch", pulp.LpMinimize)
        self.columns: list[pulp.LpVariable] = []
        self.column_labels: list[Label] = []
        self.costs: list[float] = []
        self.violation_columns: list[Variable] = []
        self.rows: list[pulp.LpConstraint] = []
        self.row_labels: list[Label] = []
        self.row_pairs: list[Pairs] = []
        self.definitions: dict[int, Variable] = {}
        self.limits: dict[int, Limit] = {}
        self.ceilings: dict[Variable, Limit] = {}
        self.retired_columns: set[Variable] = set()
        self.retired_rows: set[int] = set()
        self.rebounded: list[Variable] = []
        self.rewritten: list[tuple[int, Pairs]] = []
        self._expected: dict[Variable, tuple[float, float]] = {}
        self._equations: dict[Label, int] = {}
        self._waiting = WaitingLimits()
        self._deferring = False
        self._penalties = {kind: float(factor * price_cap) for kind, factor in asdict(penalties).items()}
        self._least_penalty = min(self._penalties.values())

    def fork(self) -> "Model":
        """A model that starts out the same, and changes on its own."""
        other = copy(self)
        for name, value in vars(self).items():
            if isinstance(value, list | dict | set):
                setattr(other, name, value.copy())
        other._waiting = self._waiting.fork()
        return other

    def problem(self) -> pulp.LpProblem:
        """The variables and constraints now in force as one problem, to write to a file or give to another solver."""
        for column, variable in enumerate(self.columns):
            variable.name = f"x{column}"  # only now, since PuLP is slow to check a name
        problem = self._empty.copy()
        problem.setObjective(pulp.LpAffineExpression(zip(self.columns, self.costs, strict=True)))
        for number, row in enumerate(self.rows):
            if number not in self.retired_rows:
                problem.addConstraint(row, f"r{number}")
        for column in sorted({*self.ceilings, *self.retired_columns}):
            problem.addConstraint(self.columns[column] <= self.bounds(column)[1], f"ceiling{column}")
        return problem

    def penalty(self, kind: str) -> float:
        """Dollars per MW for breaking a limit of the kind that a penalty factor names."""
        return self._penalties[kind]

    def variable(self, label: Label, low: float | None = 0.0, high: float | None = None, cost: float = 0.0) -> Variable:
        """A new column between hard bounds, costing `cost` dollars per MW."""
        column = len(self.columns)
        self.columns.append(self._empty.add_variable("", low, high))
        self.column_labels.append(label)
        self.costs.append(cost)
        return column

    def violation(self, label: Label, price: float) -> Variable:
        """A column for the MW by which something gives way. The result reports each one in use."""
        self.violation_columns.append(len(self.columns))
        return self.variable(label, cost=price)

    def row(self, label: Label, pairs: Pairs, sense: Sense = EQUAL, rhs: float = 0.0) -> int:
        """Add a row that always holds, and return its number. No variable may appear twice."""
        number = len(self.rows)
        self.rows.append(self._constraint(pairs, sense, rhs))
        self.row_labels.append(label)
        self.row_pairs.append(pairs)
        return number

    def define(self, label: Label, total: Variable, pairs: Pairs) -> None:
        """Add the row that makes a variable the sum of others. A variable has at most one such row."""
        self.definitions[self.row(label, [(total, -1.0), *pairs])] = total

    def equation(self, label: Label, pairs: Pairs, rhs: float = 0.0) -> int:
        """Add an equation or, if there is one with this label, write over it so that it keeps its number."""
        if label not in self._equations:
            self._equations[label] = self.row(label, pairs, EQUAL, rhs)
        row = self._equations[label]
        if pairs != self.row_pairs[row] or rhs != -self.rows[row].constant:
            self.rewritten.append((row, self.row_pairs[row]))
            self.rows[row], self.row_pairs[row] = self._constraint(pairs, EQUAL, rhs), pairs
        return row

    def limit(self, label: Label, pairs: Pairs, sense: Sense, rhs: float, price: float | None = None) -> None:
        """Add a limit that gives way at `price`, by default the penalty that its label names."""
        limit = self._new_limit(label, pairs, sense, rhs, price)
        if not self._deferring and self._could_bind(limit):
            self._enforce(limit)
        else:
            self._waiting.add(limit)

    def bound(self, label: Label, variable: Variable, sense: Sense, mw: float) -> None:
        """Limit one variable, and from now on expect it to keep within that limit."""
        limit = self._new_limit(label, [(variable, 1.0)], sense, mw)
        low, high = self._expected[variable]
        if self._deferring or not self._could_bind(limit):
            self._waiting.add(limit)
        elif sense is AT_MOST and mw >= low and self.columns[variable].lowBound == 0:
            # Zero stays within reach, so such a bound can never make the problem infeasible.
            self._set_ceiling(variable, limit)
        else:
            self._enforce(limit)
            if mw > high and variable in self.ceilings:
                self._lift_ceiling(variable)
        if sense is not AT_LEAST and mw < high:
            high = mw
        if sense is not AT_MOST and mw > low:
            low = mw
        # Where limits conflict, the variable ends up somewhere between them.
        self._expected[variable] = (low, high) if low <= high else (high, low)

    def expect(self, variable: Variable, low: float, high: float) -> None:
        """Say where a variable should lie. A wrong guess costs time but never changes the answer."""
        self._expected[variable] = (low, high)

    def expected_range(self, pairs: Pairs) -> tuple[float, float]:
        """The least and the most that an expression is expected to come to."""
        least = most = 0.0
        expected = self._expected
        for variable, factor in pairs:
            low, high = expected[variable]
            if factor < 0:
                low, high = high, low
            least += factor * low
            most += factor * high
        return least, most

    def bounds(self, variable: Variable) -> tuple[float, float]:
        """The least and the most that the solver may give a variable."""
        if variable in self.retired_columns:
            return 0.0, 0.0
        column = self.columns[variable]
        high = inf if column.upBound is None else column.upBound
        if variable in self.ceilings:
            high = min(high, self.ceilings[variable].rhs)
        return -inf if column.lowBound is None else column.lowBound, high

    def all_limits(self) -> list[Limit]:
        """Every limit, whether it is a row, a bound or waiting."""
        return [*self.limits.values(), *self.ceilings.values(), *self._waiting.remaining().values()]

    @contextmanager
    def deferring(self) -> Iterator[None]:
        """Make every limit added in the block wait, so that a solution which keeps them all still stands."""
        self._deferring = True
        try:
            yield
        finally:
            self._deferring = False

    def keeps_waiting_limits(self, values: Floats) -> bool:
        return not self._waiting.broken(values)

    def enforce_broken_limits(self, values: Floats) -> bool:
        """Bring in every waiting limit that these column values break. True if there was one."""
        broken = self._waiting.take_broken(values)
        for limit in broken:
            self._enforce(limit)
        return bool(broken)

    def costly_ceilings(self, reduced_costs: Floats) -> list[Variable]:
        """The variables whose ceilings cost more to keep than to break."""
        suspects = np.flatnonzero(reduced_costs < -self._least_penalty).tolist()
        return [each for each in suspects if each in self.ceilings and -reduced_costs[each] > self.ceilings[each].price]

    def lift_costly_ceilings(self, reduced_costs: Floats) -> bool:
        """Let every costly ceiling give way. True if there was one."""
        costly = self.costly_ceilings(reduced_costs)
        for variable in costly:
            self._lift_ceiling(variable)
        return bool(costly)

    def retire(self, subjects: set[str], is_stale: Callable[[Label], bool]) -> None:
        """Take these subjects' stale columns, rows and limits out of the problem. The rest keep their numbers."""

        def stale(labels: Iterable[tuple[int, Label]]) -> list[int]:
            return [number for number, label in labels if label.subject in subjects and is_stale(label)]

        columns, rows = stale(enumerate(self.column_labels)), stale(enumerate(self.row_labels))
        ceilings = stale((variable, limit.label) for variable, limit in self.ceilings.items())
        self.retired_columns.update(columns)
        self.retired_rows.update(rows)
        self.rebounded += columns + ceilings
        for row in rows:
            self.limits.pop(row, None)
        for variable in ceilings:
            del self.ceilings[variable]
        self._waiting.remove(stale((number, limit.label) for number, limit in self._waiting.remaining().items()))

    def _constraint(self, pairs: Pairs, sense: Sense, rhs: float) -> pulp.LpConstraint:
        columns = self.columns
        terms = pulp.LpAffineExpression([(columns[variable], factor) for variable, factor in pairs])
        return pulp.LpConstraint(terms, PULP_SENSES[sense], rhs=rhs)

    def _new_limit(self, label: Label, pairs: Pairs, sense: Sense, rhs: float, price: float | None = None) -> Limit:
        if isnan(rhs):
            raise DispatchFailed(f"the {label.kind} limit of {label.subject} is not finite")
        return Limit(label, pairs, sense, rhs, self.penalty(label.kind) if price is None else price)

    def _could_bind(self, limit: Limit) -> bool:
        least, most = self.expected_range(limit.pairs)
        if limit.sense is not AT_LEAST and most > limit.rhs:
            return True
        return limit.sense is not AT_MOST and least < limit.rhs

    def _set_ceiling(self, variable: Variable, limit: Limit) -> None:
        if variable in self.ceilings:
            self._waiting.add(self.ceilings[variable])
        self.ceilings[variable] = limit
        self.rebounded.append(variable)

    def _lift_ceiling(self, variable: Variable) -> None:
        self._enforce(self.ceilings.pop(variable))
        self.rebounded.append(variable)

    def _enforce(self, limit: Limit) -> None:
        pairs = list(limit.pairs)
        if limit.sense is not AT_LEAST:
            pairs.append((self.violation(limit.label, limit.price), -1.0))
        if limit.sense is not AT_MOST:
            pairs.append((self.violation(limit.label, limit.price), 1.0))
        self.limits[self.row(limit.label, pairs, limit.sense, limit.rhs)] = limit
