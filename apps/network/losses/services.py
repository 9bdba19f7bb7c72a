"""Entering a year's loss factors. A factor lasts until the next one, so none runs out when a year turns."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime

import msgspec
from django.db.models import Min, Q
from django.urls import reverse

from apps.core import alerts, audit, dated
from apps.core.errors import Conflict, Invalid, Problem
from apps.core.models import Alert, User
from apps.core.transactions import one_at_a_time
from apps.network.losses import selectors
from apps.network.models import ConnectionPoint, Interconnector, LossFactor, NodeMembers
from apps.network.rules import factors, years
from apps.network.rules.factors import Change, Entry, PointKind

MOST_ENTRIES = 10_000


def preview(year: int, entries: Sequence[Entry], reason: str = "", *, at: datetime) -> list[Change]:
    """What `enter` would change. A factor in force is revised only with a reason, and from the next interval."""
    if len(entries) > MOST_ENTRIES:
        raise Invalid([Problem("factors", f"Give at most {MOST_ENTRIES:,} points at a time, not {len(entries):,}.")])
    start_at, begun = years.first_changeable(year, at), years.has_begun(year, at)
    changes = factors.plan(selectors.points_from(start_at), entries, start_at, opens_year=not begun)
    revised = [change.connection_point for change in changes if change.before and change.start_at == start_at]
    if begun and revised and not reason.strip():
        cause = f"{years.label(year)} has begun. Say what was modified at {_some(revised)} to revise its factor."
        raise Invalid([Problem("reason", cause, "3.6.2(i)(2)")])
    return changes


def fingerprint(changes: Sequence[Change]) -> str:
    """Tells whether two previews show the same factors."""
    shown = [(change.connection_point, change.before, change.after) for change in changes]
    return hashlib.sha256(msgspec.json.encode(shown)).hexdigest()[:16]


@one_at_a_time()
def enter(
    year: int, entries: Sequence[Entry], reason: str = "", *, previewed: str = "", at: datetime, by: User | None
) -> list[Change]:
    """Stores all of the entries or none. `previewed` is the fingerprint of the changes that the user saw."""
    changes = preview(year, entries, reason, at=at)
    if previewed and previewed != fingerprint(changes):
        raise Conflict("The loss factors changed after this preview was made. Nothing was stored: preview them again.")
    by_start = defaultdict(list)
    for change in changes:
        by_start[change.start_at].append(change)
    for start_at, starting in by_start.items():
        _store(start_at, starting)
    if changes:
        written = [_in_words(change) for change in changes]
        audit.record("loss_factors.entered", years.label(year), at=at, by=by, reason=reason, changes=written)
    return changes


def _store(start_at: datetime, changes: Sequence[Change]) -> None:
    """As `dated.add_version`, for many points at once. It replaces a version that has yet to start."""
    held = LossFactor.objects.filter(connection_point__in=[change.connection_point for change in changes])
    held.filter(valid_from_at=start_at).delete()
    held.filter(Q(valid_to_at=None) | Q(valid_to_at__gt=start_at), valid_from_at__lt=start_at).update(
        valid_to_at=start_at
    )
    later = held.filter(valid_from_at__gt=start_at).values_list("connection_point")
    next_start = dict(later.annotate(Min("valid_from_at")))
    LossFactor.objects.bulk_create(
        LossFactor(
            connection_point_id=change.connection_point,
            valid_from_at=start_at,
            valid_to_at=next_start.get(change.connection_point),
            inherited=change.inherited,
            **msgspec.structs.asdict(change.after),
        )
        for change in changes
    )


def _in_words(change: Change) -> str:
    before, after = (
        "/".join(f"{factor:.6g}" for factor in msgspec.structs.astuple(each)) if each else "none"
        for each in (change.before, change.after)
    )
    return f"{change.connection_point} {before} to {after}"


@one_at_a_time()
def set_members(
    node: ConnectionPoint,
    year: int,
    weights_mwh: Mapping[str, float],
    reason: str = "",
    *,
    at: datetime,
    by: User | None,
) -> None:
    """Sets the points that a virtual node averages in a year, and their energy (NER 3.6.2(b)(3))."""
    start_at = years.first_changeable(year, at)
    weights_mwh = _checked_members(node, weights_mwh, start_at)
    node.members.filter(valid_from_at=start_at).delete()
    dated.add_version(NodeMembers, {"node": node}, start_at, weights_mwh=weights_mwh)
    audit.record("virtual_node.weighted", node, at=at, by=by, year=years.label(year), weights_mwh=weights_mwh)
    enter(year, [], reason, at=at, by=by)


def _checked_members(node: ConnectionPoint, weights_mwh: Mapping[str, float], start_at: datetime) -> dict[str, float]:
    eligible = ConnectionPoint.objects.filter(
        region=node.region, kind=PointKind.TRANSMISSION, loss_factors__in=LossFactor.objects.at(start_at)
    )
    folded = {point_id.casefold(): point_id for point_id in eligible.values_list("id", flat=True)}
    checked, faults = {}, []
    for member, mwh in weights_mwh.items():
        point_id = folded.get(member.casefold())
        if point_id is None:
            faults.append(f"{member[:40]} is not a transmission point in {node.region_id} with a factor in that year.")
        elif point_id in checked:
            faults.append(f"{point_id} is given twice.")
        elif not mwh > 0:
            faults.append(f"{point_id}'s energy must be above zero.")
        else:
            checked[point_id] = mwh
    if node.kind != PointKind.VIRTUAL or len(weights_mwh) < 2:
        faults.append("A virtual node, and only a virtual node, has two or more members.")
    if faults:
        raise Invalid([Problem("members", fault, "3.6.2(b)(3)") for fault in faults])
    return checked


def watch_year(at: datetime) -> None:
    """Alerts once from 1 April if next year's factors and equations are not all in, and again when it begins."""
    this_year = years.year_at(at)
    for year in (this_year, this_year + 1):
        begun = years.has_begun(year, at)
        key = f"loss-factors-{year}-{'carried' if begun else 'due'}"
        if at < years.publication_due_at(year):
            continue
        waiting = selectors.carried_forward(year) + _lines_carried_forward(year)
        if begun:
            alerts.withdraw(f"loss-factors-{year}-due", at=at)
        if not waiting:
            alerts.withdraw(key, at=at)
        elif not Alert.objects.filter(key=key).exists():
            outcome = "Earlier ones were carried forward." if begun else "They were due on 1 April (NER 3.6.2(f1))."
            message = f"{years.label(year)} has no loss factors or equation for {_some(waiting)}. {outcome}"
            alerts.raise_alert(key, message, at=at, link=reverse("enter-loss-factors"))


def _lines_carried_forward(year: int) -> list[str]:
    start_at, end_at = years.start_of(year), years.start_of(year + 1)
    rated = Interconnector.objects.filter(regulated=True, ratings__valid_from_at__lt=start_at).distinct()
    renewed = Interconnector.objects.filter(ratings__valid_from_at__gte=start_at, ratings__valid_from_at__lt=end_at)
    return list(rated.exclude(pk__in=renewed).values_list("id", flat=True))


def _some(names: Sequence[str]) -> str:
    shown = ", ".join(names[:3])
    return f"{shown} and {len(names) - 3:,} more" if len(names) > 3 else shown
