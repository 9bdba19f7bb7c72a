"""Times a month of the WEM: `python -m benchmarks.wem`. docs/performance.md gives the method."""

import os
from importlib import import_module
from tempfile import TemporaryDirectory

import django
from django.conf import settings

from benchmarks import options, real_market
from benchmarks.timing import timed
from benchmarks.workers import BenchmarkFailed

DAYS_IN_MONTH = 31


def measure(day_count: int) -> dict[str, float]:
    django.setup()
    from benchmarks import wem_month

    import_module(settings.ROOT_URLCONF)  # as a server has, before the first message needs a link
    world, days = wem_month.world(), wem_month.trading_days(day_count)
    whole, watch = timed(lambda: wem_month.run(world, days))
    if faults := list(wem_month.faults(days)):
        raise BenchmarkFailed("; ".join(faults))
    seconds = sum(part.seconds for part in watch.parts.values())
    return {
        **wem_month.counts(world, days),
        **{f"{name}_seconds": round(part.seconds, 2) for name, part in sorted(watch.parts.items())},
        "market_seconds": round(seconds, 2),
        "market_cpu_seconds": round(sum(part.cpu_seconds for part in watch.parts.values()), 2),
        "making_inputs_seconds": round(whole.seconds - seconds, 2),
        "peak_mb": real_market.peak_mb(),
    }


def main() -> None:
    parser = options.parser("wem", "Time the clearing and settlement of a month of the WEM with 60 facilities.")
    parser.add_argument("--days", type=options.positive, default=DAYS_IN_MONTH, help="only the month's last so many")
    chosen = parser.parse_args()
    if chosen.days > DAYS_IN_MONTH:
        parser.error(f"--days must be at most {DAYS_IN_MONTH}")
    with options.exiting_on_failure(), TemporaryDirectory() as scratch:
        os.environ.update(NEMWEB_DATA_DIR=scratch, DJANGO_SETTINGS_MODULE="nemweb.settings")
        os.environ.pop("DATABASE_URL", None)
        real_market.command("migrate")
        options.report(measure(chosen.days), as_json=chosen.json)


if __name__ == "__main__":
    main()
