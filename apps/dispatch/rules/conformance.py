"""Whether plant follows its instructions "within a tolerable time and accuracy" (NER 3.8.23(a), (b)).

The rule leaves both to the operator. An error is small or large by the unit's size and ramp rate, and a unit
is non-conforming after enough intervals of either in a row.
"""

from apps.core.frozen import Frozen, Labelled

LEAST_TOLERANCE_MW = 6.0


class Standing(Labelled):
    OFF_TARGET = "off_target"
    NOT_RESPONDING = "not_responding"
    NON_CONFORMING = "non_conforming"


class Tolerance(Frozen, frozen=True):
    """An error counts if it passes the lesser of a share of availability and some minutes of ramping."""

    share_of_availability: float
    ramp_minutes: float
    intervals_to_warn: int
    intervals_to_declare: int


SMALL = Tolerance(share_of_availability=0.03, ramp_minutes=2, intervals_to_warn=6, intervals_to_declare=8)
LARGE = Tolerance(share_of_availability=0.05, ramp_minutes=4, intervals_to_warn=3, intervals_to_declare=5)


class Performance(Frozen, frozen=True):
    """What a unit was told to reach by the end of an interval, and what it reached.

    Regulation may take it `room_above_mw` over its target and `room_below_mw` under. A semi-scheduled unit can
    be too high only when capped, and never too low.
    """

    target_mw: float
    actual_mw: float
    available_mw: float
    ramp_mw_per_min: float
    room_above_mw: float = 0.0
    room_below_mw: float = 0.0
    semi_scheduled: bool = False
    capped: bool = False

    @property
    def error_mw(self) -> float:
        above_mw = self.actual_mw - self.target_mw - self.room_above_mw
        below_mw = self.target_mw - self.room_below_mw - self.actual_mw
        if self.semi_scheduled:
            return max(above_mw, 0.0) if self.capped else 0.0
        return max(above_mw, below_mw, 0.0)

    def is_outside(self, tolerance: Tolerance) -> bool:
        by_size_mw = tolerance.share_of_availability * self.available_mw
        by_ramp_mw = tolerance.ramp_minutes * self.ramp_mw_per_min
        return self.error_mw > max(LEAST_TOLERANCE_MW, min(by_size_mw, by_ramp_mw))


def standing_after(small_errors: int, large_errors: int) -> Standing:
    """A unit's standing after so many intervals in a row of each kind of error."""
    if small_errors >= SMALL.intervals_to_declare or large_errors >= LARGE.intervals_to_declare:
        return Standing.NON_CONFORMING
    if small_errors >= SMALL.intervals_to_warn or large_errors >= LARGE.intervals_to_warn:
        return Standing.NOT_RESPONDING
    return Standing.OFF_TARGET
