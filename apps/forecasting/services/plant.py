"""What a semi-scheduled generator tells the market about its plant (NER 3.7B(b), (c)(5))."""

from collections.abc import Iterator, Sequence
from datetime import datetime

import msgspec

from apps.core import audit, market_time
from apps.core.errors import Invalid, Problem
from apps.core.frozen import Frozen
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.forecasting.models import ConversionModelVersion, PlantAvailability
from apps.forecasting.rules import conversion
from apps.forecasting.services.reporter import Reporter
from apps.registration.rules.units import RegisteredUnit


class Availability(Frozen, frozen=True):
    duid: str
    from_at: datetime
    to_at: datetime
    available_mw: float


@one_at_a_time()
def set_conversion_model(duid: str, model: conversion.ConversionModel, *, at: datetime, by: User | None) -> None:
    Reporter(by, at).farm(duid)
    if problems := list(conversion.problems_of(model)):
        raise Invalid(problems)
    ConversionModelVersion.objects.create(unit_id=duid, made_at=at, model=msgspec.to_builtins(model))
    audit.record("conversion_model.changed", duid, at=at, by=by)


@one_at_a_time()
def submit_availability(entries: Sequence[Availability], *, at: datetime, by: User | None) -> None:
    """Each entry overrides older ones for its time, so one at full capacity cancels them."""
    farms = Reporter(by, at).farms()
    problems = [
        Problem(f"entries.{index}.{field}", detail, "3.7B(b)")
        for index, entry in enumerate(entries)
        for field, detail in _faults(entry, farms.get(entry.duid), at)
    ]
    if problems:
        raise Invalid(problems)
    PlantAvailability.objects.bulk_create(
        PlantAvailability(
            unit_id=entry.duid,
            made_at=at,
            from_at=max(entry.from_at, at),
            to_at=entry.to_at,
            available_mw=entry.available_mw,
        )
        for entry in entries
    )
    for duid in sorted({entry.duid for entry in entries}):
        audit.record("plant_availability.submitted", duid, at=at, by=by)


def _faults(entry: Availability, farm: RegisteredUnit | None, at: datetime) -> Iterator[tuple[str, str]]:
    if farm is None:
        yield "duid", f'There is no semi-scheduled unit "{entry.duid}" that you trade for.'
    elif not 0 <= entry.available_mw <= farm.capability.generation_mw:
        yield "available_mw", f"{entry.duid} can have 0 to {farm.capability.generation_mw:,} MW available."
    if entry.to_at <= max(entry.from_at, at):
        yield "to_at", f"The end must be after the start, and after the market time, {market_time.show(at)}."
