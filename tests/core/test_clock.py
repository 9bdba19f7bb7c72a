import pytest

from apps.core import clock
from apps.core.errors import Refused
from apps.core.models import AuditEntry
from tests.markets import NOW, at

pytestmark = pytest.mark.django_db


@pytest.fixture
def running(wall):
    """A sandbox at 10:00 and 60 times real speed, with the interval to 10:05 dispatched."""
    clock.start_sandbox(NOW, speed=60)
    clock.release(at("10:05"))


def test_a_live_market_follows_the_wall_and_cannot_be_paused(wall):
    assert clock.now() == wall.at
    with pytest.raises(Refused, match="live market"):
        clock.pause(by=None)


def test_a_sandbox_runs_at_its_speed(running, wall):
    wall.wait(2)
    assert clock.now() == at("10:02")
    clock.set_speed(1, by=None)
    wall.wait(30)
    assert clock.now() == at("10:02:30")


def test_it_waits_for_dispatch_and_carries_on_from_there(running, wall):
    wall.wait(365 * 86_400)
    assert clock.now() == at("10:05")
    clock.release(at("10:10"))
    wall.wait(1)
    assert clock.now() == at("10:06")


def test_paused_time_does_not_count(running, wall):
    wall.wait(1)
    clock.pause(by=None)
    wall.wait(100)
    clock.resume(by=None)
    wall.wait(1)
    assert clock.now() == at("10:02")
    assert [entry.action for entry in AuditEntry.objects.order_by("id")] == ["clock.paused", "clock.resumed"]


def test_steps_add_up_even_before_dispatch_has_caught_up(running, wall):
    wall.wait(1)
    clock.step(by=None)
    clock.step(by=None)
    assert clock.now() == at("10:05")
    clock.release(at("10:10"))
    clock.release(at("10:15"))
    wall.wait(100)
    assert (clock.now(), clock.state().paused, clock.state().skip_to) == (at("10:10"), True, None)


def test_a_skip_shows_its_progress_and_then_runs_on(running, wall):
    clock.skip_to(at("10:12:30"), by=None)
    assert clock.state().progress == pytest.approx(0.4)
    clock.release(at("10:10"))
    clock.release(at("10:15"))
    wall.wait(1)
    assert (clock.now(), clock.state().progress) == (at("10:13:30"), None)


def test_resuming_takes_up_a_skip_that_a_pause_interrupted(running):
    clock.skip_to(at("12:00"), by=None)
    clock.pause(by=None)
    clock.step(by=None)
    clock.release(at("10:10"))
    clock.release(at("10:15"))
    assert (clock.now(), clock.state().skip_to) == (at("10:10"), None)
    clock.resume(by=None)
    assert clock.state().skip_to == at("12:00")


@pytest.mark.parametrize("speed", [0, -1, float("nan"), 1e9])
def test_an_absurd_speed_is_refused(running, speed):
    with pytest.raises(Refused, match="Speed is"):
        clock.set_speed(speed, by=None)
