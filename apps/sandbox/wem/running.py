"""Takes the demo's WEM through every half hour in turn, however the clock has moved."""

import logging
from collections.abc import Callable, Iterable
from datetime import date, datetime

from django.db import transaction

from apps.core import market_time
from apps.core.errors import Refused
from apps.core.transactions import one_at_a_time
from apps.sandbox.models import Demo, WemRound
from apps.sandbox.rules.wem import fleet
from apps.sandbox.rules.wem.opening import OFFICE_HOUR
from apps.sandbox.wem import agenda, office
from apps.sandbox.wem.acts import Act
from apps.wem import timetable
from apps.wem.facilities.selectors.market import required_opening
from apps.wem.rules import wem_time
from apps.wem.stem import jobs as stem

logger = logging.getLogger(__name__)

JOB = "The demo's WEM"
MOST_IN_A_TURN = wem_time.INTERVALS_PER_DAY  # so that the NEM never waits long


def feed(interval_end: datetime) -> None:
    """A WEM that an operator opened has its auctions held here, as a fast clock would pass their time unseen."""
    at = interval_end - market_time.INTERVAL
    if at == wem_time.interval_at(at) and not run_due(at):
        while stem.run_due(at):
            pass


def is_behind(at: datetime) -> bool:
    return WemRound.objects.filter(done_to_at__lt=wem_time.interval_at(at)).exists()


def run_due(at: datetime) -> bool:
    """Does up to a day of the half hours that are due."""
    if not is_behind(at):
        return False
    with one_at_a_time():
        world, opening = fleet.demo_world(Demo.objects.get().seed), required_opening().first_day
        reached = WemRound.objects.get().done_to_at
        for _ in range(min((at - reached) // wem_time.INTERVAL, MOST_IN_A_TURN)):
            reached += wem_time.INTERVAL
            _half_hour(world, opening, reached)
        WemRound.objects.update(done_to_at=reached)
    return True


def once_caught_up(job: Callable[[datetime], object]) -> Callable[[datetime], object]:
    """The market's own jobs wait, or else after a jump they would find no submissions and no readings."""
    return lambda at: not is_behind(at) and job(at)


def _half_hour(world: fleet.World, opening: date, at: datetime) -> None:
    _do(agenda.acts_at(world, opening, at))
    timetable.catch_up(at)
    if wem_time.local(at).time() == OFFICE_HOUR:
        _do(office.acts_at(opening, at))


def _do(acts: Iterable[Act]) -> None:
    """People may have suspended an auction or changed a facility, so that an act is refused. The rest go on."""
    for each in acts:
        try:
            with transaction.atomic():
                each.do()
        except Refused as refusal:
            logger.warning("One of the %s of the demo's WEM was refused: %s", each.part.replace("_", " "), refusal)
