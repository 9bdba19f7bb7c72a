"""The values that a right-hand side may read. Anything that can fill a `Snapshot` can evaluate a constraint."""

import math
from collections.abc import Mapping

from apps.core.frozen import Frozen
from apps.core.products import Direction, UnitKind
from apps.dispatch.engine.inputs import DispatchInput, UnitInput
from apps.forecasting.rules.telemetry import Quantity, Source, Telemetry
from apps.registration.rules.units import Capability, RegisteredUnit


class Snapshot(Frozen, frozen=True):
    """One period's values, by point, region, unit or interconnector. `points` holds only the fresh ones."""

    points: dict[str, float] = {}
    stale_points: frozenset[str] = frozenset()
    demand_mw: dict[str, float] = {}
    initial_output_mw: dict[str, float] = {}
    initial_flow_mw: dict[str, float] = {}
    availability_mw: dict[str, float] = {}
    largest_unit_mw: dict[str, float] = {}
    largest_load_mw: dict[str, float] = {}


def snapshot_of(case: DispatchInput, units: Mapping[str, RegisteredUnit], telemetry: Telemetry) -> Snapshot:
    """The values as a case's interval starts."""
    named = (subject for source, subject, _ in telemetry.readings if source == Source.POINT)
    points = {name: telemetry.fresh(Source.POINT, name, Quantity.VALUE) for name in named}
    return Snapshot(
        points={name: value for name, value in points.items() if value is not None},
        stale_points=frozenset(name for name, value in points.items() if value is None),
        demand_mw={region.id: region.demand_mw for region in case.regions},
        initial_output_mw={unit.duid: unit.initial_mw for unit in case.units},
        initial_flow_mw={line.id: line.initial_mw for line in case.interconnectors},
        availability_mw={unit.duid: _availability_mw(unit) for unit in case.units},
        largest_unit_mw=_largest_machines_mw(case, units, Direction.GEN),
        largest_load_mw=_largest_machines_mw(case, units, Direction.LOAD),
    )


def machine_mw(station_mw: float, available_mw: float, capability: Capability, side: Direction) -> float:
    """What one machine carries, if the fewest machines that can give the unit's availability share evenly."""
    size_mw = capability.capacity_mw(side) / capability.machines
    if size_mw <= 0:
        return station_mw
    in_service = math.ceil(round(max(available_mw, station_mw) / size_mw, 1))  # a little over is not one more
    return station_mw / min(max(in_service, 1), capability.machines)


def _largest_machines_mw(case: DispatchInput, units: Mapping[str, RegisteredUnit], side: Direction) -> dict[str, float]:
    largest_mw = {region.id: 0.0 for region in case.regions}
    for unit in case.units:
        station_mw = unit.initial_mw if side == _main_side(unit) else -unit.initial_mw
        if station_mw > largest_mw[unit.region] and unit.duid in units:
            one_mw = machine_mw(station_mw, _offered_mw(unit, side), units[unit.duid].capability, side)
            largest_mw[unit.region] = max(largest_mw[unit.region], one_mw)
    return largest_mw


def _main_side(unit: UnitInput) -> Direction:
    return Direction.LOAD if unit.kind == UnitKind.LOAD else Direction.GEN


def _offered_mw(unit: UnitInput, side: Direction) -> float:
    return sum(offer.max_avail_mw for offer in unit.energy if offer.direction == side)


def _availability_mw(unit: UnitInput) -> float:
    offered_mw = _offered_mw(unit, _main_side(unit))
    return offered_mw if unit.forecast_mw is None else min(offered_mw, unit.forecast_mw)
