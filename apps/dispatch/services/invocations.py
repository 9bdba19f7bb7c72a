"""Invoking and revoking constraint sets (NER 3.8.10(c)(4))."""

from datetime import datetime

from django.db.models import F, Q

from apps.core import alerts, audit, market_time
from apps.core.errors import Invalid, Problem, Refused
from apps.core.models import User
from apps.core.periods import period_problems
from apps.core.transactions import one_at_a_time
from apps.dispatch.models import ConstraintSet, Invocation
from apps.dispatch.rules.equations.errors import suggestion
from apps.dispatch.selectors.constraints import earliest_change
from apps.network.outages import selectors as outages
from apps.network.outages.services import alert_key


def check(
    set_id: str, from_at: datetime | None, to_at: datetime | None, outage_id: int | None, *, at: datetime
) -> datetime:
    """When such an invocation would start. Refuses one that cannot be made."""
    earliest = earliest_change(at)
    start = from_at or earliest
    problems = period_problems(earliest, from_at=start, to_at=to_at)
    if not ConstraintSet.objects.filter(id=set_id).exists():
        hint = suggestion(set_id, ConstraintSet.objects.values_list("id", flat=True))
        problems.append(Problem("set_id", f'There is no set "{set_id}".{hint}'))
    if outage_id is not None and (from_at or to_at):
        problems.append(Problem("outage_id", "A set tied to an outage follows its times. Leave out the start and end."))
    elif outage_id is not None and not outages.unfinished_at(earliest).filter(pk=outage_id).exists():
        problems.append(Problem("outage_id", f"No outage {outage_id} is on or planned."))
    if problems:
        raise Invalid(problems)
    _refuse_overlap(Invocation(constraint_set_id=set_id, outage_id=outage_id, valid_from_at=start, valid_to_at=to_at))
    return start


@one_at_a_time()
def invoke(
    set_id: str,
    from_at: datetime | None = None,
    to_at: datetime | None = None,
    outage_id: int | None = None,
    reason: str = "",
    *,
    at: datetime,
    by: User | None,
) -> Invocation:
    """From `from_at`, or as soon as can be, until `to_at` or revoked. Or while its outage is on."""
    start = check(set_id, from_at, to_at, outage_id, at=at)
    details = {"from_at": start, "to_at": to_at, "outage": outage_id, "reason": reason}
    audit.record("constraint_set.invoked", set_id, at=at, by=by, **details)
    if outage_id is not None:
        alerts.withdraw(alert_key(outage_id), at=at)
    return Invocation.objects.create(
        constraint_set_id=set_id, valid_from_at=start, valid_to_at=to_at, outage_id=outage_id, reason=reason
    )


@one_at_a_time()
def amend_end(invocation_id: int, to_at: datetime | None, *, at: datetime, by: User | None) -> Invocation:
    """Moves the end. With None, it lasts until revoked."""
    earliest = earliest_change(at)
    invocation = _unfinished(invocation_id, earliest)
    if invocation.outage_id and to_at:
        raise Refused("This set follows its outage. Reschedule the outage, or revoke the set.")
    start_to_come = invocation.valid_from_at if invocation.valid_from_at >= earliest else None
    if problems := period_problems(earliest, from_at=start_to_come, to_at=to_at):
        raise Invalid(problems)
    return _end(invocation, to_at, "constraint_set.amended", at, by)


@one_at_a_time()
def revoke(invocation_id: int, *, at: datetime, by: User | None) -> Invocation:
    """Ends it as soon as can be. One that has not started never applies."""
    earliest = earliest_change(at)
    invocation = _unfinished(invocation_id, earliest)
    return _end(invocation, max(earliest, invocation.valid_from_at), "constraint_set.revoked", at, by)


def _unfinished(invocation_id: int, earliest: datetime) -> Invocation:
    invocation = Invocation.objects.select_for_update().get(pk=invocation_id)
    if invocation.never_applied:
        raise Refused("This invocation was revoked before it started. Invoke the set again.")
    if invocation.valid_to_at and invocation.valid_to_at < earliest:
        raise Refused(f"This invocation ended at {market_time.show(invocation.valid_to_at)}. Invoke the set again.")
    return invocation


def _end(invocation: Invocation, to_at: datetime | None, action: str, at: datetime, by: User | None) -> Invocation:
    details = {"invocation": invocation.pk, "to_at": to_at, "was_to_at": invocation.valid_to_at}
    invocation.valid_to_at = to_at
    _refuse_overlap(invocation)
    invocation.save()
    audit.record(action, invocation.constraint_set_id, at=at, by=by, **details)
    return invocation


def _refuse_overlap(invocation: Invocation) -> None:
    """Otherwise revoking a set could leave it in force."""
    alike = Invocation.objects.filter(constraint_set=invocation.constraint_set_id, outage=invocation.outage_id)
    others = alike.exclude(pk=invocation.pk).exclude(valid_to_at=F("valid_from_at"))
    overlapping = others.filter(Q(valid_to_at=None) | Q(valid_to_at__gt=invocation.valid_from_at))
    if invocation.valid_to_at:
        overlapping = overlapping.filter(valid_from_at__lt=invocation.valid_to_at)
    if other := overlapping.first():
        since = market_time.show(other.valid_from_at)
        raise Refused(f"{invocation.constraint_set_id} is already invoked for some of this time, from {since}.")
