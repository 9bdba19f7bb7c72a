"""Whether readings have come for energy that was billed on an estimate (NER 3.15.15A(b))."""

from datetime import timedelta

from apps.metering.rules.energy import Quality
from apps.settlements.rules.amounts.inputs import DayInput, unpack_input

TIME_FOR_READINGS = timedelta(days=60)  # after the final statement


def is_replaced(packed_before: bytes, packed_after: bytes) -> bool:
    """A better estimate does not count, and nor does a correction of a reading."""
    estimated, _ = _by_source(unpack_input(packed_before))
    return bool(estimated and estimated & _by_source(unpack_input(packed_after))[1])


def _by_source(given: DayInput) -> tuple[set[tuple[str, int]], set[tuple[str, int]]]:
    """The NMI and period of each priced interval that was estimated, and of each that was read."""
    estimated: set[tuple[str, int]] = set()
    read: set[tuple[str, int]] = set()
    periods = [interval.period for interval in given.intervals]
    for point, qualities in zip(given.metered.points, given.metered.quality, strict=True):
        is_estimated = (qualities == Quality.ESTIMATED).tolist()
        for period in periods:
            if point.first_period <= period <= point.last_period:
                (estimated if is_estimated[period - 1] else read).add((point.nmi, period))
    return estimated, read
