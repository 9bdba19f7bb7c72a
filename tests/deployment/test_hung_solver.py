"""NER 3.8.21(b): a run that does not succeed leaves its interval the values of the last that did."""

import os
import signal
import subprocess
import sys
import time

import pytest

from apps.core import arithmetic
from apps.core.arithmetic import calculate, in_child_process, within
from apps.core.errors import Refused
from apps.dispatch.services import running
from apps.operations import timetable
from tests import markets
from tests.markets import at
from tests.sample_data import ROOT

ORPHANING = """
from apps.core.arithmetic import calculate, in_child_process
with in_child_process(600):
    calculate(exec, "print('spinning', flush=True)\\nwhile True: pass")
"""


def test_a_late_live_run_that_hangs_is_cut_off_before_its_interval_ends(db, wall, monkeypatch):
    markets.build(sandbox=False)
    wall.at = at("10:00:01")
    timetable.dispatch_next()
    monkeypatch.setattr(running, "calculate", lambda *_: calculate(time.sleep, 600))
    monkeypatch.setattr(timetable, "LEAST_SOLVING_SECONDS", 0)
    wall.at = at("10:09:49.5")  # ten seconds are kept for storing, which leaves half of one
    with in_child_process(600):
        run = timetable.dispatch_next()
    assert (run.interval_end_at, run.status) == (at("10:10"), "failed")
    assert run.error.startswith("The solver was cut off after 0")
    assert {price.region_id: price.energy for price in run.prices.all()} == {"NORTH": 20, "SOUTH": 100}


def test_a_second_solve_has_only_the_time_that_the_first_left(monkeypatch):
    with in_child_process(600), within(60):
        calculate(divmod, 7, 2)
        monkeypatch.setattr(arithmetic, "monotonic", lambda: time.monotonic() + 60)
        with pytest.raises(Refused, match="cut off after 0 seconds"):
            calculate(time.sleep, 600)


def test_a_frozen_solver_that_reads_no_input_is_cut_off():
    with in_child_process(600):
        os.kill(calculate(os.getpid), signal.SIGSTOP)
        with within(0.2), pytest.raises(Refused, match="cut off"):
            calculate(len, bytes(10_000_000))


def test_a_hung_solver_ends_when_its_parent_is_killed():
    with subprocess.Popen([sys.executable, "-c", ORPHANING], cwd=ROOT, stdout=subprocess.PIPE, text=True) as parent:
        assert parent.stdout.readline() == "spinning\n"
        parent.kill()
        assert parent.communicate(timeout=60)[0] == ""  # the pipe closes only when the child has gone too
