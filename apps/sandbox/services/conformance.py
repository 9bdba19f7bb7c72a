"""Takes the demo's automatic units through the non-conformance procedure, so that none is held for ever."""

from datetime import datetime, timedelta

from apps.core.market_time import INTERVAL
from apps.dispatch.models import Step
from apps.dispatch.selectors.conformance import declared_at
from apps.dispatch.services import conformance
from apps.sandbox import selectors
from apps.sandbox.models import Demo

ANSWER_AFTER, RESTORE_AFTER = timedelta(minutes=20), timedelta(minutes=45)


def feed(interval_end: datetime) -> None:
    """The owner gives its reason, and the unit is restored unless a person has taken the matter up."""
    at = interval_end - INTERVAL
    waiting = declared_at(at - ANSWER_AFTER).filter(ended_at=None)
    if not waiting.exists() or not Demo.objects.exists():
        return
    for departure in waiting.exclude(unit__in=selectors.units_bid_by_people()):
        if not departure.steps.filter(step=Step.REASON).exists():
            reason = "A plant fault kept the unit from its target. It is cleared, and the unit can follow again."
            conformance.take_step(departure, Step.REASON, reason, at=at, by=None)
        unattended = not departure.steps.exclude(by=None).exists()
        if unattended and departure.declared_at and at - departure.declared_at >= RESTORE_AFTER:
            conformance.take_step(
                departure, Step.RESTORED, "The owner reports that the fault is cleared.", at=at, by=None
            )
