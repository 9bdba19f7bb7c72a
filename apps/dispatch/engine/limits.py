"""Labels, limits, and the store for limits that are left out of the problem until a solution breaks them."""

from array import array
from copy import copy
from itertools import chain
from math import inf
from typing import TypeAlias

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from apps.core.products import Direction, Service
from apps.dispatch.engine.inputs import Sense

Variable: TypeAlias = int  # the number of a column
Pairs: TypeAlias = list[tuple[Variable, float]]
Floats: TypeAlias = NDArray[np.float64]
Numbers: TypeAlias = NDArray[np.int64]  # of columns or rows

TOLERANCE_MW = 1e-6
NOTICEABLE_MW = 1e-5


class Label(Struct, frozen=True, gc=False):
    """What a row or column stands for. `number` counts bands or loss points from 1."""

    kind: str
    subject: str
    service: Service = Service.ENERGY
    direction: Direction | None = None
    number: int = 0


class Limit(Struct, frozen=True, gc=False):
    """`pairs` compared with `rhs`. Breaking it costs `price` dollars per MW."""

    label: Label
    pairs: Pairs
    sense: Sense
    rhs: float
    price: float


def floats(numbers: list[float]) -> Floats:
    """The quickest way from HiGHS's lists to an array."""
    return np.frombuffer(array("d", numbers))


def excess_mw(sense: Sense, lhs: float, rhs: float) -> float:
    """How far a left-hand side is beyond its limit; negative while there is room."""
    if sense is Sense.EQUAL:
        return abs(lhs - rhs)
    return lhs - rhs if sense is Sense.AT_MOST else rhs - lhs


class WaitingLimits:
    """A sparse matrix of limits, so that all are checked at once."""

    def __init__(self) -> None:
        self._limits: list[Limit] = []
        self._rows = np.empty(0, dtype=int)
        self._columns = np.empty(0, dtype=int)
        self._factors = np.empty(0)
        self._lower = np.empty(0)
        self._upper = np.empty(0)

    def add(self, limit: Limit) -> None:
        self._limits.append(limit)

    def fork(self) -> "WaitingLimits":
        other = copy(self)
        other._limits, other._lower, other._upper = self._limits.copy(), self._lower.copy(), self._upper.copy()
        return other

    def remaining(self) -> dict[int, Limit]:
        """The limits that still wait, by number."""
        self._extend_matrix()
        waiting = np.flatnonzero((self._lower > -inf) | (self._upper < inf))
        return {number: self._limits[number] for number in waiting.tolist()}

    def remove(self, numbers: list[int]) -> None:
        self._lower[numbers] = -inf
        self._upper[numbers] = inf

    def broken(self, values: Floats) -> list[int]:
        """The numbers of the limits that these column values break."""
        self._extend_matrix()
        sums = np.bincount(self._rows, self._factors * values[self._columns], minlength=len(self._limits))
        return np.flatnonzero((sums > self._upper + TOLERANCE_MW) | (sums < self._lower - TOLERANCE_MW)).tolist()

    def take_broken(self, values: Floats) -> list[Limit]:
        """The limits that these column values break. Each is given out only once."""
        broken = self.broken(values)
        self.remove(broken)
        return [self._limits[number] for number in broken]

    def _extend_matrix(self) -> None:
        first = len(self._lower)
        new = self._limits[first:]
        if not new:
            return
        rows = np.repeat(np.arange(first, len(self._limits)), [len(limit.pairs) for limit in new])
        terms = np.fromiter(chain.from_iterable(chain.from_iterable(limit.pairs for limit in new)), float)
        self._rows = np.append(self._rows, rows)
        self._columns = np.append(self._columns, terms[::2].astype(int))
        self._factors = np.append(self._factors, terms[1::2])
        self._lower = np.append(self._lower, [-inf if each.sense is Sense.AT_MOST else each.rhs for each in new])
        self._upper = np.append(self._upper, [inf if each.sense is Sense.AT_LEAST else each.rhs for each in new])
