"""Scores forecasts against what happened."""

from collections.abc import Sequence
from datetime import datetime
from statistics import fmean

from apps.core.frozen import Frozen

LEAD_HOURS = (1, 4, 24, 48, 144)


class Snapshot(Frozen, frozen=True):
    """What was forecast for each of `LEAD_HOURS` ahead, by measure and then by region or unit."""

    mw: dict[str, dict[str, tuple[float, ...]]]


class Outcome(Frozen, frozen=True):
    """A half hour, with what had been forecast for it by the hours of lead."""

    interval_end: datetime
    actual_mw: float
    forecasts_mw: dict[int, float]


class Score(Frozen, frozen=True):
    """`bias_mw` is positive when forecasts were too high. The percentage is of the mean size of the actuals."""

    lead_hours: int
    forecasts: int
    mean_error_mw: float
    mean_error_percent: float | None
    bias_mw: float
    largest_error_mw: float


def scores(outcomes: Sequence[Outcome]) -> list[Score]:
    found = []
    for lead in LEAD_HOURS:
        scored = [outcome for outcome in outcomes if lead in outcome.forecasts_mw]
        if scored:
            misses_mw = [outcome.forecasts_mw[lead] - outcome.actual_mw for outcome in scored]
            errors_mw = [abs(miss) for miss in misses_mw]
            size_mw = fmean(abs(outcome.actual_mw) for outcome in scored)
            percent = 100 * fmean(errors_mw) / size_mw if size_mw else None
            found.append(Score(lead, len(scored), fmean(errors_mw), percent, fmean(misses_mw), max(errors_mw)))
    return found
