"""Compares each unit's telemetry with its last instruction, and declares those that keep missing (NER 3.8.23)."""

from collections.abc import Collection, Iterator
from datetime import datetime

from django.db import transaction

from apps.core import locks
from apps.core.products import Service, UnitKind
from apps.dispatch.engine.inputs import UnitInput
from apps.dispatch.models import Departure, DispatchRun, UnitDispatch
from apps.dispatch.rules.conformance import LARGE, LEAST_TOLERANCE_MW, SMALL, Performance, Standing, standing_after
from apps.dispatch.selectors import runs
from apps.dispatch.services import conformance
from apps.forecasting import selectors as forecasting
from apps.forecasting.rules.telemetry import Source


@transaction.atomic
def check_conformance(interval_end: datetime, *, at: datetime) -> None:
    """Judges the interval that has just ended. Judging it again changes nothing."""
    run = DispatchRun.objects.filter(interval_end_at=interval_end).first()
    if run is None:
        return
    locks.hold_until_commit(conformance.LOCK)
    still_open = Departure.objects.filter(ended_at=None, service=Service.ENERGY)
    departures = {departure.unit_id: departure for departure in still_open}
    for instruction, performance in _performances(run, departures):
        departure = departures.get(instruction.unit_id)
        if departure is None and performance.is_outside(SMALL):
            departure = Departure(
                unit_id=instruction.unit_id,
                participant_id=instruction.participant_id,
                service=Service.ENERGY,
                started_at=interval_end,
            )
        if departure and departure.declared_at is None and departure.checked_to_at != interval_end:
            _count(departure, performance, interval_end, at)


def _count(departure: Departure, performance: Performance, interval_end: datetime, at: datetime) -> None:
    departure.checked_to_at = interval_end
    if performance.is_outside(SMALL):
        departure.small_errors += 1
        departure.large_errors = departure.large_errors + 1 if performance.is_outside(LARGE) else 0
        departure.target_mw, departure.actual_mw = performance.target_mw, performance.actual_mw
        departure.standing = standing_after(departure.small_errors, departure.large_errors)
    else:
        departure.ended_at = interval_end
    departure.save()
    if departure.standing == Standing.NON_CONFORMING:
        grounds = (
            f"Off target for {departure.small_errors} intervals in a row, "
            f"lastly at {performance.actual_mw:,.1f} MW against {performance.target_mw:,.1f} MW."
        )
        conformance.declare(departure.unit_id, Service.ENERGY, grounds, at=at, by=None)


def _performances(run: DispatchRun, watched: Collection[str]) -> Iterator[tuple[UnitDispatch, Performance]]:
    """Those of the `watched` units, and of any other that could be off target.

    Not judged: a market link, a unit with no energy bid, and one with no fresh telemetry.
    """
    telemetry = forecasting.telemetry_at(run.interval_end_at)
    doubtful_mw = {}
    for duid, target_mw in run.units.values_list("unit", "target_mw"):
        actual_mw = telemetry.fresh(Source.UNIT, duid)
        if actual_mw is not None and (duid in watched or abs(actual_mw - target_mw) > LEAST_TOLERANCE_MW):
            doubtful_mw[duid] = actual_mw
    case = runs.input_of(run.carried_from or run) if doubtful_mw else None
    units = {unit.duid: unit for unit in case.units if unit.energy and unit.duid in doubtful_mw} if case else {}
    for instruction in run.units.filter(unit__in=units):
        yield instruction, _performance(instruction, units[instruction.unit_id], doubtful_mw[instruction.unit_id])


def _performance(instruction: UnitDispatch, unit: UnitInput, actual_mw: float) -> Performance:
    raise_mw = instruction.fcas_mw.get(Service.RAISEREG, 0.0)
    lower_mw = instruction.fcas_mw.get(Service.LOWERREG, 0.0)
    is_load = unit.kind == UnitKind.LOAD  # a load raises frequency by taking less
    return Performance(
        target_mw=instruction.target_mw,
        actual_mw=actual_mw,
        available_mw=max(offer.max_avail_mw for offer in unit.energy),
        ramp_mw_per_min=min(min(offer.ramp_up_mw_per_min, offer.ramp_down_mw_per_min) for offer in unit.energy),
        room_above_mw=lower_mw if is_load else raise_mw,
        room_below_mw=raise_mw if is_load else lower_mw,
        semi_scheduled=unit.forecast_mw is not None,
        capped=instruction.semi_dispatch_cap,
    )
