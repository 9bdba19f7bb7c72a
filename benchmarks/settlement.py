"""Times the settlement of a week: `python -m benchmarks.settlement`. docs/performance.md gives the method."""

import os
from tempfile import TemporaryDirectory

import django

from benchmarks import options, real_market
from benchmarks.timing import timed
from benchmarks.workers import BenchmarkFailed

FEWEST_POINTS = 100


def prepare(points: str) -> dict[str, float]:
    django.setup()
    from benchmarks import settlement_week

    timing, readings = timed(lambda: settlement_week.build(int(points)))
    return {f"{points}_points_readings": readings, f"{points}_points_set_up_seconds": round(timing.seconds, 1)}


def measure(points: str) -> dict[str, float]:
    """From the database to a stored billing run, with no day settled and no dispatch run unpacked beforehand."""
    django.setup()
    from apps.settlements.amounts import selectors
    from apps.settlements.billing.models import RunKind
    from apps.settlements.billing.services import make_run
    from apps.settlements.rules.amounts.notes import Topic
    from benchmarks.settlement_week import AFTERWARDS, WEEK_START

    timing, run = timed(lambda: make_run(WEEK_START, RunKind.PRELIMINARY, at=AFTERWARDS, by=None))
    peak_mb, days = real_market.peak_mb(), list(run.days.all())
    if len(days) != 7 or any(note.topic != Topic.UFE for day in days for note in selectors.notes_of(day)):
        raise BenchmarkFailed("the week was not settled whole, on the meters' own readings")
    figures = {
        "seconds": round(timing.seconds, 2),
        "cpu_seconds": round(timing.cpu_seconds, 2),
        "peak_mb": peak_mb,
        "statements": run.statements.count(),
    }
    return {f"{points}_points_{name}": value for name, value in figures.items()}


def main() -> None:
    parser = options.parser("settlement", "Time a week's settlement, from stored readings to a stored billing run.")
    parser.add_argument("--points", type=options.positive, nargs="+", default=[1000, 10_000], help="each size to run")
    chosen = parser.parse_args()
    if min(chosen.points) < FEWEST_POINTS:
        parser.error(f"--points must be at least {FEWEST_POINTS}")
    figures: dict[str, float] = {}
    for points in chosen.points:
        with options.exiting_on_failure(), TemporaryDirectory() as scratch:
            os.environ.update(NEMWEB_DATA_DIR=scratch, DJANGO_SETTINGS_MODULE="nemweb.settings")
            os.environ.pop("DATABASE_URL", None)
            real_market.command("migrate")
            for stage in (prepare, measure):
                figures |= real_market.each_in_its_own_process(stage, [str(points)])
    if len(chosen.points) > 1:
        seconds = [figures[f"{points}_points_seconds"] for points in sorted(chosen.points)]
        figures["largest_over_smallest"] = round(seconds[-1] / seconds[0], 1)
    options.report(figures, as_json=chosen.json)


if __name__ == "__main__":
    main()
