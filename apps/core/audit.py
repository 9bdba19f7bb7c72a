"""The audit trail. Services write to it in the transaction that makes the change."""

from datetime import datetime
from typing import Any

from apps.core import wall_clock
from apps.core.models import AuditEntry, User


def record(action: str, subject: object, *, at: datetime, by: User | None, **details: Any) -> None:
    """`action` reads "noun.verb", as in "bid.submitted"; `at` is market time."""
    AuditEntry.objects.create(
        at=at, recorded_at=wall_clock.now(), actor=by, action=action, subject=str(subject), details=details
    )
