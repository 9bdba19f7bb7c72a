"""Sums that can be added together, so that a mean over a year is the mean of its intervals and not of its days."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from apps.core.frozen import Frozen

INTERVALS_PER_HOUR = 12
PRICE_SCALE = 100_000  # money is held in whole hundred-thousandths of a dollar
Values = dict[str, int | float]


class Tally(Frozen, frozen=True):
    """Over `count` intervals: each measure's sum, and the extremes of some. A missing sum is zero."""

    count: int
    sums: Values
    lows: Values = {}
    highs: Values = {}

    def mean(self, measure: str) -> float:
        return self.sums.get(measure, 0) / self.count

    def mwh(self, measure: str) -> float:
        return self.sums.get(measure, 0) / INTERVALS_PER_HOUR


class Entry(NamedTuple):
    """A subject's tally for the period up to `end`. `participant` is set if it is confidential to one."""

    subject: str
    end: datetime
    tally: Tally
    participant: str | None = None


def single(values: Values, *ranged: str) -> Tally:
    """One interval. The extremes of the `ranged` measures are kept."""
    extremes = {measure: values[measure] for measure in ranged}
    return Tally(1, values, extremes, extremes)


def merged(tallies: Sequence[Tally]) -> Tally:
    """The tally of separate periods taken together."""
    if len(tallies) == 1:
        return tallies[0]
    sums: Values = {}
    lows: Values = {}
    highs: Values = {}
    for tally in tallies:
        for measure, value in tally.sums.items():
            sums[measure] = sums.get(measure, 0) + value
        for measure, value in tally.lows.items():
            if measure not in lows or value < lows[measure]:
                lows[measure] = value
        for measure, value in tally.highs.items():
            if measure not in highs or value > highs[measure]:
                highs[measure] = value
    return Tally(sum(tally.count for tally in tallies), sums, lows, highs)


def dollars(scaled: float, over: float = 1) -> Decimal:
    return Decimal(round(scaled / over)) / PRICE_SCALE
