"""Runs a sandbox as fast as it will go."""

from collections.abc import Generator, Iterator
from contextlib import closing
from datetime import datetime

from apps.core import clock, market_time
from apps.core.errors import Refused
from apps.core.market_time import INTERVAL
from apps.dispatch.models import DispatchRun
from apps.dispatch.selectors import runs
from apps.operations import schedule, timetable
from apps.operations.archives import selectors as archives
from apps.operations.upkeep import jobs as upkeep
from apps.sandbox.scenarios import selectors as scenarios
from apps.sandbox.scenarios import stepping

INTERVALS_PER_BILLING_TURN = 12


def advance(intervals: int) -> Generator[DispatchRun, None, None]:
    """Dispatches the next `intervals` intervals, yielding each run, and leaves the clock paused in the last."""
    if not clock.state().sandbox:
        raise Refused("Only a sandbox can be simulated. Give --demo to fill an empty database with one.")
    check_count(intervals)
    clock.pause(by=None)
    current = market_time.interval_containing(clock.now())
    last = runs.last_interval_end()
    if last is not None and last > current:
        raise Refused(f"The clock is behind the last dispatched interval, {market_time.show(last)}.")
    _check_archives_cover(current + INTERVAL if last == current else current, intervals)
    steps = intervals if last == current else intervals - 1  # the interval under way may still be due
    try:
        if last == current:
            clock.release(current)
        if steps:
            clock.step(steps, by=None)
        scenario = scenarios.under_way()
        for remaining in range(intervals, 0, -1):
            run = timetable.dispatch_next()
            if run is None and scenario:  # it has moved or paused the clock
                clock.step(remaining, by=None)
                run = timetable.dispatch_next()
            if run is None:
                raise Refused("No interval is due. The market has no regions, or its clock was changed.")
            _do_routine_work(market_time.period_of(run.interval_end_at))
            while scenario and (playing := scenarios.under_way()) and stepping.awaits_books(playing, clock.now()):
                schedule.clear_backlog("billing")
            yield run
    finally:
        clock.pause(by=None)


def play_out(most_intervals: int | None = None) -> Iterator[DispatchRun]:
    """Dispatches until the scenario under way ends."""
    with closing(advance(clock.MAX_STEP_INTERVALS if most_intervals is None else most_intervals)) as dispatched:
        for run in dispatched:
            yield run
            if scenarios.under_way() is None:
                return


def check_count(intervals: int) -> None:
    if not 1 <= intervals <= clock.MAX_STEP_INTERVALS:
        raise Refused(f"Simulate 1 to {clock.MAX_STEP_INTERVALS:,} intervals, not {intervals:,}.")


def _do_routine_work(period: int) -> None:
    if period % INTERVALS_PER_BILLING_TURN == 1:
        schedule.clear_backlog("billing")
    if period == 1:
        upkeep.make_room(clock.now())


def _check_archives_cover(first_interval_end: datetime, intervals: int) -> None:
    if archives.market() is None:
        return
    if archives.is_waiting_for_files():
        raise Refused(archives.what_is_awaited())
    if (covered := archives.intervals_with_demand(first_interval_end, intervals)) < intervals:
        gap = archives.gap_at(first_interval_end + covered * INTERVAL)
        raise Refused(f"Only {covered:,} of {intervals:,} intervals can be run from here. {gap}")
