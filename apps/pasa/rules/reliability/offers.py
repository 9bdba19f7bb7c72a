"""Medium-term offers: PASA availability by day, and energy limits by week (NER 3.7.2(d))."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from apps.core.frozen import Frozen
from apps.core.products import UnitKind
from apps.registration.rules.units import Fuel

DAY, WEEK = timedelta(days=1), timedelta(weeks=1)
NO_VALUE = -1.0
DAYS_IN_52_WEEKS = 364


class Span(Frozen, frozen=True):
    """A value for every day from the first to the last. In a change, None takes back what was offered."""

    first_date: date
    last_date: date
    value: float | None


class Offer(Frozen, frozen=True):
    """All that a unit has offered, or a change to that. Energy spans run from a Sunday to a Saturday."""

    availability_mw: tuple[Span, ...] = ()
    weekly_energy_mwh: tuple[Span, ...] = ()
    forced_outage_percent: float | None = None


class UnitOffer(Frozen, frozen=True):
    """An offer laid out over some dates. A load's availability is what it can consume.

    `weekly_energy_mwh` is by the week's Sunday, and lacks the weeks with no limit. A day with no offer takes the
    registered capacity, and `is_assumed` says that every day did.
    """

    duid: str
    region: str
    kind: UnitKind
    fuel: Fuel
    availability_mw: tuple[float, ...]
    weekly_energy_mwh: dict[date, float] = {}
    is_assumed: bool = False
    forced_outage_percent: float | None = None


def sunday_of(day: date) -> date:
    return day - timedelta(days=day.isoweekday() % 7)


def overlay(spans: Iterable[Span], changes: Iterable[Span]) -> tuple[Span, ...]:
    """The spans with each change laid over them, in order, and with like neighbours joined."""
    layers = (*spans, *changes)
    if not layers:
        return ()
    start = min(span.first_date for span in layers)
    values = np.full((max(span.last_date for span in layers) - start).days + 1, NO_VALUE)
    for span in layers:
        days = slice((span.first_date - start).days, (span.last_date - start).days + 1)
        values[days] = NO_VALUE if span.value is None else span.value
    edges = [0, *(np.flatnonzero(np.diff(values)) + 1).tolist(), len(values)]
    return tuple(
        Span(start + first * DAY, start + (end - 1) * DAY, float(values[first]))
        for first, end in pairwise(edges)
        if values[first] != NO_VALUE
    )


def values_on(
    spans: Sequence[Span], ordinals: NDArray[np.int64], repeat_after: date | None = None
) -> NDArray[np.float64]:
    """The value on each of some days, or NaN. A day past `repeat_after` with none repeats the 52 weeks up to it."""
    values = np.full(len(ordinals), np.nan)
    for span in spans:
        values[(ordinals >= span.first_date.toordinal()) & (ordinals <= span.last_date.toordinal())] = span.value
    if repeat_after is None:
        return values
    years_past = np.maximum(-((repeat_after.toordinal() - ordinals) // DAYS_IN_52_WEEKS), 0)
    return np.where(np.isnan(values), values_on(spans, ordinals - years_past * DAYS_IN_52_WEEKS), values)
