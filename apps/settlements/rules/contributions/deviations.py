"""Who added to the need for regulation, and who lessened it (NER 3.15.6A(k)(1), (5), (7))."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import fsum

from apps.core.frozen import Frozen

INTERVAL_HOURS = 5 / 60
# A gap that opens steadily from the straight line is a triangle: half its final MW, for five minutes.
MWH_PER_MW_OF_GAP = INTERVAL_HOURS / 2
BALANCED_MW = 1e-6


class Subject(Frozen, frozen=True):
    """A unit, or with no `unit` a region's demand. With no `participant` it belongs to the residual."""

    region: str
    unit: str | None = None
    participant: str | None = None


class Sample(Frozen, frozen=True):
    """An interval's end. MW are into the system, so a load's and a region's demand are negative."""

    subject: Subject
    expected_mw: float
    measured_mw: float
    raise_mw: float = 0.0
    lower_mw: float = 0.0

    @property
    def excused_mw(self) -> float:
        """The part of its deviation that lies within its enablement for regulation."""
        return min(max(self.measured_mw - self.expected_mw, -self.lower_mw), self.raise_mw)

    @property
    def assessed_mw(self) -> float:
        return self.measured_mw - self.expected_mw - self.excused_mw


@dataclass
class Tally:
    """Energy off the line: with the system's deviation, against it, and within enablement."""

    intervals: int = 0
    caused_mwh: float = 0.0
    helped_mwh: float = 0.0
    excused_mwh: float = 0.0


def tally(intervals: Iterable[Sequence[Sample]]) -> dict[Subject, Tally]:
    """When an interval's deviations cancel there was no need for regulation, and nobody caused or helped."""
    tallies: dict[Subject, Tally] = defaultdict(Tally)
    for samples in intervals:
        assessed = [sample.assessed_mw for sample in samples]
        system_mw = fsum(assessed)
        for sample, mw in zip(samples, assessed, strict=True):
            total = tallies[sample.subject]
            total.intervals += 1
            total.excused_mwh += abs(sample.excused_mw) * MWH_PER_MW_OF_GAP
            if abs(system_mw) < BALANCED_MW:
                continue
            if mw * system_mw > 0:
                total.caused_mwh += abs(mw) * MWH_PER_MW_OF_GAP
            else:
                total.helped_mwh += abs(mw) * MWH_PER_MW_OF_GAP
    return dict(tallies)
