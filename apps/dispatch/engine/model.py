"""A PuLP problem whose rows and columns are labelled, and whose limits can give way (NER 3.8.1(c)).

Most limits are far from binding. One that holds wherever its variables are expected to lie waits outside the
problem, and joins it only if a solution breaks it. The answer is the same, from a far smaller problem.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from math import inf, isnan
from typing import NamedTuple, TypeAlias

import numpy as np
import pulp

from apps.core.products import Direction, Service
from apps.dispatch.engine.errors import DispatchFailed
from apps.dispatch.engine.inputs import PenaltyFactors, Sense

Variable: TypeAlias = pulp.LpVariable
Pairs: TypeAlias = list[tuple[Variable, float]]

TOLERANCE_MW = 1e-6
PULP_SENSES = {
    Sense.AT_MOST: pulp.LpConstraintLE,
    Sense.AT_LEAST: pulp.LpConstraintGE,
    Sense.EQUAL: pulp.LpConstraintEQ,
}


class Label(NamedTuple):
    """What a row or column stands for. `number` counts bands or loss points from 1."""

    kind: str
    subject: str
    service: Service = Service.ENERGY
    direction: Direction | None = None
    number: int = 0


class Limit(NamedTuple):
    """`pairs` compared with `rhs`. Breaking it costs `price` dollars per MW."""

    label: Label
    pairs: Pairs
    sense: Sense
    rhs: float
    price: float


class Model:
    """Columns and rows are numbered in the order they are added, here and in the solver alike."""

    def __init__(self, penalties: PenaltyFactors, price_cap: float) -> None:
        self.problem = pulp.LpProblem("dispatch", pulp.LpMinimize)
        self.problem.setObjective(pulp.LpAffineExpression())
        self.columns: list[Variable] = []
        self.column_labels: list[Label] = []
        self.column_of: dict[Variable, int] = {}
        self.rows: list[pulp.LpConstraint] = []
        self.row_labels: list[Label] = []
        self.limits: dict[int, Limit] = {}
        self.violation_columns: list[int] = []
        self.expected: dict[Variable, tuple[float, float]] = {}
        self._waiting = WaitingLimits(self.column_of)
        self._deferring = False
        self._penalties = penalties
        self._price_cap = price_cap

    def fork(self) -> "Model":
        """A model that starts out the same, and grows on its own."""
        other = copy(self)
        for name, value in vars(self).items():
            if isinstance(value, list | dict):
                setattr(other, name, value.copy())
        other.problem = self.problem.copy()
        other.problem.objective = self.problem.objective.copy()
        other._waiting = self._waiting.fork(other.column_of)
        return other

    def all_limits(self) -> list[Limit]:
        """Every limit, whether it has a row or is waiting."""
        return [*self.limits.values(), *self._waiting.remaining()]

    def penalty(self, kind: str) -> float:
        """Dollars per MW for breaking a limit of the kind that a penalty factor names."""
        return float(getattr(self._penalties, kind) * self._price_cap)

    def variable(self, label: Label, low: float | None = 0.0, high: float | None = None, cost: float = 0.0) -> Variable:
        """A new column between hard bounds, costing `cost` dollars per MW."""
        column = len(self.columns)
        variable = self.problem.add_variable(f"x{column}", low, high)
        self.columns.append(variable)
        self.column_labels.append(label)
        self.column_of[variable] = column
        if cost:
            self.problem.objective[variable] = cost
        return variable

    def violation(self, label: Label, price: float) -> Variable:
        """A column for the MW by which something gives way. The result reports each one in use."""
        self.violation_columns.append(len(self.columns))
        return self.variable(label, cost=price)

    def row(self, label: Label, pairs: Pairs, sense: Sense = Sense.EQUAL, rhs: float = 0.0) -> int:
        """Add a row that always holds, and return its number. No variable may appear twice."""
        number = len(self.rows)
        constraint = pulp.LpConstraint(pulp.LpAffineExpression(pairs), PULP_SENSES[sense], rhs=rhs)
        self.problem.addConstraint(constraint, f"r{number}")
        self.rows.append(constraint)
        self.row_labels.append(label)
        return number

    def limit(self, label: Label, pairs: Pairs, sense: Sense, rhs: float, price: float | None = None) -> None:
        """Add a limit that gives way at `price`, by default the penalty that its label names."""
        if isnan(rhs):
            raise DispatchFailed(f"the {label.kind} limit of {label.subject} is not finite")
        limit = Limit(label, pairs, sense, rhs, self.penalty(label.kind) if price is None else price)
        if not self._deferring and self._could_bind(limit):
            self._enforce(limit)
        else:
            self._waiting.add(limit)

    def bound(self, label: Label, variable: Variable, sense: Sense, mw: float) -> None:
        """Limit one variable, and from now on expect it to keep within that limit."""
        self.limit(label, [(variable, 1.0)], sense, mw)
        low, high = self.expected[variable]
        if sense is not Sense.AT_LEAST:
            high = min(high, mw)
        if sense is not Sense.AT_MOST:
            low = max(low, mw)
        # Where limits conflict, the variable ends up somewhere between them.
        self.expected[variable] = (min(low, high), max(low, high))

    def expect(self, variable: Variable, low: float, high: float) -> None:
        """Say where a variable should lie. A wrong guess costs time but never changes the answer."""
        self.expected[variable] = (low, high)

    def expected_range(self, pairs: Pairs) -> tuple[float, float]:
        """The least and the most that an expression is expected to come to."""
        least = most = 0.0
        for variable, factor in pairs:
            low, high = self.expected[variable]
            if factor < 0:
                low, high = high, low
            least += factor * low
            most += factor * high
        return least, most

    @contextmanager
    def deferring(self) -> Iterator[None]:
        """Make every limit added in the block wait, so that a solution which keeps them all still stands."""
        self._deferring = True
        try:
            yield
        finally:
            self._deferring = False

    def enforce_broken_limits(self, values: Sequence[float]) -> bool:
        """Bring in every waiting limit that these column values break. True if there was one."""
        broken = self._waiting.take_broken(values)
        for limit in broken:
            self._enforce(limit)
        return bool(broken)

    def _could_bind(self, limit: Limit) -> bool:
        least, most = self.expected_range(limit.pairs)
        if limit.sense is not Sense.AT_LEAST and most > limit.rhs:
            return True
        return limit.sense is not Sense.AT_MOST and least < limit.rhs

    def _enforce(self, limit: Limit) -> None:
        pairs = list(limit.pairs)
        if limit.sense is not Sense.AT_LEAST:
            pairs.append((self.violation(limit.label, limit.price), -1.0))
        if limit.sense is not Sense.AT_MOST:
            pairs.append((self.violation(limit.label, limit.price), 1.0))
        self.limits[self.row(limit.label, pairs, limit.sense, limit.rhs)] = limit


class WaitingLimits:
    """The limits left out of the problem, kept as a sparse matrix so that all are checked at once."""

    def __init__(self, column_of: dict[Variable, int]) -> None:
        self._column_of = column_of
        self._limits: list[Limit] = []
        self._rows = np.empty(0, dtype=int)
        self._columns = np.empty(0, dtype=int)
        self._factors = np.empty(0)
        self._lower = np.empty(0)
        self._upper = np.empty(0)

    def add(self, limit: Limit) -> None:
        self._limits.append(limit)

    def fork(self, column_of: dict[Variable, int]) -> "WaitingLimits":
        other = copy(self)
        other._column_of = column_of
        other._limits, other._lower, other._upper = self._limits.copy(), self._lower.copy(), self._upper.copy()
        return other

    def remaining(self) -> list[Limit]:
        self._extend_matrix()
        return [self._limits[row] for row in np.flatnonzero((self._lower > -inf) | (self._upper < inf))]

    def take_broken(self, values: Sequence[float]) -> list[Limit]:
        """The limits that these column values break. Each is given out only once."""
        if len(self._limits) > len(self._lower):
            self._extend_matrix()
        terms = self._factors * np.asarray(values)[self._columns]
        sums = np.bincount(self._rows, terms, minlength=len(self._limits))
        broken = np.flatnonzero((sums > self._upper + TOLERANCE_MW) | (sums < self._lower - TOLERANCE_MW))
        self._lower[broken] = -inf
        self._upper[broken] = inf
        return [self._limits[row] for row in broken]

    def _extend_matrix(self) -> None:
        first = len(self._lower)
        new = self._limits[first:]
        rows = np.repeat(np.arange(first, len(self._limits)), np.array([len(limit.pairs) for limit in new], int))
        columns = [self._column_of[variable] for limit in new for variable, _ in limit.pairs]
        factors = [factor for limit in new for _, factor in limit.pairs]
        lower = [-inf if limit.sense is Sense.AT_MOST else limit.rhs for limit in new]
        upper = [inf if limit.sense is Sense.AT_LEAST else limit.rhs for limit in new]
        self._rows = np.append(self._rows, rows)
        self._columns = np.append(self._columns, np.array(columns, dtype=int))
        self._factors = np.append(self._factors, factors)
        self._lower = np.append(self._lower, lower)
        self._upper = np.append(self._upper, upper)
