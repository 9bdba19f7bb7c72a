"""Rules out parts of a search without solving them.

The reduced costs of any solution put a floor under the cost of every other: its own cost, plus the least that
each choice must add by lying on a given piece. Adding limits only raises costs, so a floor stays true.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from apps.dispatch.engine.limits import Floats

REMEMBERED = 48
Spans = tuple[range, ...]  # for each choice, the run of its pieces that is still allowed


class Floors:
    """The floors from the latest solutions. The pieces of all choices stand side by side in one matrix."""

    def __init__(self, pieces: Sequence[range]) -> None:
        self._counts = [len(each) for each in pieces]
        self._starts = np.cumsum([0, *self._counts[:-1]])
        self._costs = np.empty(REMEMBERED)
        self._extra_costs = np.empty((REMEMBERED, sum(self._counts)))
        self._added = 0

    def add(self, cost: float, extra_costs: list[Floats]) -> None:
        """Remember a solution's cost and, for each choice, the least that each piece would add."""
        slot = self._added % REMEMBERED
        self._costs[slot] = cost
        self._extra_costs[slot] = np.concatenate(extra_costs)
        self._added += 1

    def narrow(self, spans: Spans, cost: float) -> Spans | None:
        """The spans without the end pieces on which nothing is cheaper than `cost`; None if that leaves none."""
        costs, extra_costs = self._costs[: self._added], self._extra_costs[: self._added]
        alive = np.zeros(sum(self._counts), dtype=bool)
        for start, span in zip(self._starts, spans, strict=True):
            alive[start + span.start : start + span.stop] = True
        pieces = np.flatnonzero(alive)
        owners = np.repeat(np.arange(len(spans)), [len(span) for span in spans])
        while True:
            counts = np.bincount(owners, minlength=len(spans))
            if not counts.all():
                return None
            firsts = counts.cumsum() - counts
            extra = extra_costs[:, pieces]
            least = np.minimum.reduceat(extra, firsts, axis=1)
            others = (costs + least.sum(axis=1))[:, None] - least
            hopeful = (others[:, owners] + extra).max(axis=0, initial=-inf) < cost
            if hopeful.all():
                break
            pieces, owners = pieces[hopeful], owners[hopeful]
        lows, highs = pieces[firsts] - self._starts, pieces[firsts + counts - 1] - self._starts
        return tuple(map(range, lows.tolist(), (highs + 1).tolist()))
