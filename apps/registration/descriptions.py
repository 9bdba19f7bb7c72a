"""Corrections to how a participant or a unit is described. Each does nothing if there is nothing to change."""

from datetime import datetime

from apps.core import audit
from apps.core.errors import Refused
from apps.core.models import User
from apps.core.products import UnitKind
from apps.core.transactions import one_at_a_time
from apps.registration.models import Participant, Unit
from apps.registration.rules.units import Fuel


@one_at_a_time()
def rename_participant(participant: Participant, name: str, *, at: datetime, by: User | None) -> None:
    if participant.name != name:
        audit.record("participant.renamed", participant.id, at=at, by=by, name=name, was=participant.name)
        participant.name = name
        participant.save(update_fields=["name"])


@one_at_a_time()
def describe_unit(
    unit: Unit,
    *,
    name: str,
    kind: UnitKind,
    fuel: Fuel,
    station: str,
    emission_factor: float | None,
    at: datetime,
    by: User | None,
) -> None:
    if (kind == UnitKind.LINK) != (unit.kind == UnitKind.LINK):
        raise Refused(f"{unit}: a link cannot become plant, nor plant a link.")
    details = {"name": name, "kind": kind, "fuel": fuel, "station": station, "emission_factor": emission_factor}
    if changes := {field: value for field, value in details.items() if getattr(unit, field) != value}:
        audit.record("unit.described", unit, at=at, by=by, **changes)
        Unit.objects.filter(pk=unit.pk).update(**changes)
        unit.refresh_from_db()
