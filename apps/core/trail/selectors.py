"""Reads the seals, and the entries under them."""

from collections.abc import Iterable
from functools import lru_cache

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


def orphans(signed: Iterable[AuditEntry]) -> list[AuditEntry]:
    """Those of some truly signed entries that were written under a head which has since been removed or replaced."""
    numbered = [(entry, number) for entry in signed if (number := signing.number_witnessed(entry.signature))]
    if not numbered:
        return []
    kept_from = seals().values_list("kept_from", flat=True).first() or 1
    held = {seal.as_witness for seal in Seal.objects.filter(number__in={number for _, number in numbered})}
    return [
        entry
        for entry, number in numbered
        if number >= kept_from and entry.signature[: signing.WITNESS_LENGTH] not in held
    ]


def newest_witness() -> str:
    """What a new entry's signature says of the newest seal, if there is one."""
    signature = Seal.objects.order_by("-number").values_list("signature", flat=True).first()
    return "" if signature is None else _witness_of(signature)


@lru_cache(maxsize=1)
def _witness_of(signature: str) -> str:
    """No two seals have one signature, and a digest is too slow to work out for every entry."""
    return Seal.objects.filter(signature=signature).latest("number").as_witness
