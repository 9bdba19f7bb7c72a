"""Gathers faults, so that one run tells of all of them."""

import traceback
from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = f"{Path(__file__).parents[2]}/"


class Faults:
    """Keeps the first input that raises each kind of exception at each of our own lines."""

    def __init__(self):
        self.found, self.trials = {}, 0

    @contextmanager
    def noted(self, given):
        self.trials += 1
        try:
            yield
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            ours = [f"{frame.filename.removeprefix(ROOT)}:{frame.lineno}" for frame in frames if _is_ours(frame)]
            place = " < ".join(reversed(ours[-3:])) or str(given)[:80]
            if (key := (type(error), place)) not in self.found:
                self.found[key] = f"Fault: {error!r:.200}\n  at {place}\n  from {given!r:.400}"
                print(self.found[key], flush=True)

    def check(self):
        if self.found:
            pytest.fail("\n".join(self.found.values()), pytrace=False)


def _is_ours(frame):
    return frame.filename.startswith((f"{ROOT}apps", f"{ROOT}nemweb")) and frame.name != "__call__"
