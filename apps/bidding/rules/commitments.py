"""Notices of self-commitment and self-decommitment (NER 3.8.17, 3.8.18)."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from apps.bidding.rules.rebids import LONGEST_TEXT
from apps.bidding.rules.validation import FURTHEST_AHEAD
from apps.core import market_time
from apps.core.errors import Problem
from apps.core.products import Direction, Service, UnitKind
from apps.registration.rules.units import RegisteredUnit

DECOMMITMENT_NOTICE = timedelta(days=2)


def may_self_commit(unit: RegisteredUnit) -> bool:
    return unit.kind == UnitKind.GENERATOR and Direction.GEN in unit.directions(Service.ENERGY)


def is_short_notice(unit: RegisteredUnit, planned_at: datetime, at: datetime, *, decommits: bool) -> bool:
    """A slow-start unit gives two days' notice of decommitment (NER 3.8.18(b))."""
    return decommits and not unit.capability.fast_start and planned_at - at < DECOMMITMENT_NOTICE


def problems_with(
    unit: RegisteredUnit, planned_at: datetime, reason: str, at: datetime, *, decommits: bool
) -> Iterator[Problem]:
    """Short notice is taken, since the operator must hear of it, but only with a reason."""
    clause = "3.8.18(c)" if decommits else "3.8.17(e)"
    if not may_self_commit(unit):
        yield Problem("duid", "Only a scheduled or semi-scheduled generating unit gives these notices.", clause)
    if not at <= planned_at <= at + FURTHEST_AHEAD:
        yield Problem("planned_at", f"Give a time from now, {market_time.show(at)}, to two years ahead.", clause)
    elif is_short_notice(unit, planned_at, at, decommits=decommits) and not reason:
        yield Problem("reason", "A slow-start unit gives two days' notice. Say why this is less.", "3.8.18(b)")
    if len(reason) > LONGEST_TEXT["reason"]:
        yield Problem("reason", f"Keep the reason to {LONGEST_TEXT['reason']} characters.", clause)
