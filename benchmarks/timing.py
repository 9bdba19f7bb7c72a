"""Wall-clock and processor time."""

import time
from collections.abc import Callable, Sequence
from statistics import median
from typing import NamedTuple, TypeVar

T = TypeVar("T")


class Timing(NamedTuple):
    seconds: float
    cpu_seconds: float


def timed(work: Callable[[], T]) -> tuple[Timing, T]:
    started, cpu_started = time.perf_counter(), time.process_time()
    answer = work()
    return Timing(time.perf_counter() - started, time.process_time() - cpu_started), answer


def typical(timings: Sequence[Timing]) -> Timing:
    """The median of each clock."""
    return Timing(median(each.seconds for each in timings), median(each.cpu_seconds for each in timings))
