"""Entering and changing outages. No change reaches back into the interval under way."""

from datetime import datetime

from apps.core import alerts, audit, market_time
from apps.core.errors import Invalid, Refused
from apps.core.models import User
from apps.core.periods import period_problems
from apps.core.transactions import one_at_a_time
from apps.network.models import Outage


def earliest_change(at: datetime) -> datetime:
    return market_time.interval_containing(at)


def alert_key(outage_id: int) -> str:
    """Of the alert that a provider's outage has no constraint set."""
    return f"outage:{outage_id}"


@one_at_a_time()
def enter(
    equipment: str,
    reason: str,
    start_at: datetime | None = None,
    end_at: datetime | None = None,
    *,
    provider: str = "",
    at: datetime,
    by: User | None,
) -> Outage:
    """With no start it begins with the next interval, and with no end it lasts until it is ended."""
    start_at = start_at or earliest_change(at)
    if problems := period_problems(earliest_change(at), start_at=start_at, end_at=end_at):
        raise Invalid(problems)
    outage = Outage.objects.create(
        equipment=equipment, provider=provider, reason=reason, start_at=start_at, end_at=end_at
    )
    audit.record("outage.entered", outage, at=at, by=by, reason=reason, start_at=start_at, end_at=end_at)
    return outage


@one_at_a_time()
def reschedule(outage_id: int, start_at: datetime, end_at: datetime | None, *, at: datetime, by: User | None) -> Outage:
    """Once it has started, only its end can move."""
    outage, earliest = _unfinished(outage_id, at), earliest_change(at)
    started = outage.start_at < earliest
    if started and start_at != outage.start_at:
        raise Refused(f"This outage started at {market_time.show(outage.start_at)}, so only its end can move.")
    if problems := period_problems(earliest, start_at=None if started else start_at, end_at=end_at):
        raise Invalid(problems)
    was = {"was_start_at": outage.start_at, "was_end_at": outage.end_at}
    audit.record("outage.rescheduled", outage, at=at, by=by, start_at=start_at, end_at=end_at, **was)
    outage.start_at, outage.end_at = start_at, end_at
    outage.save()
    return outage


@one_at_a_time()
def cancel(outage_id: int, *, at: datetime, by: User | None) -> Outage:
    outage = _unfinished(outage_id, at)
    if outage.start_at < earliest_change(at):
        raise Refused(f"This outage started at {market_time.show(outage.start_at)}. End it instead.")
    audit.record("outage.cancelled", outage, at=at, by=by)
    alerts.withdraw(alert_key(outage_id), at=at)
    outage.cancelled_at = at
    outage.save()
    return outage


@one_at_a_time()
def end(outage_id: int, *, at: datetime, by: User | None) -> Outage:
    """Returns the equipment to service when the interval under way ends."""
    outage = _unfinished(outage_id, at)
    if outage.start_at >= earliest_change(at):
        raise Refused("This outage has not started. Cancel it instead.")
    audit.record("outage.ended", outage, at=at, by=by, end_at=earliest_change(at), was_end_at=outage.end_at)
    alerts.withdraw(alert_key(outage_id), at=at)
    outage.end_at = earliest_change(at)
    outage.save()
    return outage


def _unfinished(outage_id: int, at: datetime) -> Outage:
    outage = Outage.objects.select_for_update().get(pk=outage_id)
    if outage.cancelled_at:
        raise Refused("This outage was cancelled. Enter a new one.")
    if outage.end_at and outage.end_at < earliest_change(at):
        raise Refused(f"This outage ended at {market_time.show(outage.end_at)}, and the past cannot change.")
    return outage
