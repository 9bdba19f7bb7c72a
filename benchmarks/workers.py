"""Keeps each program in a warm process of its own, and asks it for one run at a time."""

import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from benchmarks.timing import Timing

HERE = Path(__file__).resolve().parent
NEMPY_VERSION = "3.0.3"
NEMPY_REQUIREMENTS = [f"nempy=={NEMPY_VERSION}", "cffi<2"]  # its solver crashes with cffi 2
RSS_PER_MB = 2**20 if sys.platform == "darwin" else 2**10


class BenchmarkFailed(Exception):
    """A program could not be run, or gave a wrong answer, so there is nothing to compare."""


class Answer(NamedTuple):
    timing: Timing
    peak_mb: float
    prices: dict[str, float]


def nempy_python(environment: Path | None) -> Path:
    """The interpreter of the environment named or, with none, of one that is made on first use."""
    python = (environment or HERE / ".nempy").absolute() / "bin" / "python"
    if environment is None and not _has_nempy(python):
        print(f"Installing nempy {NEMPY_VERSION} in {python.parent.parent}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", python.parent.parent], stdout=sys.stderr, check=False)
        if python.exists():
            subprocess.run([python, "-m", "pip", "install", "-q", *NEMPY_REQUIREMENTS], stdout=sys.stderr, check=False)
    if not _has_nempy(python):
        raise BenchmarkFailed(f"{python.parent.parent} is not a virtual environment with nempy {NEMPY_VERSION}")
    return python


def _has_nempy(python: Path) -> bool:
    ask = "from importlib.metadata import version; print(version('nempy'))"
    if not python.exists():
        return False
    return subprocess.run([python, "-c", ask], capture_output=True, text=True).stdout.strip() == NEMPY_VERSION


@contextmanager
def worker(name: str, *command: str | Path) -> Iterator[Callable[[], Answer]]:
    """A function that makes the program run once more. The process ends with the block."""
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, cwd=HERE.parent) as process:

        def run() -> Answer:
            print(file=process.stdin, flush=True)
            for line in process.stdout or ():
                if line.startswith("{"):  # a solver may print a banner
                    said = json.loads(line)
                    timing = Timing(said["seconds"], said["cpu_seconds"])
                    return Answer(timing, said["peak_rss"] / RSS_PER_MB, said["prices"])
            raise BenchmarkFailed(f"{name} stopped without an answer")

        yield run
