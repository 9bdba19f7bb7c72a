"""Checks the trail against its seals, from the head backwards."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

from django.db.models import Count, Max, Min

from apps.core import locks
from apps.core.errors import Invalid, Problem
from apps.core.frozen import Frozen
from apps.core.models import AuditEntry
from apps.core.trail import selectors
from apps.core.trail.models import Seal, SkippedId

HEAD = re.compile(r"([0-9]{1,18}):([0-9a-f]{64})")
SEALS_AT_ONCE = 20
MOST_PROBLEMS = 100
OR_KEY = "or was signed with a secret key that this market no longer has"


class Finding(Frozen, frozen=True, omit_defaults=False):
    ok: bool
    head: str
    is_whole: bool
    entries_checked: int
    from_before_signing: int
    not_yet_sealed: int
    problems: list[str]


def check(noted_head: str = "", newest: int | None = None) -> Finding:
    """`noted_head` is a head kept outside the database. `newest` limits the check to about that many entries."""
    noted = _parsed(noted_head)
    with locks.hold(selectors.LOCK):
        head = selectors.head()
        highest_id = head.highest_id if head else 0
        above_id = max(highest_id - newest, 0) if newest else 0
        problems = _faults_of_noted(*noted, head) if noted else []
        sealed_ranges: list[list[int]] = []
        sound = _sound_seals(problems, above_id)
        while batch := list(islice(sound, SEALS_AT_ONCE)):
            problems += faults_of_stretches(batch)
            sealed_ranges += (pair for each in batch for pair in each.id_ranges)
        loose = _ids_outside(sealed_ranges, above_id)
        problems += [*_faults_of_loose(loose, head), *_copies(above_id)]
    checked = AuditEntry.objects.filter(id__gt=above_id)
    return Finding(
        ok=not problems,
        head=head.as_head if head else "",
        is_whole=not above_id,
        entries_checked=checked.count(),
        from_before_signing=checked.filter(signature="").count(),
        not_yet_sealed=len(loose),
        problems=_shortened(problems),
    )


def faults_of_chain() -> list[str]:
    problems: list[str] = []
    for _ in _sound_seals(problems, 0):
        pass
    return problems


def faults_of_stretches(seals: list[Seal]) -> list[str]:
    """The seals themselves must be sound."""
    found = selectors.entries().in_bulk([entry_id for each in seals for entry_id in each.entry_ids])
    return [fault for each in seals for fault in _faults_of_stretch(each, found)]


def _sound_seals(problems: list[str], above_id: int) -> Iterator[Seal]:
    """Each seal that its own signature or a sound successor vouches for. It adds the others to `problems`."""
    later, kept_from, expected = None, None, None
    for seal in selectors.seals().iterator():
        if expected is not None and seal.number != expected:
            problems.append(_missing(seal.number + 1, expected))
            later = None
        is_linked = later is not None and later.previous == seal.digest
        is_sound = (is_linked and later is not None and later.trusts_previous) or seal.is_genuine
        if not is_sound:
            problems.append(f"Seal {seal.number} has been changed, {OR_KEY}.")
        elif later and not is_linked:
            problems.append(f"Seal {seal.number} is not the one that seal {later.number} followed.")
        if is_sound and seal.highest_id < above_id:
            return
        if is_sound:
            kept_from = kept_from or seal.kept_from
            yield seal
        later, expected = seal if is_sound else None, seal.number - 1
    if expected and kept_from and (expected >= kept_from or (later and not later.trusts_previous)):
        problems.append(_missing(min(kept_from, expected), expected))


def _missing(first: int, last: int) -> str:
    return f"Seal {first} has been removed." if first == last else f"Seals {first} to {last} have been removed."


def _faults_of_stretch(seal: Seal, found: Mapping[int, AuditEntry]) -> list[str]:
    faults = [f"Entry {entry_id} has been removed." for entry_id in seal.entry_ids if entry_id not in found]
    stretch = [found[entry_id] for entry_id in seal.entry_ids if entry_id in found]
    if selectors.digest_of(stretch) == seal.entries_digest:
        return _unproven(found[entry_id] for entry_id in seal.doubted_ids)
    faults += _unproven(entry for entry in stretch if entry.signature)
    first, last = seal.id_ranges[0][0], seal.id_ranges[-1][1]
    return faults or [f"Entries {first} to {last} are not as sealed: one has been changed, or their order has."]


def _unproven(entries: Iterable[AuditEntry]) -> list[str]:
    faults, signed = [], []
    for entry in entries:
        if selectors.is_signed_truly(entry):
            signed.append(entry)
        else:
            faults.append(f"Entry {entry.pk} has been changed or forged, {OR_KEY}.")
    return faults + [f"Entry {entry.pk} followed a seal that is gone." for entry in selectors.orphans(signed)]


def _ids_outside(ranges: list[list[int]], above_id: int) -> list[int]:
    ranges = sorted(ranges)
    firsts = [first for first, _ in ranges]
    ids = AuditEntry.objects.filter(id__gt=above_id) if above_id else AuditEntry.objects.all()
    return [
        entry_id
        for entry_id in ids.order_by("id").values_list("id", flat=True).iterator()
        if not (place := bisect_right(firsts, entry_id)) or entry_id > ranges[place - 1][1]
    ]


def _faults_of_loose(ids: list[int], head: Seal | None) -> Iterator[str]:
    """An entry may await its seal only if sealing has not reached its id, or passed over it."""
    skipped = set(SkippedId.objects.values_list("entry_id", flat=True))
    has_begun = bool(head and head.signing_has_begun)
    remaining = iter(ids)
    while batch := list(islice(remaining, 900)):
        waiting = []
        for entry in selectors.entries().filter(id__in=batch):
            has_begun = has_begun or bool(entry.signature)
            if head and entry.pk <= head.highest_id and entry.pk not in skipped:
                yield f"Entry {entry.pk} is under no sound seal: it may have been inserted."
            elif has_begun:
                waiting.append(entry)
        yield from _unproven(waiting)


def _copies(above_id: int) -> Iterator[str]:
    signed = AuditEntry.objects.filter(id__gt=above_id).exclude(signature="").values("signature")
    for alike in signed.annotate(count=Count("id"), first=Min("id"), last=Max("id")).filter(count__gt=1):
        yield f"Entries {alike['first']} and {alike['last']} have one signature: one is a copy."


def _parsed(noted_head: str) -> tuple[int, str] | None:
    if not noted_head.strip():
        return None
    if match := HEAD.fullmatch(noted_head.strip().lower()):
        return int(match[1]), match[2]
    raise Invalid([Problem("head", "Give a head as it was noted: a seal's number, a colon, and 64 hex digits.")])


def _faults_of_noted(number: int, digest: str, head: Seal | None) -> list[str]:
    if head is None or number > head.number:
        return [f"The trail has been cut short: seal {number} was noted, and is not there."]
    if number < head.kept_from:
        raise Invalid([Problem("head", f"Seal {number} has been pruned. Give a head from seal {head.kept_from} on.")])
    seal = Seal.objects.filter(number=number).first()
    if seal is None or seal.digest != digest:
        return [f"Seal {number} is not the one that was noted: the trail has been cut short or rewritten."]
    return []


def _shortened(problems: list[str]) -> list[str]:
    more = len(problems) - MOST_PROBLEMS
    return problems if more <= 0 else [*problems[:MOST_PROBLEMS], f"There are {more:,} more problems."]
