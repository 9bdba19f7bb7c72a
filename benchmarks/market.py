"""Times a whole market at the NEM's size: `python -m benchmarks.market`. docs/performance.md gives the method."""

import json
import os
import resource
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import django

from benchmarks import options
from benchmarks.cases import CASE_ZIP, INTERVAL, MMS_TABLES, prepare
from benchmarks.timing import timed
from benchmarks.workers import HERE, RSS_PER_MB, Answer, BenchmarkFailed, nempy_python, worker

ARCHIVE = "mms-2025-01"
INTERVALS_PER_NEMPY_RUN = 144
INTERVALS_COMPARED = 48


class Interval(NamedTuple):
    seconds: float
    solver_seconds: float


def load_archive(data: Path, folder: Path) -> dict[str, float]:
    """Imports in a process of its own, so that its memory can be measured, and then opens that market here."""
    os.environ.update(NEMWEB_DATA_DIR=str(folder), DJANGO_SETTINGS_MODULE="nemweb.settings")
    command = [sys.executable, str(HERE.parent / "manage.py"), "import_mms", str(data / ARCHIVE), "--json"]
    timing, finished = timed(lambda: subprocess.run(command, capture_output=True, text=True))
    if finished.returncode:
        raise BenchmarkFailed(finished.stderr)
    django.setup()
    loaded = json.loads(finished.stdout)
    return {
        "units": loaded["units"],
        "bids": loaded["bids_accepted"],
        "import_seconds": round(timing.seconds, 1),
        "import_peak_mb": round(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / RSS_PER_MB),
    }


def run_intervals(count: int, nempy: Callable[[], Answer]) -> tuple[list[Interval], list[float]]:
    """Each interval through the timetable, with a nempy run now and then so that both meet the same load."""
    from apps.sandbox.services import simulation

    runs = simulation.advance(count)
    intervals, nempy_seconds = [], []
    nempy()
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
    parser = options.parser("market", "Time the import of a real archive, and each whole interval of it.")
    parser.add_argument("--intervals", type=options.positive, default=576, help="default 576: both trading days")
    chosen = parser.parse_args()
    with options.exiting_on_failure(), TemporaryDirectory() as folder:
        options.require(chosen.data, ARCHIVE, CASE_ZIP, MMS_TABLES)
        figures = load_archive(chosen.data, Path(folder, "market"))
        case = prepare(chosen.data, Path(folder, "case"), None)
        python = nempy_python(chosen.nempy)
        with worker("nempy", python, "-P", HERE / "nempy_worker.py", case.path.parent, INTERVAL) as nempy:
            figures |= summary(*run_intervals(chosen.intervals, nempy))
    options.report(figures, as_json=chosen.json)


if __name__ == "__main__":
    main()
