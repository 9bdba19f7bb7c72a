"""Forecasts as supplied, and their values at any instants."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from apps.core.frozen import Frozen
from apps.core.market_time import INTERVAL, MARKET_TZ, trading_day_start

Array = NDArray[np.float64]

HALF_HOUR = timedelta(minutes=30)
HALF_HOURS_PER_DAY = 48
HOUR_SECONDS, DAY_SECONDS = 3600, 86_400
INTERVAL_SECONDS, HALF_HOUR_SECONDS = INTERVAL.total_seconds(), HALF_HOUR.total_seconds()
LONGEST_STEP_MINUTES = 360


class Series(Frozen, frozen=True):
    """Values for a region or a unit at evenly spaced interval ends.

    They are joined by straight lines, and the first also stands for the step that it ends.
    """

    subject: str
    first_interval_end: datetime
    values: tuple[float, ...]
    step_minutes: int = 5

    @property
    def holds_from(self) -> datetime:
        return self.first_interval_end - timedelta(minutes=self.step_minutes) + INTERVAL

    @property
    def last_interval_end(self) -> datetime:
        return self.end_of(len(self.values) - 1)

    def end_of(self, index: int) -> datetime:
        return self.first_interval_end + timedelta(minutes=index * self.step_minutes)


class Held(Frozen, frozen=True):
    """A stored series. It holds until `last`, which a newer one may have brought forward. Times are Unix seconds."""

    first: float
    last: float
    step: float
    values: Array
    is_automatic: bool = False

    def covers(self, times: Array) -> NDArray[np.bool_]:
        return (times > self.first - self.step) & (times <= self.last)

    def at(self, times: Array) -> Array:
        return np.interp((times - self.first) / self.step, np.arange(len(self.values)), self.values)


class Anchor(Frozen, frozen=True):
    """The last thing known, from which a model's forecast sets out."""

    time: float
    mw: float

    def pull(self, times: Array, fade_hours: float) -> Array:
        """How much of the model's miss at the anchor remains: all of it for an interval, and then ever less."""
        away = np.maximum(np.abs(times - self.time) - INTERVAL_SECONDS, 0.0)
        return np.exp(-away / (fade_hours * HOUR_SECONDS))


def overlay(layers: Iterable[Held], times: Array) -> Array:
    """Each time's value in the last layer that covers it, or NaN."""
    values = np.full(len(times), np.nan)
    for layer in layers:
        covered = layer.covers(times)
        values[covered] = layer.at(times[covered])
    return values


def handover(layers: Sequence[Held], next_end: float) -> Anchor | None:
    """Where the unbroken run of supplied values that starts with the next interval ends, if there is one."""
    last = next_end - INTERVAL_SECONDS
    for layer in sorted(layers, key=lambda layer: layer.first - layer.step):
        if layer.first - layer.step <= last:
            last = max(last, layer.last)
    return Anchor(last, float(overlay(layers, np.array([last]))[0])) if last >= next_end else None


def filled(values: Array, otherwise: Array | float) -> Array:
    return np.where(np.isnan(values), otherwise, values)


def seconds_of(instants: Iterable[datetime]) -> Array:
    return np.array([instant.timestamp() for instant in instants], dtype=float)


def instant_of(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, MARKET_TZ)


def half_hours_of(dates: Iterable[date]) -> Array:
    """The ends of trading days' half hours, with a row for each day."""
    starts = seconds_of(map(trading_day_start, dates))
    return starts[:, np.newaxis] + HALF_HOUR_SECONDS * np.arange(1, HALF_HOURS_PER_DAY + 1)


def half_hour_by(at: datetime) -> datetime:
    """The latest half hour that is not after an instant."""
    return instant_of(at.timestamp() // HALF_HOUR_SECONDS * HALF_HOUR_SECONDS)


def half_hours_after(at: datetime, count: int) -> list[datetime]:
    start = half_hour_by(at)
    return [start + ahead * HALF_HOUR for ahead in range(1, count + 1)]
