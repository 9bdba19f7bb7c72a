"""Dispatches a case with nemweb: `python -m benchmarks.nemweb_worker CASE`. It answers as `nempy_worker` does."""

import json
import resource
import sys
from functools import partial
from pathlib import Path

from apps.core.products import Service
from apps.dispatch.engine.solve import dispatch
from benchmarks.cases import read_input
from benchmarks.timing import timed


def energy_prices(path: Path) -> dict[str, float]:
    """From the file to the prices, by way of the whole result."""
    result = dispatch(read_input(path))
    return {name: region.raw_prices[Service.ENERGY] for name, region in result.regions.items()}


def main(path: str) -> None:
    for _ in sys.stdin:
        timing, prices = timed(partial(energy_prices, Path(path)))
        peak_rss = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        print(json.dumps({**timing._asdict(), "peak_rss": peak_rss, "prices": prices}), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
