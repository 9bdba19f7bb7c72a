"""What standing data must satisfy. Each refusal names its field."""

from datetime import datetime
from typing import Any, TypeVar

from django.db import models

from apps.core import market_time
from apps.core.errors import Invalid, Problem
from apps.metering.models import LocalArea, Meter
from apps.metering.rules.energy import Purpose
from apps.metering.rules.reading.records import NMI
from apps.network.models import ConnectionPoint
from apps.registration.models import UnitRegistration

ModelT = TypeVar("ModelT", bound=models.Model)
LONGEST_NAME = 100


def require(holds: bool, field: str, detail: str) -> None:
    if not holds:
        raise Invalid([Problem(field, detail)])


def find(model: type[ModelT], field: str, given: Any) -> ModelT:
    """The object itself, or the one with that id."""
    found = given if isinstance(given, model) else model._default_manager.filter(pk=given).first()
    if found is None:
        raise Invalid([Problem(field, f'There is no {model._meta.verbose_name} "{str(given)[:40]}".')])
    return found


def as_id(field: str, given: str) -> str:
    code = given.strip().upper()
    require(bool(NMI.fullmatch(code)), field, "Use up to 20 letters and digits.")
    return code


def new_id(model: type[models.Model], field: str, given: str) -> str:
    code = as_id(field, given)
    require(not model._default_manager.filter(pk=code).exists(), field, f"{code} is already registered.")
    return code


def on_boundary(valid_from_at: datetime) -> datetime:
    require(market_time.is_interval_end(valid_from_at), "valid_from_at", "Choose a multiple of five minutes.")
    return valid_from_at


def check_name(name: str) -> None:
    require(len(name) <= LONGEST_NAME, "name", f"Use at most {LONGEST_NAME} characters.")


def check_identity(purpose: str, name: str) -> None:
    require(purpose in list(Purpose), "purpose", f"Choose from {', '.join(Purpose)}.")
    check_name(name)


def check_responsible(meter: Meter) -> None:
    require(meter.purpose == Purpose.MARKET, "participant", "Only a market meter has a responsible participant.")
    require(meter.unit_id is None, "participant", f"It is whoever holds {meter.unit_id}. Transfer the unit instead.")


def check_site(meter: Meter, point: ConnectionPoint | None, area: LocalArea | None, adjacent: LocalArea | None) -> None:
    if meter.unit_id:
        require(point is None, "connection_point", "Leave it out: a unit's meter is at the unit's connection point.")
        held = UnitRegistration.objects.filter(unit=meter.unit_id)
        region = held.values_list("connection_point__region", flat=True).last()
    else:
        require(point is not None, "connection_point", "Name the connection point whose loss factors apply.")
        region = point.region_id if point else None
    is_cross = meter.purpose == Purpose.CROSS_BOUNDARY
    require(area is not None or meter.purpose == Purpose.MARKET, "local_area", "Name the area that it bounds.")
    require((adjacent is not None) == is_cross, "adjacent_area", "A cross-boundary meter has one, and no other does.")
    require(adjacent is None or adjacent != area, "adjacent_area", "Choose another area than the meter's own.")
    if area and region:
        require(area.region_id == region, "local_area", f"{area} is in {area.region_id}, but the meter is in {region}.")
