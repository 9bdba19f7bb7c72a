"""What an application may ask for. Each is stored whole, under its `kind`."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

import msgspec

from apps.core.frozen import Frozen, Labelled
from apps.core.products import UnitKind
from apps.registration.rules.categories import Category
from apps.registration.rules.units import Capability, Fuel, Schedule

LONGEST_TEXT = 2000


class Kind(Labelled):
    NEW_PARTICIPANT = "new_participant"
    NEW_CATEGORY = "new_category"
    DEREGISTRATION = "deregistration"
    NEW_UNIT = "new_unit"
    UNIT_CHANGE = "unit_change"
    TRANSFER = "transfer"
    UNIT_DEREGISTRATION = "unit_deregistration"


class Asked(Frozen, frozen=True, kw_only=True, tag_field="kind"):
    """With no `effective_at`, it takes effect as early as the rules allow."""

    effective_at: datetime | None = None
    reason: str = ""


class NewParticipant(Asked, frozen=True, tag=Kind.NEW_PARTICIPANT.value):
    """The three declarations are the criteria of NER 3.3.1."""

    participant_id: str
    name: str
    email: str
    categories: tuple[Category, ...]
    is_resident: bool = False
    is_not_immune: bool = False
    can_be_sued: bool = False


class NewCategory(Asked, frozen=True, tag=Kind.NEW_CATEGORY.value):
    categories: tuple[Category, ...]


class Deregistration(Asked, frozen=True, tag=Kind.DEREGISTRATION.value):
    categories: tuple[Category, ...]


class NewUnit(Asked, frozen=True, tag=Kind.NEW_UNIT.value):
    """With no `schedule`, the 30 MW rules choose it."""

    duid: str
    name: str
    unit_kind: UnitKind
    fuel: Fuel
    connection_point: str
    capability: Capability
    schedule: Schedule | None = None
    is_market: bool = True
    station: str = ""
    interconnector: str = ""
    emission_factor: float | None = None
    closure_year: int | None = None
    has_telemetry: bool = False


class UnitChange(Asked, frozen=True, tag=Kind.UNIT_CHANGE.value):
    duid: str
    capability: Capability
    schedule: Schedule
    is_market: bool = True


class Transfer(Asked, frozen=True, tag=Kind.TRANSFER.value):
    duid: str
    to_participant: str


class UnitDeregistration(Asked, frozen=True, tag=Kind.UNIT_DEREGISTRATION.value):
    duid: str


UnitProposal = NewUnit | UnitChange | Transfer | UnitDeregistration
Proposal = NewParticipant | NewCategory | Deregistration | UnitProposal


def kind_of(proposal: Proposal) -> Kind:
    return Kind(str(proposal.__struct_config__.tag))


def from_values(kind: Kind, values: Mapping[str, Any]) -> Proposal:
    """From a form's or a request's clean values, in which the fields of a capability stand among the others."""
    given = {name: value for name, value in values.items() if value not in (None, "")}
    for name in ("participant_id", "to_participant"):
        if name in given:
            given[name] = given[name].upper()
    if kind == Kind.NEW_UNIT:
        given["duid"] = given["duid"].upper()
    return load(msgspec.to_builtins(given | {"kind": kind, "capability": given}))


def load(stored: Mapping[str, Any]) -> Proposal:
    return msgspec.convert(stored, Proposal)
