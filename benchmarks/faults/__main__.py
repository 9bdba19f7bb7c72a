"""python -m benchmarks.faults --faults 200 --seed 1

Prints its findings as JSON, and fails if any promise was broken. The seed fixes the faults, but not what they hit.
"""

import argparse
import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import django

from benchmarks.stack.forking import ForkedMarket
from benchmarks.stack.market import Market
from benchmarks.stack.services import Postgres, Redis


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--burst", type=int, default=5, help="how many faults overlap")
    parser.add_argument("--cold", action="store_true", help="start each process afresh, not by forking")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="a new folder in which to leave the logs")
    options = parser.parse_args()
    kind = Market if options.cold else ForkedMarket
    with (
        tempfile.TemporaryDirectory() as scratch,
        Postgres() as postgres,
        Redis() as redis,
        kind(postgres.url(), redis.url, options.keep or Path(scratch)) as market,
    ):
        for web in market.start_all(web=2, dispatch=2, worker=2, beat=2):  # together, on an empty database
            web.wait_until_serving("/readyz")
        report = _try(market, postgres, redis, options)
    print(json.dumps(report, indent=2))
    sys.exit(bool(report["breaches"]))


def _try(market: Market, postgres: Postgres, redis: Redis, options: argparse.Namespace) -> dict[str, Any]:
    os.environ.update(market.environment)
    django.setup()
    from django.db import connection

    from benchmarks.faults.dealing import Dealer
    from benchmarks.faults.trial import Trial

    try:
        return Trial(Dealer(market, postgres, redis, options.seed), options.seed).run(options.faults, options.burst)
    finally:
        connection.close_pool()


if __name__ == "__main__":
    main()
