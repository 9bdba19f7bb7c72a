"""The market clock.

A live market follows the wall clock. A sandbox's clock runs at its own speed, can pause and skip, and never
leaves an interval that has not been dispatched. So it also carries on from where it was after a restart.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from django.db import transaction

from apps.core import audit, market_time, wall_clock
from apps.core.errors import Refused
from apps.core.frozen import Frozen
from apps.core.market_time import INTERVAL
from apps.core.models import MarketClock, User

DEFAULT_SPEED = 60.0
MIN_SPEED, MAX_SPEED = 0.1, 100_000.0
MAX_STEP_INTERVALS = 366 * market_time.PERIODS_PER_DAY


class ClockState(Frozen, frozen=True, omit_defaults=False):
    """The clock as pages and the API show it. `progress` runs from 0 to 1 during a skip."""

    now: datetime
    sandbox: bool = False
    paused: bool = False
    speed: float = 1.0
    limit: datetime | None = None
    skip_to: datetime | None = None
    progress: float | None = None


def now() -> datetime:
    return state().now


def state() -> ClockState:
    clock = MarketClock.objects.first()
    if clock is None:
        return ClockState(now=market_time.in_market_time(wall_clock.now()))
    reading = _reading(clock)
    skip_to = progress = None
    if clock.skip_from_at and clock.skip_to_at:
        skip_to = market_time.in_market_time(clock.skip_to_at)
        progress = (reading - clock.skip_from_at) / (clock.skip_to_at - clock.skip_from_at)
    return ClockState(
        now=market_time.in_market_time(reading),
        sandbox=True,
        paused=clock.paused,
        speed=clock.speed,
        limit=market_time.in_market_time(clock.limit_at),
        skip_to=skip_to,
        progress=progress,
    )


def start_sandbox(at: datetime, *, speed: float = DEFAULT_SPEED, paused: bool = False) -> None:
    """Gives the market a clock of its own."""
    check_speed(speed)
    MarketClock.objects.create(
        id=1, set_to_at=at, set_on_wall_at=wall_clock.now(), limit_at=at, speed=speed, paused=paused
    )


def pause(*, by: User | None) -> None:
    with _changing("clock.paused", by) as clock:
        _stop(clock)


def resume(*, by: User | None) -> None:
    """Runs on, and takes up a skip that was interrupted."""
    with _changing("clock.resumed", by) as clock:
        if clock.resume_to_at and clock.resume_to_at > clock.set_to_at:
            clock.skip_from_at, clock.skip_to_at = clock.set_to_at, clock.resume_to_at
        clock.paused, clock.resume_to_at = False, None


def set_speed(speed: float, *, by: User | None) -> None:
    check_speed(speed)
    with _changing("clock.speed_set", by, speed=speed) as clock:
        clock.speed = speed


def step(intervals: int = 1, *, by: User | None) -> None:
    """Pauses, and moves on by whole intervals. A step taken during another adds to it."""
    if not 1 <= intervals <= MAX_STEP_INTERVALS:
        raise Refused(f"A step is 1 to {MAX_STEP_INTERVALS:,} intervals, not {intervals:,}.")
    with _changing("clock.stepped", by, intervals=intervals) as clock:
        origin = clock.skip_to_at if clock.paused and clock.skip_to_at else clock.set_to_at
        _stop(clock)
        clock.skip_from_at = clock.set_to_at
        clock.skip_to_at = market_time.interval_containing(origin) + (intervals - 1) * INTERVAL


def skip_to(target: datetime, *, by: User | None) -> None:
    """Goes to `target` as fast as dispatch allows, dispatching every interval on the way."""
    with _changing("clock.skipped", by, to=target) as clock:
        if target <= clock.set_to_at:
            raise Refused(f"The clock is already at {market_time.show(clock.set_to_at)}.")
        clock.skip_from_at, clock.skip_to_at = clock.set_to_at, target


def set_to(target: datetime, *, by: User | None) -> None:
    """Jumps to `target` without dispatching the intervals on the way."""
    with _changing("clock.set", by, to=target) as clock:
        if market_time.interval_containing(target) != clock.limit_at:
            clock.limit_at = target
        clock.set_to_at = target
        clock.skip_from_at = clock.skip_to_at = None


@transaction.atomic
def release(interval_end: datetime) -> None:
    """Lets a sandbox's clock run to the end of an interval that has been dispatched."""
    clock = MarketClock.objects.select_for_update().first()
    if clock is None or clock.limit_at >= interval_end:
        return
    _settle(clock)
    clock.limit_at = interval_end
    _settle(clock)
    clock.save()


def check_speed(speed: float) -> None:
    if not MIN_SPEED <= speed <= MAX_SPEED:
        raise Refused(f"Speed is {MIN_SPEED:g} to {MAX_SPEED:,g} market seconds per second, not {speed:g}.")


def _reading(clock: MarketClock) -> datetime:
    if clock.skip_to_at:
        return min(clock.skip_to_at, clock.limit_at)
    if clock.paused:
        return clock.set_to_at
    elapsed = max(wall_clock.now() - clock.set_on_wall_at, timedelta(0))
    wait = (clock.limit_at - clock.set_to_at) / clock.speed
    return clock.limit_at if elapsed >= wait else clock.set_to_at + elapsed * clock.speed


def _stop(clock: MarketClock) -> None:
    if not clock.paused:
        clock.resume_to_at = clock.skip_to_at
    clock.paused = True
    clock.skip_from_at = clock.skip_to_at = None


def _settle(clock: MarketClock) -> None:
    """Makes the present reading the one that the clock counts from, and ends a skip that has arrived."""
    clock.set_to_at, clock.set_on_wall_at = _reading(clock), wall_clock.now()
    if clock.skip_to_at and clock.skip_to_at < clock.limit_at:
        clock.skip_from_at = clock.skip_to_at = None


@contextmanager
def _changing(action: str, by: User | None, **details: object) -> Iterator[MarketClock]:
    with transaction.atomic():
        clock = MarketClock.objects.select_for_update().first()
        if clock is None:
            raise Refused("A live market follows the wall clock. Only a sandbox's clock can be changed.")
        _settle(clock)
        audit.record(action, "clock", at=clock.set_to_at, by=by, **details)
        yield clock
        _settle(clock)
        clock.save()
