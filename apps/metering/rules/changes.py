"""Says what changed between two versions of a channel's day, and where a day has gaps."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from apps.metering.rules.readings import FLAGS, MINUTES_PER_DAY, Readings, in_unit

MOST_SPELLS_NAMED = 4


def spells(mask: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """Each run of true values, as its start and its stop."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def times_of(runs: Iterable[tuple[int, int]], minutes: int) -> str:
    """As in "10:00 to 10:30, 12:00 to 12:05"."""
    named = [f"{_clock(start * minutes)} to {_clock(stop * minutes)}" for start, stop in runs]
    more = len(named) - MOST_SPELLS_NAMED
    return ", ".join(named[:MOST_SPELLS_NAMED]) + (f" and {more} more" if more > 0 else "")


def what_changed(before: Readings | None, after: Readings) -> str:
    if before is None:
        return "First version."
    unit, minutes = after.channel.unit, after.channel.minutes
    total = f"The total moved by {in_unit(int(after.counts.sum() - before.counts.sum()), unit):+,f} {unit}."
    if before.channel.minutes != minutes:
        return f"The interval went from {before.channel.minutes} to {minutes} minutes. {total}"
    said = []
    if (differs := before.counts != after.counts).any():
        said += [f"Readings changed from {times_of(spells(differs), minutes)}.", total]
    if before.events != after.events:
        said.append("The quality changed.")
    return " ".join(said) or "The readings are the same."


def quality_of(readings: Readings) -> list[str]:
    """Each range's flag, with the method and reason that the file gave."""
    said = []
    for event in readings.events:
        codes = [f"{name} {code}" for name, code in (("method", event.method[1:]), ("reason", event.reason)) if code]
        text = ", ".join(filter(None, [FLAGS[event.method[0]].capitalize(), *codes, event.description]))
        is_whole_day = (event.last - event.first + 1) * readings.channel.minutes == MINUTES_PER_DAY
        times = times_of([(event.first - 1, event.last)], readings.channel.minutes)
        said.append(text if is_whole_day else f"{times}: {text}")
    return said


def _clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"
