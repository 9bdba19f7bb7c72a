from datetime import datetime
from typing import NamedTuple

from django.db.models import QuerySet

from apps.core.approvals.models import ApprovalRequest, Kind, Status, Switch
from apps.core.models import AuditEntry, MarketRole, User


class Position(NamedTuple):
    kind: Kind
    label: str
    is_on: bool


def is_on(kind: Kind) -> bool:
    return Switch.objects.filter(kind=kind).exists()


def switches() -> list[Position]:
    on = set(Switch.objects.values_list("kind", flat=True))
    return [Position(kind, str(kind.label), kind in on) for kind in Kind]


def requests() -> QuerySet[ApprovalRequest]:
    """Newest first."""
    return ApprovalRequest.objects.select_related("requester", "decider").order_by("-id")


def pending(at: datetime) -> QuerySet[ApprovalRequest]:
    return requests().filter(status=Status.PENDING, lapses_at__gt=at)


def active_operators() -> QuerySet[User]:
    """Those who can sign in. A program's user has no password."""
    return User.objects.filter(market_role=MarketRole.OPERATOR, is_active=True).exclude(password__startswith="!")


def sponsor_of(user: User, kind: str) -> User:
    """The user or, if another operator has made their account since the switch went on, that one's sponsor."""
    switchings = AuditEntry.objects.filter(action="approval.switched_on", subject=kind).values_list("id", flat=True)
    made = AuditEntry.objects.filter(action="user.created", id__gt=switchings.last() or 0)
    entry = made.filter(subject=user.username).first()
    return sponsor_of(entry.actor, kind) if entry and entry.actor else user
