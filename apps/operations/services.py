"""What an operator does to a sandbox's clock. Every open page is told."""

from datetime import datetime
from enum import StrEnum

from django.db import transaction

from apps.bulletin import services as bulletin
from apps.core import clock, market_time
from apps.core.errors import Refused
from apps.core.models import User
from apps.dispatch.selectors import runs


class ClockAction(StrEnum):
    PAUSE = "pause"
    RESUME = "resume"
    STEP = "step"
    SPEED = "speed"


def control_clock(action: ClockAction, *, intervals: int = 1, speed: float | None = None, by: User | None) -> None:
    match action:
        case ClockAction.PAUSE:
            clock.pause(by=by)
        case ClockAction.RESUME:
            clock.resume(by=by)
        case ClockAction.STEP:
            clock.step(intervals, by=by)
        case ClockAction.SPEED if speed is not None:
            clock.set_speed(speed, by=by)
        case _:
            raise Refused("Give the speed, in market seconds per second.")
    bulletin.publish_clock()


@transaction.atomic
def set_clock(target: datetime, *, by: User | None) -> None:
    """Jumps to a time. Dispatched intervals stand, so it cannot go back before the last one."""
    last = runs.last_interval_end()
    if last is not None and market_time.interval_containing(target) < last:
        earliest = market_time.show(last - market_time.INTERVAL)
        raise Refused(f"Dispatched intervals cannot be run again. Choose {earliest} or later.")
    clock.set_to(target, by=by)
    bulletin.publish_clock()
