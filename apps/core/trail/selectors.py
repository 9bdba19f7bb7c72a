"""Reads the seals, and the entries under them."""

from collections.abc import Iterable
from datetime import datetime

from django.db.models import QuerySet

from apps.core.models import AuditEntry
from apps.core.trail import signing
from apps.core.trail.models import Seal, SkippedId

LOCK = "audit-trail"


def seals() -> QuerySet[Seal]:
    """Newest first."""
    return Seal.objects.order_by("-number")


def head() -> Seal | None:
    return seals().first()


def pruned_before() -> datetime | None:
    """The market time before which entries may have been dropped by retention."""
    return seals().values_list("pruned_before_at", flat=True).first()


def entries() -> QuerySet[AuditEntry]:
    return AuditEntry.objects.select_related("actor").order_by("id")


def unsealed(highest_id: int, most: int) -> list[AuditEntry]:
    """In order of id. Two queries, as each can use the index."""
    late = entries().filter(id__in=SkippedId.objects.values("entry_id"), id__lte=highest_id)
    return [*late[:most], *entries().filter(id__gt=highest_id)[:most]][:most]


def digest_of(stretch: Iterable[AuditEntry]) -> str:
    return signing.digest_of([[entry.pk, entry.signature, signing.content_of(entry)] for entry in stretch])


def is_signed_truly(entry: AuditEntry) -> bool:
    return signing.is_genuine(entry.signature, signing.content_of(entry))
