"""A statement's lines: rounded once, with the spare cents shared out so that each pool sums to zero."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

import msgspec

from apps.core.frozen import Frozen
from apps.core.money import CENT, ZERO, apportion, to_cents
from apps.wem.rules.statements.kinds import FEES, POOLS, Kind
from apps.wem.rules.statements.periods import Period

Key = tuple[str, Kind]  # a participant's line


class Line(Frozen, frozen=True):
    kind: Kind
    amount: Decimal
    gst: Decimal

    @property
    def total(self) -> Decimal:
        return self.amount + self.gst


class OutOfBalance(Exception):
    """A fault in the program: a pool is out by more than rounding explains."""


def round_lines(exact: Mapping[Key, Decimal], gst_percent: Decimal) -> dict[str, list[Line]]:
    """Each participant's lines. Fees bear no GST."""
    rounded = {key: to_cents(amount) for key, amount in exact.items()}
    for paid, recovering in POOLS:
        pool = {key: exact[key] for key in sorted(exact) if key[1] in paid + recovering}
        for key, cents in _spare_cents(pool, recovering).items():
            rounded[key] += cents
    lines: dict[str, list[Line]] = {participant: [] for participant, _ in sorted(exact)}
    for participant, own in lines.items():
        for kind in Kind:
            if amount := rounded.get((participant, kind)):
                own.append(Line(kind, amount, ZERO if kind in FEES else to_cents(amount * gst_percent / 100)))
    return lines


def _spare_cents(pool: Mapping[Key, Decimal], recovering: Sequence[Kind]) -> dict[Key, Decimal]:
    """They go to the recovering lines, first to those that rounding moved furthest the other way."""
    if abs(excess := sum(pool.values(), ZERO)) >= CENT:
        raise OutOfBalance(f"{recovering[0].label} is out by ${excess:,.2f}.")
    spare = -sum(map(to_cents, pool.values()), ZERO)
    if not spare:
        return {}
    bearers = [key for key in pool if key[1] in recovering and abs(pool[key]) >= CENT] or list(pool)
    bearers.sort(key=lambda key: (to_cents(pool[key]) - pool[key]) * spare)
    return apportion(spare, dict.fromkeys(bearers, 1))


def total_of(lines: Iterable[Line]) -> Decimal:
    return sum((line.total for line in lines), ZERO)


def changes(before: Iterable[Line], after: Iterable[Line]) -> list[Line]:
    """What must be added to one version to give the other."""
    old, new = ({line.kind: line for line in lines} for lines in (before, after))
    moved = []
    for kind in Kind:
        nothing = Line(kind, ZERO, ZERO)
        was, now = old.get(kind, nothing), new.get(kind, nothing)
        if was != now:
            moved.append(Line(kind, now.amount - was.amount, now.gst - was.gst))
    return moved


def digest_of(period: Period, version: int, by_participant: Mapping[str, list[Line]]) -> str:
    return hashlib.sha256(msgspec.json.encode([period, version, by_participant], order="sorted")).hexdigest()
