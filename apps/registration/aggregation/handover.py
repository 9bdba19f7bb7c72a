"""Passes bidding and dispatch from the members to their aggregate, and back.

Whichever side is not dispatched stays registered as non-scheduled with no FCAS. It cannot bid, but it can report
telemetry, so that its first interval starts from its measured output.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta

from msgspec.structs import replace

from apps.core import market_time
from apps.core.models import User
from apps.network.models import ConnectionPoint
from apps.registration import services as registration
from apps.registration.aggregation.models import Aggregation
from apps.registration.models import Unit, UnitRegistration
from apps.registration.rules import aggregation as rules
from apps.registration.rules.aggregation import Member
from apps.registration.rules.units import Capability, Schedule

TELEMETRY_LEAD = timedelta(days=1)


def to_aggregate(aggregation: Aggregation, members: Sequence[Member], *, at: datetime, by: User | None) -> None:
    lead, capability, start_at = rules.largest(members), rules.capability_of(members), aggregation.start_at
    units = {unit.duid: unit for unit in aggregation.units.all()}
    aggregate = registration.add_unit(
        aggregation.duid,
        aggregation.name,
        lead.unit.kind,
        lead.unit.fuel,
        station=units[lead.unit.duid].station,
        emission_factor=_emission_factor(members, units),
        at=at,
        by=by,
    )
    point = ConnectionPoint.objects.get(id=lead.connection_point)
    first_factor_at = point.loss_factors.earliest("valid_from_at").valid_from_at
    standby_at = max(start_at - TELEMETRY_LEAD, market_time.interval_containing(at), first_factor_at)
    stages = {
        standby_at: (Schedule.NON_SCHEDULED, replace(capability, fcas_mw={})),
        start_at: (lead.unit.schedule, capability),
    }
    for valid_from_at, classified in stages.items():
        registration.register_unit(
            aggregate,
            aggregation.participant,
            point,
            *classified,
            is_market=lead.unit.is_market,
            valid_from_at=valid_from_at,
            at=at,
            by=by,
        )
    for held in list(UnitRegistration.objects.at(start_at).filter(unit__in=units)):
        _reclassify(held, start_at, Schedule.NON_SCHEDULED, replace(held.validation_data, fcas_mw={}), at, by)


def to_members(
    aggregation: Aggregation, members: Sequence[Member], end_at: datetime, *, at: datetime, by: User | None
) -> None:
    """Each member has its classification and FCAS again. An aggregate that has not started never does."""
    closed_at = end_at if end_at > aggregation.start_at else market_time.interval_containing(at)
    own = UnitRegistration.objects.filter(unit=aggregation.duid)
    own.filter(valid_from_at__gte=closed_at).delete()
    own.at(closed_at).update(valid_to_at=closed_at)
    for member in members:
        versions = UnitRegistration.objects.filter(unit=member.unit.duid).exclude(valid_to_at__lte=end_at)
        for held in filter(is_stood_down, list(versions)):
            capability = replace(held.validation_data, fcas_mw=member.unit.capability.fcas_mw)
            if end_at <= aggregation.start_at == held.valid_from_at and _undo(held):
                continue
            _reclassify(held, max(end_at, held.valid_from_at), member.unit.schedule, capability, at, by)


def _undo(stood_down: UnitRegistration) -> bool:
    """Lets the registration before this one run on in its place. False if there is none to."""
    before = UnitRegistration.objects.filter(
        unit=stood_down.unit_id, participant=stood_down.participant_id, valid_to_at=stood_down.valid_from_at
    )
    if not before.update(valid_to_at=stood_down.valid_to_at):
        return False
    stood_down.delete()
    return True


def is_stood_down(held: UnitRegistration) -> bool:
    return held.schedule == Schedule.NON_SCHEDULED and not held.validation_data.fcas_mw


def _reclassify(
    held: UnitRegistration, from_at: datetime, schedule: Schedule, capability: Capability, at: datetime, by: User | None
) -> None:
    """Changes the rest of a registration. One that has yet to start is replaced."""
    if held.valid_from_at == from_at:
        held.delete()
    registration.register_unit(
        held.unit,
        held.participant,
        held.connection_point,
        schedule,
        capability,
        is_market=held.is_market,
        valid_from_at=from_at,
        valid_to_at=held.valid_to_at,
        at=at,
        by=by,
    )


def _emission_factor(members: Sequence[Member], units: dict[str, Unit]) -> float | None:
    """The members' average by capacity, if all are known."""
    total_mw = emissions = 0.0
    for member in members:
        factor, capacity_mw = units[member.unit.duid].emission_factor, member.unit.capability.generation_mw
        if factor is None:
            return None
        total_mw += capacity_mw
        emissions += factor * capacity_mw
    return emissions / total_mw if total_mw else None
