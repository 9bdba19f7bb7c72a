"""The switches, and operators' decisions on requests."""

from datetime import datetime

from apps.core import audit
from apps.core.approvals import filing, gate, selectors
from apps.core.approvals.models import ApprovalRequest, Kind, Status, Switch
from apps.core.errors import Conflict, Invalid, Problem, Refused
from apps.core.models import User
from apps.core.transactions import one_at_a_time

LONGEST_REASON = 500


class NotYours(Refused):
    status = 403


@one_at_a_time()
def switch_on(kind: Kind, *, at: datetime, by: User) -> None:
    _check_operator(by)
    if selectors.active_operators().count() < 2:
        raise Refused("Approval needs two active operators. Add one with `nemweb create_operator NAME`.")
    if Switch.objects.get_or_create(kind=kind)[1]:
        audit.record("approval.switched_on", kind, at=at, by=by)


@gate.act(
    "approval.switch_off",
    title=lambda kind: f"Switch off approval for {kind.label.lower()}",
    effect=lambda _: ["One operator, or the timetable, will be able to do this alone."],
)
def switch_off(kind: Kind, *, at: datetime, by: User) -> None:
    _check_operator(by)
    gate.require(kind)
    if Switch.objects.filter(kind=kind).delete()[0]:
        audit.record("approval.switched_off", kind, at=at, by=by)


def approve(request_id: int, *, at: datetime, by: User) -> ApprovalRequest:
    """Runs the act once, checked afresh. If the act is refused now, the request is closed as failed."""
    with one_at_a_time():
        request = _pending(request_id, at, by)
        if request.requester is None:
            return filing.take_up(request, at=at, by=by)
        _check_is_other(request, by)
        _check_is_independent(request.requester, by, request.kind)
        reason = _why_not_done(request, at)
        filing.close(request, Status.FAILED if reason else Status.APPROVED, reason, at=at, by=by)
    if reason:
        raise Conflict(f"{request} has failed, and nothing was done. {reason}")
    return request


@one_at_a_time()
def reject(request_id: int, reason: str, *, at: datetime, by: User) -> ApprovalRequest:
    request = _pending(request_id, at, by)
    _check_is_other(request, by)
    if not 0 < len(reason.strip()) <= LONGEST_REASON:
        raise Invalid([Problem("reason", f"Give a reason of 1 to {LONGEST_REASON} characters.")])
    filing.close(request, Status.REJECTED, reason.strip(), at=at, by=by)
    return request


@one_at_a_time()
def withdraw(request_id: int, *, at: datetime, by: User) -> ApprovalRequest:
    request = _pending(request_id, at, by)
    if request.requester != by:
        raise NotYours("Only the requester may withdraw a request. You may reject it.")
    filing.close(request, Status.WITHDRAWN, at=at, by=by)
    return request


def lapse_due(at: datetime) -> bool:
    """The timetable's job. Says whether any request lapsed."""
    overdue = selectors.requests().filter(status=Status.PENDING, lapses_at__lte=at)
    if not overdue.exists():
        return False
    with one_at_a_time():
        for request in overdue:
            filing.close(request, Status.LAPSED, at=at, by=None)
    return True


def _why_not_done(request: ApprovalRequest, at: datetime) -> str:
    """Does the act, and gives blank if it was done."""
    if not selectors.active_operators().filter(pk=request.requester_id or 0).exists():
        return "Its requester is no longer an operator."
    try:
        gate.perform(request, at=at)
    except Refused as refusal:
        return str(refusal)
    return ""


def _pending(request_id: int, at: datetime, by: User) -> ApprovalRequest:
    _check_operator(by)
    request = selectors.requests().get(pk=request_id)
    if not request.is_pending:
        raise Conflict(f"{request} is closed: {request.status}.")
    if at >= request.lapses_at:
        raise Conflict(f"{request} has lapsed.")
    return request


def _check_operator(by: User) -> None:
    if not selectors.active_operators().filter(pk=by.pk).exists():
        raise NotYours("Only an active operator may do this.")


def _check_is_other(request: ApprovalRequest, by: User) -> None:
    if request.requester == by:
        raise NotYours("A different operator must decide your request. You may withdraw it.")


def _check_is_independent(requester: User, by: User, kind: str) -> None:
    """Or else one operator could add a second account, and approve with that."""
    sponsor = selectors.sponsor_of(by, kind)
    if sponsor == selectors.sponsor_of(requester, kind):
        raise NotYours(
            f"Both accounts go back to {sponsor} since approval was switched on. Another operator must approve."
        )
