"""Times reading, storing and profiling meter data: `python -m benchmarks.metering`."""

import argparse
import io
import json
import math
import os
import resource
import subprocess
import sys
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import django
import numpy as np

from apps.core.market_time import MARKET_TZ
from apps.metering.rules import writing
from apps.metering.rules.reading.files import MeterFile
from apps.metering.rules.readings import Readings
from benchmarks import options
from benchmarks.timing import timed
from benchmarks.workers import HERE, RSS_PER_MB, BenchmarkFailed

NEMREADER = "nemreader==0.9.2"
FIRST_DAY = date(2025, 1, 5)
START = datetime(2025, 1, 1, tzinfo=MARKET_TZ)
NOW = START + timedelta(days=14)
NEMREADER_RUN = """
import json, resource, sys, time
from nemreader import NEMFile
started, cpu_started = time.perf_counter(), time.process_time()
readings = NEMFile(sys.argv[1], strict=True).nem_data().readings
seconds, cpu_seconds = time.perf_counter() - started, time.process_time() - cpu_started
total = sum(each.read_value for channels in readings.values() for series in channels.values() for each in series)
print(json.dumps([seconds, cpu_seconds, total, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss]))
"""


def nemreader_python(environment: Path | None) -> Path:
    """The interpreter of the environment named or, with none, of one that is made on first use."""
    folder = (environment or HERE / ".nemreader").absolute()
    python = folder / "bin" / "python"
    if environment is None and not _has_nemreader(python):
        print(f"Installing {NEMREADER} in {folder}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", folder], stdout=sys.stderr, check=False)
        if python.exists():
            subprocess.run([python, "-m", "pip", "install", "-q", NEMREADER], stdout=sys.stderr, check=False)
    if not _has_nemreader(python):
        raise BenchmarkFailed(f"{folder} is not a virtual environment with {NEMREADER}")
    return python


def _has_nemreader(python: Path) -> bool:
    return python.exists() and not subprocess.run([python, "-c", "import nemreader"], capture_output=True).returncode


def nmi_of(index: int) -> str:
    return f"NMI{index:07}"


def week_of(meters: int) -> Iterator[Readings]:
    random = np.random.default_rng(1)
    for index in range(meters):
        for offset in range(7):
            day = FIRST_DAY + timedelta(days=offset)
            yield writing.day_of_energy(nmi_of(index), "E1", day, random.integers(0, 50_000, 288))


def read(path: Path) -> float:
    with path.open("rb") as stream:
        file = MeterFile(path.name, stream)
        for _ in file:
            pass
    return float(sum(channel.total for channel in file.totals()))


def compare(path: Path, python: Path) -> dict[str, float]:
    """Both read the same file, with their imports done, and must agree on its total."""
    ours, total_kwh = timed(lambda: read(path))
    finished = subprocess.run([python, "-P", "-c", NEMREADER_RUN, path], capture_output=True, text=True)
    if finished.returncode:
        raise BenchmarkFailed(f"nemreader failed: {finished.stderr[-500:]}")
    seconds, cpu_seconds, their_kwh, peak_rss = json.loads(finished.stdout.splitlines()[-1])
    if not math.isclose(total_kwh, their_kwh, rel_tol=1e-9):
        raise BenchmarkFailed(f"nemreader's total is {their_kwh} kWh, and ours {total_kwh}")
    return {
        "read_seconds": round(ours.seconds, 2),
        "read_cpu_seconds": round(ours.cpu_seconds, 2),
        "nemreader_seconds": round(seconds, 2),
        "nemreader_cpu_seconds": round(cpu_seconds, 2),
        "nemreader_peak_mb": round(peak_rss / RSS_PER_MB),
        "speedup_over_nemreader": round(seconds / ours.seconds, 1),
    }


def store(path: Path, meters: int) -> dict[str, float]:
    """Registers the meters in an empty market, delivers the file, and asks for one day as settlement does."""
    from decimal import Decimal

    from apps.core import storage
    from apps.metering.selectors import energy
    from apps.metering.services import receiving, register_file
    from apps.network import services as network
    from apps.registration import services as registration

    storage.prepare()
    who = {"at": NOW, "by": None}
    network.add_region("R1", "Region", **who)
    network.set_loss_factor(network.add_connection_point("P1", "R1", **who), Decimal(1), valid_from_at=START, **who)
    registration.add_participant("RETAIL", "Retailer", **who)
    lines = ["nmi,connection_point,participant,valid_from_at"]
    lines += [f"{nmi_of(index)},P1,RETAIL,{START.date()}" for index in range(meters)]
    figures = {}
    with path.open("rb") as stream:
        for name, work in {
            "register": lambda: register_file.load(io.BytesIO("\n".join(lines).encode()), "register.csv", **who),
            "receive": lambda: receiving.receive(stream, path.name, **who),
            "metered_day": lambda: energy.metered_day(FIRST_DAY),
            "fingerprint": lambda: energy.fingerprint(FIRST_DAY),
        }.items():
            timing, _ = timed(work)
            figures |= {
                f"{name}_seconds": round(timing.seconds, 3),
                f"{name}_cpu_seconds": round(timing.cpu_seconds, 3),
            }
    return figures | {"peak_mb": round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / RSS_PER_MB)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.metering", description="Time a week of meter data.")
    parser.add_argument("--json", action="store_true", help="print the figures as one line of JSON")
    parser.add_argument("--meters", type=options.positive, default=1000, help="default 1,000: two million readings")
    parser.add_argument("--nemreader", type=Path, metavar="VENV", help=f"an environment that has {NEMREADER}")
    parser.add_argument("--alone", action="store_true", help="leave out nemreader, which holds the file in memory")
    chosen = parser.parse_args()
    with options.exiting_on_failure(), TemporaryDirectory() as scratch:
        os.environ.update(NEMWEB_DATA_DIR=str(Path(scratch, "market")), DJANGO_SETTINGS_MODULE="nemweb.settings")
        os.environ.pop("DATABASE_URL", None)
        django.setup()
        path = Path(scratch, "week.csv")
        path.write_text(writing.nem12(week_of(chosen.meters), created_at=NOW), newline="")
        figures = {} if chosen.alone else compare(path, nemreader_python(chosen.nemreader))
        figures |= store(path, chosen.meters)
    options.report(figures, as_json=chosen.json)


if __name__ == "__main__":
    main()
