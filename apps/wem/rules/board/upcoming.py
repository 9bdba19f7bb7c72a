"""What the timetable does next."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from apps.wem.rules import wem_time
from apps.wem.rules.programmes import order
from apps.wem.rules.stem.windows import Timetable
from apps.wem.rules.wem_time import DAY, INTERVAL


class Step(NamedTuple):
    at: datetime
    what: str


def upcoming(at: datetime, opening: date, stem: Timetable) -> list[Step]:
    """The next time of each step, soonest first. `stem` is the timetable of the next auction."""
    steps = [*_balancing(at, opening), *_stem(stem), *_daily(at, opening)]
    return sorted(step for step in steps if step.at > at)


def _balancing(at: datetime, opening: date) -> Iterator[Step]:
    first = max(wem_time.interval_at(at) + INTERVAL, wem_time.day_start(opening))
    starts = [first + count * INTERVAL for count in range(wem_time.INTERVALS_PER_DAY)]
    yield Step(first, f"The interval from {_named(first)} is dispatched")
    gated = next(start for start in starts if wem_time.gate_closure(start) > at)
    yield Step(wem_time.gate_closure(gated), f"Balancing offers close for the interval from {_named(gated)}")
    gated = next(start for start in starts if wem_time.lfas_gate_closure(start) > at)
    yield Step(wem_time.lfas_gate_closure(gated), f"LFAS offers close for the six hours from {_named(gated)}")


def _stem(times: Timetable) -> Iterator[Step]:
    day = _day(times.trading_date)
    yield Step(times.bilateral_closes_at, f"Bilateral submissions close for {day}")
    yield Step(times.opens_at, f"STEM submissions open for {day}")
    yield Step(times.closes_at, f"STEM submissions close for {day}, and the auction is held")


def _daily(at: datetime, opening: date) -> Iterator[Step]:
    day = max(wem_time.trading_date_at(wem_time.horizon_end(at)), opening)
    yield Step(wem_time.on(day - DAY, wem_time.HORIZON_EXTENDS), f"Balancing forecasts extend to {_day(day)}")
    day = max(order.last_day_due(at) + DAY, opening)
    yield Step(order.due_at(day), f"Demand side programmes are ranked for {_day(day)}")


def _named(start: datetime) -> str:
    return f"{wem_time.local(start):%H:%M}"


def _day(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"
