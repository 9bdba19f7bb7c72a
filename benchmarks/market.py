"""Times a whole market at the NEM's size: `python -m benchmarks.market`. docs/performance.md gives the method."""

import sys
from collections.abc import Callable
from statistics import mean, median
from typing import NamedTuple

from benchmarks import options, real_market
from benchmarks.timing import timed
from benchmarks.workers import Answer, BenchmarkFailed

INTERVALS_PER_NEMPY_RUN = 144
INTERVALS_COMPARED = 48


class Interval(NamedTuple):
    seconds: float
    solver_seconds: float


def run_intervals(count: int, nempy: Callable[[], Answer]) -> tuple[list[Interval], list[float]]:
    """Each interval through the timetable, with a nempy run now and then so that both meet the same load."""
    from apps.sandbox.services import simulation

    runs = simulation.advance(count)
    intervals, nempy_seconds = [], []
    for done in range(count):
        if done % INTERVALS_PER_NEMPY_RUN == 0:
            print(f"{done} of {count} intervals", file=sys.stderr)
            nempy_seconds.append(nempy().timing.seconds)
        timing, run = timed(lambda: next(runs))
        if run.error:
            raise BenchmarkFailed(f"the interval to {run.interval_end_at} failed: {run.error}")
        intervals.append(Interval(timing.seconds, run.solve_ms / 1000))
    return intervals, nempy_seconds


def summary(intervals: list[Interval], nempy_seconds: list[float]) -> dict[str, float]:
    """Only the time outside the solver could grow with history; the solver's varies with the time of day."""
    whole = sorted(interval.seconds for interval in intervals)
    outside = [interval.seconds - interval.solver_seconds for interval in intervals]
    return {
        "nempy_ms": round(1000 * median(nempy_seconds)),
        "interval_median_ms": round(1000 * median(whole)),
        "interval_mean_ms": round(1000 * mean(whole)),
        "interval_95th_percentile_ms": round(1000 * whole[int(0.95 * len(whole))]),
        "interval_slowest_ms": round(1000 * whole[-1]),
        "mean_share_of_nempy": round(mean(whole) / median(nempy_seconds), 3),
        "outside_solver_first_ms": round(1000 * median(outside[:INTERVALS_COMPARED])),
        "outside_solver_last_ms": round(1000 * median(outside[-INTERVALS_COMPARED:])),
    }


def main() -> None:
    parser = real_market.parser("market", "Time the import of a real archive, and each whole interval of it.")
    parser.add_argument("--intervals", type=options.positive, default=576, help="default 576: both trading days")
    chosen = parser.parse_args()
    with real_market.opened(chosen) as figures, real_market.warm_nempy(chosen) as nempy:
        figures |= summary(*run_intervals(chosen.intervals, nempy))


if __name__ == "__main__":
    main()
