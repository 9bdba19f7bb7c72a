"""Keeps Python's cycle collector out of the way of a solve."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """A model is a great many small objects with no cycles. Scanning them as they pile up is wasted time."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()
