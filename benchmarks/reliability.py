"""Times the reliability studies: `python -m benchmarks.reliability FOLDER`. docs/reliability.md gives the method."""

import multiprocessing
import os
import resource
import shutil
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from benchmarks import options
from benchmarks.timing import timed
from benchmarks.workers import RSS_PER_MB, BenchmarkFailed

KINDS = ("reliability", "energy_adequacy", "ten_year_outlook")
RUNNING_SHARES = (0.1, 0.3, 0.6)


def limit_hydro_and_gas(at: datetime) -> None:
    """Limited plant is the slowest to place, and an archive has no medium-term offers."""
    from apps.pasa.offers import selectors, services
    from apps.pasa.rules.reliability.entries import Entry

    for index, (duid, (version, *_)) in enumerate(selectors.registrations_by_unit(at).items()):
        if version.unit.fuel in ("hydro", "gas"):
            limit_mwh = selectors.capacity_mw(version) * 168 * RUNNING_SHARES[index % len(RUNNING_SHARES)]
            entry = Entry(duid, at.date(), at.date() + timedelta(days=3650), weekly_energy_mwh=limit_mwh)
            services.submit(version.participant_id, [entry], at=at, by=None)


def measure(kind: str) -> dict[str, float]:
    """One whole study in this process: reading, simulating and storing."""
    django.setup()
    from apps.core import clock, storage
    from apps.pasa.reliability import services
    from apps.pasa.reliability.models import Study
    from apps.pasa.rules.reliability.findings import Kind

    storage.prepare()
    now = clock.now()
    limit_hydro_and_gas(now)
    study = Study.objects.create(kind=kind, run_at=now, seed=1, samples=services.USUAL_SAMPLES[Kind(kind)])
    timing, _ = timed(lambda: services.run(study, at=now))
    study.refresh_from_db()
    if study.error:
        raise BenchmarkFailed(f"{study} failed: {study.error}")
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / RSS_PER_MB
    figures = {"seconds": timing.seconds, "cpu_seconds": timing.cpu_seconds, "peak_mb": peak_mb}
    return {f"{kind}_{name}": round(value, 1) for name, value in figures.items()}


def main() -> None:
    parser = options.parser("reliability", "Time each reliability study on a copy of a market.")
    parser.add_argument("folder", type=Path, help="a data folder, such as one that import_mms has filled")
    chosen, figures = parser.parse_args(), dict[str, float]()
    if not chosen.folder.is_dir():
        parser.error(f"{chosen.folder} is not a folder")
    with options.exiting_on_failure(), TemporaryDirectory() as scratch:
        os.environ.pop("DATABASE_URL", None)
        os.environ["DJANGO_SETTINGS_MODULE"] = "nemweb.settings"
        os.environ["NEMWEB_DATA_DIR"] = str(shutil.copytree(chosen.folder, Path(scratch, "copy")))
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as processes:
            for measured in processes.map(measure, KINDS):
                figures |= measured
    options.report(figures, as_json=chosen.json)


if __name__ == "__main__":
    main()
