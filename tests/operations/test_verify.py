import io
import json
from contextlib import suppress

import pytest
from django.core.management import CommandError, call_command

from apps.core import clock
from apps.dispatch.models import DispatchRun, Price, RunRecord
from apps.operations import services, timetable
from tests.markets import at


@pytest.fixture(autouse=True)
def three_runs(market):
    clock.step(2, by=None)
    while timetable.dispatch_next():
        pass


def verdict():
    output = io.StringIO()
    with suppress(CommandError):
        call_command("verify", "--json", stdout=output)
    return json.loads(output.getvalue())


def test_sound_runs_pass_even_across_a_jump_of_the_clock():
    services.set_clock(at("10:40"), by=None)
    timetable.dispatch_next()
    assert verdict().items() >= {"ok": True, "runs_checked": 4, "billing_runs_checked": 0, "problems": []}.items()


def test_an_altered_price_fails():
    Price.objects.filter(region="SOUTH", interval_end_at=at("10:10")).update(energy="100.01")
    (problem,) = verdict()["problems"]
    assert problem.startswith("2025-01-02 10:10: SOUTH ENERGY was stored as 100.01")
    with pytest.raises(CommandError):
        call_command("verify", stdout=io.StringIO())


def test_a_missing_interval_and_a_damaged_input_fail():
    DispatchRun.objects.filter(interval_end_at=at("10:15")).update(interval_end_at=at("10:20"))
    RunRecord.objects.filter(run__interval_end_at=at("10:05")).update(packed_input=b"junk")
    gap, damage = verdict()["problems"]
    assert gap == "There is no run between 2025-01-02 10:10 and 2025-01-02 10:20."
    assert "cannot be solved again" in damage
