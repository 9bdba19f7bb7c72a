"""The audit trail. Services write to it in the transaction that makes the change; `apps.core.trail` seals it."""

import json
import re
from datetime import datetime
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder

from apps.core import wall_clock
from apps.core.models import AuditEntry, User
from apps.core.trail import selectors, signing

LONGEST_SUBJECT = 200
UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def record(action: str, subject: object, *, at: datetime, by: User | None, **details: Any) -> None:
    """`action` reads "noun.verb", as in "bid.submitted"; `at` is market time. A long subject goes on in the details."""
    named = _storable(str(subject))
    if len(named) > LONGEST_SUBJECT:
        named, details["whole_subject"] = named[: LONGEST_SUBJECT - 1] + "…", named
    as_stored = _storable(json.loads(json.dumps(details, cls=DjangoJSONEncoder), parse_constant=str))
    entry = AuditEntry(at=at, recorded_at=wall_clock.now(), actor=by, action=action, subject=named, details=as_stored)
    entry.signature = signing.sign(signing.content_of(entry), selectors.newest_witness())
    entry.save()


def _storable(value: Any) -> Any:
    """Without the characters that PostgreSQL refuses."""
    if isinstance(value, dict):
        return {_storable(key): _storable(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_storable(inner) for inner in value]
    return UNSTORABLE.sub("\ufffd", value) if isinstance(value, str) else value
