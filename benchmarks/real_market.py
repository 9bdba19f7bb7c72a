"""The market of the January 2025 archive, in a scratch folder, for the benchmarks at the NEM's size."""

import argparse
import json
import multiprocessing
import os
import resource
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from benchmarks import options
from benchmarks.cases import CASE_ZIP, INTERVAL, MMS_TABLES, prepare
from benchmarks.timing import timed
from benchmarks.workers import HERE, RSS_PER_MB, Answer, BenchmarkFailed, nempy_python, worker

ARCHIVE = "mms-2025-01"
Figures = dict[str, float]


def parser(name: str, description: str) -> argparse.ArgumentParser:
    shared = options.parser(name, description)
    shared.add_argument("--imported", type=Path, metavar="FOLDER", help="a data folder to copy, instead of importing")
    return shared


@contextmanager
def opened(chosen: argparse.Namespace) -> Iterator[Figures]:
    """Sets Django up on the market, and reports the figures that the block adds to those of the import."""
    with options.exiting_on_failure(), TemporaryDirectory() as scratch:
        folder = Path(scratch, "market")
        os.environ.update(NEMWEB_DATA_DIR=str(folder), DJANGO_SETTINGS_MODULE="nemweb.settings")
        os.environ.pop("DATABASE_URL", None)
        figures = _copy(chosen.imported, folder) if chosen.imported else _import(chosen.data)
        django.setup()
        yield figures
    options.report(figures, as_json=chosen.json)


@contextmanager
def warm_nempy(chosen: argparse.Namespace) -> Iterator[Callable[[], Answer]]:
    """A function that has nempy dispatch the 2019 case once."""
    options.require(chosen.data, CASE_ZIP, MMS_TABLES)
    with TemporaryDirectory() as scratch:
        case, python = prepare(chosen.data, Path(scratch, "case"), None), nempy_python(chosen.nempy)
        with worker("nempy", python, "-P", HERE / "nempy_worker.py", case.path.parent, INTERVAL) as nempy:
            nempy()
            yield nempy


def command(*arguments: str) -> str:
    finished = subprocess.run([sys.executable, HERE.parent / "manage.py", *arguments], capture_output=True, text=True)
    if finished.returncode:
        raise BenchmarkFailed(finished.stderr)
    return finished.stdout


def each_in_its_own_process(measure: Callable[[str], Figures], names: Iterable[str]) -> Figures:
    """So that each one's peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as processes:
        return {name: value for figures in processes.map(measure, names) for name, value in figures.items()}


def peak_mb(who: int = resource.RUSAGE_SELF) -> int:
    return round(resource.getrusage(who).ru_maxrss / RSS_PER_MB)


def _import(data: Path) -> Figures:
    options.require(data, ARCHIVE)
    timing, output = timed(lambda: command("import_mms", str(data / ARCHIVE), "--json"))
    loaded = json.loads(output)
    return {
        "units": loaded["units"],
        "bids": loaded["bids_accepted"],
        "import_seconds": round(timing.seconds, 1),
        "import_peak_mb": peak_mb(resource.RUSAGE_CHILDREN),
    }


def _copy(imported: Path, folder: Path) -> Figures:
    if not imported.is_dir():
        raise BenchmarkFailed(f"{imported} is not a folder")
    shutil.copytree(imported, folder)
    command("clock")  # any command migrates the copy
    return {}
