"""Times an 80-period pre-dispatch at the NEM's size: `python -m benchmarks.predispatch`. See docs/predispatch.md."""

import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import django

from benchmarks import options
from benchmarks.cases import CASE_ZIP, INTERVAL, MMS_TABLES, prepare
from benchmarks.market import ARCHIVE, load_archive
from benchmarks.timing import Timing, timed, typical
from benchmarks.workers import HERE, Answer, BenchmarkFailed, nempy_python, worker

PERIODS = 80


def open_copy(imported: Path, folder: Path) -> None:
    """The folder given is left as it was."""
    from django.core.management import call_command

    if not imported.is_dir():
        raise BenchmarkFailed(f"{imported} is not a folder")
    shutil.copytree(imported, folder)
    os.environ.update(NEMWEB_DATA_DIR=str(folder), DJANGO_SETTINGS_MODULE="nemweb.settings")
    django.setup()
    call_command("migrate", verbosity=0)


def time_run() -> Timing:
    """Dispatches an interval, then times a whole run from there: gathering, solving and storing."""
    from apps.core import clock
    from apps.dispatch.predispatch import services
    from apps.dispatch.predispatch.models import PredispatchRun, Resolution, Trigger
    from apps.dispatch.rules.predispatch.periods import HALF_HOUR, half_hour_start
    from apps.sandbox.services import simulation

    start, at = list(simulation.advance(1))[-1].interval_end_at, clock.now()
    ends = [half_hour_start(start) + ahead * HALF_HOUR for ahead in range(1, PERIODS + 1)]
    run = PredispatchRun(resolution=Resolution.HALF_HOUR.value, trigger=Trigger.OPERATOR, due_at=at)
    timing, _ = timed(lambda: services.make(run, start, ends, at=at))
    if run.error:
        raise BenchmarkFailed(f"the run failed: {run.error}")
    print(f"gathered in {run.gather_ms:,.0f} ms, solved in {run.solve_ms:,.0f} ms", file=sys.stderr)
    return timing


def summary(timings: list[Timing]) -> dict[str, float]:
    from apps.dispatch.predispatch.models import Resolution
    from apps.dispatch.predispatch.selectors import runs

    run, usual = runs.latest(Resolution.HALF_HOUR), typical(timings)
    parts = ("packed_input", "packed_outline", "packed_published", "packed_units")
    return {
        "periods": PERIODS,
        "run_seconds": round(usual.seconds, 2),
        "run_cpu_seconds": round(usual.cpu_seconds, 2),
        "stored_kb": round(sum(len(runs.packed(run, part) or b"") for part in parts) / 1000),
    }


def beside_nempy(count: int, nempy: Callable[[], Answer]) -> dict[str, float]:
    """The two take turns, so that both meet the same load."""
    nempy()
    turns = [(nempy().timing.seconds, time_run()) for _ in range(count)]
    figures, nempy_seconds = summary([ours for _, ours in turns]), median(theirs for theirs, _ in turns)
    return figures | {
        "nempy_seconds": round(nempy_seconds, 2),
        "multiple_of_nempy": round(figures["run_seconds"] / nempy_seconds, 2),
    }


def time_sensitivities() -> dict[str, float]:
    from apps.core import clock
    from apps.dispatch.predispatch import services
    from apps.dispatch.predispatch.models import SensitivityRecord

    timing, _ = timed(lambda: services.run_sensitivities(clock.now()))
    if error := SensitivityRecord.objects.latest("run_id").error:
        raise BenchmarkFailed(f"the sensitivities failed: {error}")
    return {
        "sensitivities_seconds": round(timing.seconds, 1),
        "sensitivities_cpu_seconds": round(timing.cpu_seconds, 1),
    }


def main() -> None:
    parser = options.parser(
        "predispatch", "Time an 80-period pre-dispatch of a real archive, against nempy's interval."
    )
    parser.add_argument("--imported", type=Path, metavar="FOLDER", help="a data folder that already holds the archive")
    parser.add_argument("--runs", type=options.positive, default=3, help="default 3")
    parser.add_argument("--without-nempy", action="store_true", help="time pre-dispatch alone")
    parser.add_argument("--sensitivities", action="store_true", help="then time the last run's sensitivities")
    chosen = parser.parse_args()
    with options.exiting_on_failure(), TemporaryDirectory() as folder:
        if chosen.imported:
            open_copy(chosen.imported, Path(folder, "market"))
        else:
            options.require(chosen.data, ARCHIVE)
            load_archive(chosen.data, Path(folder, "market"))
        if chosen.without_nempy:
            figures = summary([time_run() for _ in range(chosen.runs)])
        else:
            options.require(chosen.data, CASE_ZIP, MMS_TABLES)
            case, python = prepare(chosen.data, Path(folder, "case"), None), nempy_python(chosen.nempy)
            with worker("nempy", python, "-P", HERE / "nempy_worker.py", case.path.parent, INTERVAL) as nempy:
                figures = beside_nempy(chosen.runs, nempy)
        if chosen.sensitivities:
            figures |= time_sensitivities()
    options.report(figures, as_json=chosen.json)


if __name__ == "__main__":
    main()
