"""Opens and closes requests, with the audit entries, alerts and messages that go with each."""

from datetime import datetime

from apps.core import alerts, audit, inbox, market_time
from apps.core.approvals import selectors
from apps.core.approvals.models import ApprovalRequest, Status
from apps.core.errors import Refused
from apps.core.models import User
from apps.core.transactions import one_at_a_time

MOST_PENDING = 100


@one_at_a_time()
def file(draft: ApprovalRequest) -> ApprovalRequest:
    """Stores a request, unless the same act with the same effect is waiting already."""
    at, by = draft.requested_at, draft.requester
    for same in selectors.pending(at).filter(digest=draft.digest):
        if same.effect == draft.effect:
            return take_up(same, at=at, by=by) if by and not same.requester else same
    if selectors.pending(at).count() >= MOST_PENDING:
        raise Refused(f"{MOST_PENDING} requests await approval. Decide or withdraw some first.")
    draft.pk = None
    draft.save(force_insert=True)
    audit.record("approval.requested", draft, at=at, by=by, act=draft.act, given=draft.arguments, effect=draft.effect)
    _ask_operators(draft, at)
    return draft


def take_up(request: ApprovalRequest, *, at: datetime, by: User) -> ApprovalRequest:
    """The first operator to approve what the market itself asked for becomes its requester."""
    request.requester = by
    request.save(update_fields=["requester"])
    audit.record("approval.taken_up", request, at=at, by=by, title=request.title)
    _ask_operators(request, at)
    return request


def close(request: ApprovalRequest, status: Status, reason: str = "", *, at: datetime, by: User | None) -> None:
    request.status, request.reason, request.decider, request.decided_at = status, reason, by, at
    request.save()
    audit.record(f"approval.{status}", request, at=at, by=by, title=request.title, reason=reason)
    alerts.withdraw(_key(request), at=at)
    if request.requester and request.requester != by:
        subject, link = f"{status.label}: {request.title}", request.get_absolute_url()
        inbox.send([request.requester], subject, reason, link, f"{_key(request)}:closed", at)


def _ask_operators(request: ApprovalRequest, at: datetime) -> None:
    asker = request.requester
    lead = f"{asker.username} asks for a second operator" if asker else "The market asks for two operators"
    message, link = f"{lead} by {market_time.show(request.lapses_at)}: {request.title}.", request.get_absolute_url()
    alerts.raise_alert(_key(request), message, at=at, link=link)
    others = [each for each in selectors.active_operators() if each != asker]
    inbox.send(others, f"To approve: {request.title}", message, link, f"{_key(request)}:{request.requester_id}", at)


def _key(request: ApprovalRequest) -> str:
    return f"approval:{request.pk}"
