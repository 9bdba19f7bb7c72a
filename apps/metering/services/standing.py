"""Local areas, meters, and who is responsible for them (NER 3.15.3). Objects may be given by their ids."""

from datetime import datetime

from apps.core import audit, market_time
from apps.core.dated import add_version
from apps.core.errors import Refused
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.metering.models import LocalArea, Meter, Placement, Responsibility
from apps.metering.rules.energy import Purpose
from apps.metering.services.checks import (
    check_identity,
    check_name,
    check_responsible,
    check_site,
    find,
    new_id,
    on_boundary,
    require,
)
from apps.network.models import ConnectionPoint, Region
from apps.registration.models import Participant, Unit


@one_at_a_time()
def add_local_area(
    area_id: str,
    name: str,
    region: Region | str,
    provider: Participant | str | None = None,
    *,
    at: datetime,
    by: User | None,
) -> LocalArea:
    """`provider` runs the network, and may see and deliver the data of its meters."""
    area_id = new_id(LocalArea, "id", area_id)
    check_name(name)
    owner = find(Participant, "provider", provider) if provider else None
    area = LocalArea.objects.create(id=area_id, name=name, region=find(Region, "region", region), provider=owner)
    audit.record("local_area.added", area, at=at, by=by, provider=area.provider_id)
    return area


@one_at_a_time()
def add_meter(
    nmi: str,
    purpose: Purpose | str = Purpose.MARKET,
    connection_point: ConnectionPoint | str | None = None,
    *,
    unit: Unit | str | None = None,
    local_area: LocalArea | str | None = None,
    adjacent_area: LocalArea | str | None = None,
    participant: Participant | str | None = None,
    name: str = "",
    valid_from_at: datetime,
    at: datetime,
    by: User | None,
) -> Meter:
    """Give a connection point or else a unit, whose registration then says where it is and who is responsible."""
    nmi = new_id(Meter, "nmi", nmi)
    check_identity(purpose, name)
    plant = find(Unit, "unit", unit) if unit else None
    require(not Unit.objects.filter(duid=nmi).exclude(duid=str(plant)).exists(), "nmi", f"{nmi} is a unit's DUID.")
    if plant:
        require(purpose == Purpose.MARKET, "unit", "Only a market meter measures a unit.")
        require(not Meter.objects.filter(unit=plant).exists(), "unit", f"{plant} already has a meter.")
    meter = Meter.objects.create(nmi=nmi, name=name, purpose=purpose, unit=plant)
    audit.record("meter.added", meter, at=at, by=by, purpose=str(purpose), unit=meter.unit_id)
    place(meter, connection_point, local_area, adjacent_area, valid_from_at=valid_from_at, at=at, by=by)
    if participant:
        assign(meter, participant, valid_from_at=valid_from_at, at=at, by=by)
    return meter


@one_at_a_time()
def place(
    meter: Meter,
    connection_point: ConnectionPoint | str | None = None,
    local_area: LocalArea | str | None = None,
    adjacent_area: LocalArea | str | None = None,
    *,
    valid_from_at: datetime,
    at: datetime,
    by: User | None,
) -> Placement:
    """Puts a meter in service, or moves it."""
    point = find(ConnectionPoint, "connection_point", connection_point) if connection_point else None
    area = find(LocalArea, "local_area", local_area) if local_area else None
    adjacent = find(LocalArea, "adjacent_area", adjacent_area) if adjacent_area else None
    check_site(meter, point, area, adjacent)
    site = {"connection_point": point, "local_area": area, "adjacent_area": adjacent}
    placement = add_version(Placement, {"meter": meter}, on_boundary(valid_from_at), **site)
    named = {field: str(value) for field, value in site.items() if value}
    audit.record("meter.placed", meter, at=at, by=by, valid_from_at=valid_from_at, **named)
    return placement


@one_at_a_time()
def retire(meter: Meter, *, valid_from_at: datetime, at: datetime, by: User | None) -> None:
    """Takes a meter out of service. Its later readings are kept but not settled."""
    lasting = meter.placements.filter(valid_to_at=None, valid_from_at__lt=on_boundary(valid_from_at))
    if not lasting.update(valid_to_at=valid_from_at):
        raise Refused(f"{meter} is already retired, or has a placement that starts then or later.")
    audit.record("meter.retired", meter, at=at, by=by, valid_from_at=valid_from_at)


@one_at_a_time()
def assign(
    meter: Meter | str, participant: Participant | str, *, valid_from_at: datetime, at: datetime, by: User | None
) -> Responsibility:
    """Makes a participant responsible from then until any later assignment. A past date corrects history."""
    meter, owner = find(Meter, "nmi", meter), find(Participant, "participant", participant)
    check_responsible(meter)
    same_start = meter.responsibilities.filter(valid_from_at=on_boundary(valid_from_at))
    replaced = list(same_start.values_list("participant", flat=True))
    same_start.delete()
    version = add_version(Responsibility, {"meter": meter}, valid_from_at, participant=owner)
    audit.record("meter.assigned", meter, at=at, by=by, to=owner.pk, valid_from_at=valid_from_at, replaced=replaced)
    return version


@one_at_a_time()
def transfer_all(from_id: str, to_id: str, valid_from_at: datetime, *, at: datetime, by: User | None) -> int:
    """Moves a participant's customers to another, with those still to come to it. Gives how many meters moved.

    A time within an interval takes effect from the next. Units' meters follow their units' registration.
    """
    find(Participant, "from_participant", from_id)
    receiver = find(Participant, "to_participant", to_id)
    require(from_id != to_id, "to_participant", "Choose another participant.")
    start_at = market_time.interval_ending_by(valid_from_at)
    held = Responsibility.objects.filter(participant=from_id).exclude(valid_to_at__lte=start_at)
    taken = [
        Responsibility(meter_id=nmi, participant=receiver, valid_from_at=max(from_at, start_at), valid_to_at=to_at)
        for nmi, from_at, to_at in held.select_for_update().values_list("meter", "valid_from_at", "valid_to_at")
    ]
    held.filter(valid_from_at__gte=start_at).delete()
    held.update(valid_to_at=start_at)
    Responsibility.objects.bulk_create(taken)
    nmis = sorted({version.meter_id for version in taken})
    audit.record("meters.transferred", from_id, at=at, by=by, to=to_id, valid_from_at=start_at, meters=nmis)
    return len(nmis)
