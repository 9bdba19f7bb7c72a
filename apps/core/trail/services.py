"""Seals the trail and prunes it. Writers of entries never wait for either."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from apps.core import alerts, locks, wall_clock
from apps.core.models import AuditEntry
from apps.core.trail import checking, selectors, signing
from apps.core.trail.models import Seal, SkippedId

MOST_IN_A_SEAL = 900
MOST_SKIPPED_IN_A_ROW = 10_000
LONGEST_TRANSACTION = timedelta(days=7)
MOST_SEALS_PRUNED_AT_ONCE = 200


def seal(*, at: datetime) -> Seal | None:
    """Seals the next stretch, if there is one. After a change of key it seals even an empty one."""
    with locks.hold(selectors.LOCK, wait=False) as taken:
        head = selectors.head()
        stretch = selectors.unsealed(head.highest_id if head else 0, MOST_IN_A_SEAL) if taken else []
        is_under_old_key = head and not signing.is_by(settings.SECRET_KEY, head.signature, head.digest)
        if not (stretch or (taken and is_under_old_key)):
            return None
        with transaction.atomic():
            made = _store(_following(head, stretch))
            _note_skipped(head.highest_id if head else 0, made)
            if made.doubted_ids or not made.trusts_previous:
                _alert("A signature on the audit trail does not hold. Check the trail.", at)
        return made


def prune_before(at: datetime) -> int:
    """Drops the oldest sealed stretches that lie wholly before a market time, and says how many entries went.

    A seal records the cut, so the rest stays verifiable. The newest entry is always kept. Nothing is dropped from a
    trail that shows tampering, or while it is being checked. Call it outside any transaction.
    """
    dropped = 0
    with locks.hold(selectors.LOCK, wait=False) as taken:
        if not taken or not _oldest_before(at) or _is_refused(checking.faults_of_chain(), at):
            return 0
        while (old := _oldest_before(at)) and not _is_refused(checking.faults_of_stretches(old), at):
            dropped += _drop(old, at)
    return dropped


def _following(head: Seal | None, stretch: Sequence[AuditEntry]) -> Seal:
    """An unsigned entry is taken on trust only until the first signed one."""
    has_begun, doubted_ids = bool(head and head.signing_has_begun), []
    for entry in stretch:
        has_begun = has_begun or bool(entry.signature)
        if has_begun and not selectors.is_signed_truly(entry):
            doubted_ids.append(entry.pk)
    trusted = [entry for entry in stretch if entry.pk not in doubted_ids]
    doubted_ids += (entry.pk for entry in selectors.orphans(trusted))
    ids = [entry.pk for entry in stretch]
    return Seal(
        number=head.number + 1 if head else 1,
        sealed_on_wall_at=wall_clock.now(),
        previous=head.digest if head else "",
        trusts_previous=head is None or head.is_genuine,
        id_ranges=_as_ranges(ids),
        entries_digest=selectors.digest_of(stretch),
        doubted_ids=doubted_ids,
        latest_at=max((entry.at for entry in stretch), default=None),
        highest_id=max([head.highest_id if head else 0, *ids]),
        signing_has_begun=has_begun,
        kept_from=head.kept_from if head else 1,
        pruned_before_at=head.pruned_before_at if head else None,
    )


def _store(made: Seal) -> Seal:
    made.signature = signing.sign(made.digest)
    made.save(force_insert=True)
    return made


def _as_ranges(ids: Sequence[int]) -> list[list[int]]:
    ranges: list[list[int]] = []
    for entry_id in ids:
        if ranges and ranges[-1][1] == entry_id - 1:
            ranges[-1][1] = entry_id
        else:
            ranges.append([entry_id, entry_id])
    return ranges


def _note_skipped(highest_before: int, made: Seal) -> None:
    now, ids = made.sealed_on_wall_at, made.entry_ids
    SkippedId.objects.filter(entry_id__in=ids).delete()
    if len(ids) < MOST_IN_A_SEAL:  # so none that has been committed is still waiting
        SkippedId.objects.filter(skipped_on_wall_at__lt=now - LONGEST_TRANSACTION).delete()
    SkippedId.objects.bulk_create(
        SkippedId(entry_id=skipped, skipped_on_wall_at=now)
        for earlier, later in pairwise([highest_before, *(each for each in ids if each > highest_before)])
        for skipped in range(max(earlier + 1, later - MOST_SKIPPED_IN_A_ROW), later)
    )


def _oldest_before(at: datetime) -> list[Seal]:
    """A seal that its successor does not vouch for goes only with that successor."""
    head, old = selectors.head(), []
    for each, following in pairwise(selectors.seals().reverse()[: MOST_SEALS_PRUNED_AT_ONCE + 1]):
        if (each.latest_at and each.latest_at >= at) or (head and each.highest_id == head.highest_id):
            break
        old.append((each, following))
    while old and not old[-1][1].trusts_previous:
        old.pop()
    return [each for each, _ in old]


@transaction.atomic
def _drop(old: list[Seal], at: datetime) -> int:
    cut = _following(selectors.head(), [])
    cut.kept_from, cut.pruned_before_at = old[-1].number + 1, max(at, cut.pruned_before_at or at)
    _store(cut)
    QuerySet(Seal).filter(number__lt=cut.kept_from).delete()
    return sum(QuerySet(AuditEntry).filter(id__in=each.entry_ids).delete()[0] for each in old)


def _is_refused(faults: list[str], at: datetime) -> bool:
    if faults:
        _alert(f"The audit trail is not being pruned, since it shows tampering. {faults[0]}", at)
    return bool(faults)


def _alert(message: str, at: datetime) -> None:
    alerts.raise_alert("audit-trail", message, at=at, link=reverse("trail-check"))
