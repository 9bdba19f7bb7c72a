"""Long writes, taken in turns with a running market."""

import time
from collections.abc import Callable, Iterable
from typing import TypeVar

from apps.core.transactions import one_at_a_time

ItemT = TypeVar("ItemT")
Progress = Callable[[str, float], None]  # a stage, and the share of it that is done
TURN_SECONDS = 1.0
REST_SECONDS = 0.12  # a writer that is waiting for SQLite's lock tries again every tenth of a second


def in_turns(
    items: Iterable[ItemT], write: Callable[[ItemT], object], *, total: int, stage: str, progress: Progress
) -> None:
    """Writes each item in order, letting go of the database about once a second."""
    remaining, done = enumerate(items, start=1), 0
    while True:
        progress(stage, done / max(total, 1))
        with one_at_a_time():
            deadline = time.monotonic() + TURN_SECONDS
            for done, item in remaining:  # noqa: B007
                write(item)
                if time.monotonic() >= deadline:
                    break
            else:
                return
        time.sleep(REST_SECONDS)
