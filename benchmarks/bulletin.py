"""Times every public page and list with a year stored: `python -m benchmarks.bulletin`. See docs/history.md."""

import argparse
import json
import os
import re
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from benchmarks import options, real_market
from benchmarks.workers import BenchmarkFailed

TARGET_MS = 200
FILLED, PUBLISHED = "year-is-filled", "year-is-published"
DEMO = ("simulate", "--demo", "--start", "2026-01-31 04:00", "--intervals", "386")


def open_year(folder: Path, market: Path | None) -> None:
    """Sets Django up on a year of history, which is made unless the folder has it from an earlier run."""
    os.environ.update(NEMWEB_DATA_DIR=str(folder), DJANGO_SETTINGS_MODULE="nemweb.settings")
    os.environ.pop("DATABASE_URL", None)
    is_filled = (folder / FILLED).exists()
    if not is_filled and folder.exists():
        raise BenchmarkFailed(f"{folder} was not filled by this benchmark; name a folder that does not exist")
    if not is_filled and market:
        shutil.copytree(market, folder)
    elif not is_filled:
        real_market.command(*DEMO)
    real_market.command("migrate")
    django.setup()
    if not is_filled:
        from benchmarks import bulletin_year

        print("Filling a year", file=sys.stderr)
        bulletin_year.fill()
        (folder / FILLED).touch()
    if not (folder / PUBLISHED).exists():
        from benchmarks import bulletin_publications

        print("Publishing a year", file=sys.stderr)
        bulletin_publications.fill()
        (folder / PUBLISHED).touch()


def report(chosen: argparse.Namespace) -> None:
    from benchmarks import bulletin_pages

    found, unreached = bulletin_pages.measure_all(re.compile(chosen.only), chosen.repeats)
    found.sort(key=lambda each: -each.cpu_ms)
    if chosen.json:
        print(json.dumps({"measured": [each._asdict() for each in found], "unreached": unreached}))
        return
    print(f"{'cpu ms':>7}{'wall ms':>9}{'queries':>9}  address")
    for each in found:
        print(f"{each.cpu_ms:7}{each.wall_ms:9}{each.queries:9}  {each.address}")
    for route in unreached:
        print(f"Not measured: {route}")
    slow = sum(each.cpu_ms >= TARGET_MS for each in found)
    print(f"{slow} of {len(found)} addresses took {TARGET_MS} ms of processor time or more.")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.bulletin", description=__doc__)
    parser.add_argument("--folder", type=Path, help="keep the year here, and use it again next time")
    parser.add_argument(
        "--market", type=Path, help="a data folder with a whole trading day, to copy instead of the demo"
    )
    parser.add_argument("--only", default="", metavar="REGEX", help="time only the routes that match")
    parser.add_argument("--repeats", type=options.positive, default=3, help="default 3")
    parser.add_argument("--json", action="store_true", help="print the figures as one line of JSON")
    chosen = parser.parse_args()
    with options.exiting_on_failure(), TemporaryDirectory() as scratch:
        open_year(chosen.folder or Path(scratch, "market"), chosen.market)
        report(chosen)


if __name__ == "__main__":
    main()
