"""Medium-term offers: PASA availability by day, and energy limits by week (NER 3.7.2(d))."""

from collections.abc import Iterable
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from apps.core.frozen import Frozen
from apps.core.products import UnitKind
from apps.registration.rules.units import Fuel

DAY, WEEK = timedelta(days=1), timedelta(weeks=1)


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
    by_day: dict[int, float | None] = {}
    for span in (*spans, *changes):
        by_day |= dict.fromkeys(range(span.first_date.toordinal(), span.last_date.toordinal() + 1), span.value)
    runs: list[list[int]] = []
    for day in sorted(day for day, value in by_day.items() if value is not None):
        if runs and runs[-1][1] == day - 1 and by_day[day - 1] == by_day[day]:
            runs[-1][1] = day
        else:
            runs.append([day, day])
    return tuple(Span(date.fromordinal(first), date.fromordinal(last), by_day[first]) for first, last in runs)


def values_on(spans: Iterable[Span], ordinals: NDArray[np.int64]) -> NDArray[np.float64]:
    """The value on each of some days, or NaN where there is none."""
    values = np.full(len(ordinals), np.nan)
    for span in spans:
        values[(ordinals >= span.first_date.toordinal()) & (ordinals <= span.last_date.toordinal())] = span.value
    return values
