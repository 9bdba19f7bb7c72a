"""Times both assessments at the NEM's size: `python -m benchmarks.pasa`. docs/pasa.md gives the method."""

import multiprocessing
import os
import resource
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from benchmarks import options
from benchmarks.market import ARCHIVE, load_archive
from benchmarks.timing import timed
from benchmarks.workers import HERE, RSS_PER_MB, BenchmarkFailed

TERMS = ("short-term", "medium-term")


def dispatch_once() -> None:
    """An imported market has no forecasts or telemetry until its first interval."""
    finished = subprocess.run(
        [sys.executable, str(HERE.parent / "manage.py"), "simulate", "--intervals", "1"], capture_output=True, text=True
    )
    if finished.returncode:
        raise BenchmarkFailed(finished.stderr)


def measure(term_name: str) -> dict[str, float]:
    """One whole run in this process: reading, solving, storing and publishing."""
    django.setup()
    from apps.core import clock
    from apps.pasa.assessments import selectors, services
    from apps.pasa.assessments.models import Assessment
    from apps.pasa.rules.adequacy.case import Term

    Assessment.objects.filter(term=term_name).delete()
    timing, _ = timed(lambda: services.run_due(Term(term_name), clock.now()))
    run = selectors.runs().filter(term=term_name).first()
    if run is None or run.error:
        raise BenchmarkFailed(f"the {term_name} PASA failed: {run.error if run else 'the market has no regions'}")
    figures = {
        "seconds": round(timing.seconds, 1),
        "peak_mb": round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / RSS_PER_MB),
        "result_kb": round(len(run.packed_result or b"") / 1000),
    }
    return {f"{term_name.replace('-', '_')}_{name}": value for name, value in figures.items()}


def main() -> None:
    parser = options.parser("pasa", "Time the short and medium term PASA on a real archive, each in its own process.")
    parser.add_argument("--imported", type=Path, metavar="FOLDER", help="a data folder to copy, instead of importing")
    chosen = parser.parse_args()
    figures: dict[str, float] = {}
    with options.exiting_on_failure(), TemporaryDirectory() as scratch:
        folder = Path(scratch, "market")
        if chosen.imported is None:
            options.require(chosen.data, ARCHIVE)
            load_archive(chosen.data, folder)
        elif chosen.imported.is_dir():
            shutil.copytree(chosen.imported, folder)
        else:
            raise BenchmarkFailed(f"{chosen.imported} is not a folder")
        os.environ.update(NEMWEB_DATA_DIR=str(folder), DJANGO_SETTINGS_MODULE="nemweb.settings")
        os.environ.pop("DATABASE_URL", None)
        dispatch_once()
        for term in TERMS:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                figures |= process.submit(measure, term).result()
    options.report(figures, as_json=chosen.json)


if __name__ == "__main__":
    main()
