"""docs/performance.md gives the method."""

import argparse
import os
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from benchmarks import options
from benchmarks.load import database
from benchmarks.real_market import Figures
from benchmarks.stack.market import Market
from benchmarks.stack.services import Postgres, Redis


def arguments() -> argparse.Namespace:
    parser = options.parser("load", "Load a distributed market with websockets, rebids and pages around one dispatch.")
    parser.add_argument("--prepared", type=Path, metavar="FILE", help="a dump of the market to reuse; made if missing")
    counts = {
        "--clients": (2000, "websocket clients"),
        "--history": (48, "intervals to dispatch after importing"),
        "--web": (2, "web processes"),
        "--pages-per-second": (10, "page views a second"),
        "--rebid-seconds": (28, "how much of the last 30 seconds the rebids are spread over"),
        "--settle-seconds": (30, "how long the workers have to catch up first"),
    }
    for flag, (default, meaning) in counts.items():
        parser.add_argument(flag, type=options.positive, default=default, help=f"{meaning}; default {default}")
    return parser.parse_args()


def measure(market: Market, chosen: argparse.Namespace) -> Figures:
    os.environ.update(market.environment)
    django.setup()
    from benchmarks.load import trial

    return trial.run(market, chosen)


def main() -> None:
    chosen = arguments()
    with options.exiting_on_failure(), TemporaryDirectory() as scratch, Postgres() as postgres, Redis() as redis:
        database.note_commit_times(postgres)
        with Market(postgres.create_database("market"), redis.url, Path(scratch)) as market:
            database.fill(market, chosen.data, chosen.prepared, chosen.history)
            figures = measure(market, chosen)
    options.report(figures, as_json=chosen.json)


if __name__ == "__main__":
    main()
