"""What the benchmarks' command lines share."""

import argparse
import json
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from benchmarks.workers import HERE, BenchmarkFailed


def parser(name: str, description: str) -> argparse.ArgumentParser:
    data = os.environ.get("NEMWEB_SAMPLE_DATA", HERE.parent.parent / "shared" / "data")
    shared = argparse.ArgumentParser(prog=f"python -m benchmarks.{name}", description=description)
    shared.add_argument("--json", action="store_true", help="print the figures as one line of JSON")
    shared.add_argument("--data", type=Path, default=data, help="the folder of AEMO's sample data")
    shared.add_argument("--nempy", type=Path, metavar="VENV", help="an environment that has nempy 3.0.3")
    return shared


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def require(data: Path, *names: str) -> None:
    for name in names:
        if not (data / name).exists():
            raise BenchmarkFailed(f"{name} is not in {data}; give --data or set NEMWEB_SAMPLE_DATA")


@contextmanager
def exiting_on_failure() -> Iterator[None]:
    try:
        yield
    except BenchmarkFailed as failure:
        sys.exit(str(failure))


def report(figures: Mapping[str, float], *, as_json: bool) -> None:
    lines = [f"{name.replace('_', ' '):36}{value:>12,}" for name, value in figures.items()]
    print(json.dumps(figures) if as_json else "\n".join(lines))
