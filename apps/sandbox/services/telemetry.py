"""Moves the demo's plant on by an interval, and reports where it stands."""

from collections.abc import Iterator
from datetime import datetime
from math import inf

from apps.core import market_time
from apps.core.market_time import INTERVAL
from apps.core.products import Service, UnitKind
from apps.forecasting import services as forecasting
from apps.forecasting.rules.intermittent import Farm
from apps.forecasting.rules.series import seconds_of
from apps.forecasting.rules.telemetry import Quantity, Reading, Source, Telemetry
from apps.forecasting.selectors import telemetry_at
from apps.forecasting.selectors.inputs import farms_at
from apps.registration.rules.units import Fuel, RegisteredUnit
from apps.registration.selectors import units_at
from apps.sandbox import selectors
from apps.sandbox.models import Demo
from apps.sandbox.rules import demand, faults, fleet, grid, opening, outages, points, resource
from apps.sandbox.rules.fleet import Plant
from apps.sandbox.rules.plant import Instruction, State, follow
from apps.sandbox.rules.real_plant import stored_after_mwh
from apps.sandbox.rules.scenarios.world import World
from apps.sandbox.scenarios import selectors as scenarios


def feed(interval_end: datetime) -> None:
    """Records the telemetry of the interval's start, once."""
    demo = Demo.objects.select_for_update().first()
    if demo is None or demo.measured_to_at == interval_end:
        return
    at = interval_end - INTERVAL
    instructions, flows_mw = selectors.last_targets(before=interval_end)
    if demo.measured_to_at != at and scenarios.under_way():
        instructions, flows_mw = {}, {}  # after a scenario's jump, plant stands as it would in a new demo
    world = scenarios.world_measured(at)
    regions = world.regions(at)
    readings = [*_unit_readings(demo.seed, world, instructions, interval_end)]
    for line in grid.interconnectors():
        readings.append(Reading(Source.INTERCONNECTOR, line, Quantity.MW, flows_mw.get(line, 0.0), at))
    for region in regions.values():
        demand_mw = round(demand.demand_mw(demo.seed, region, at), 2)
        readings.append(Reading(Source.REGION, region.id, Quantity.MW, demand_mw, at))
    for name, value in points.values(demo.seed, at, regions).items():
        readings.append(Reading(Source.POINT, name, Quantity.VALUE, round(value, 1), at))
    silent = _silent(demo.seed, interval_end) if instructions else None
    forecasting.record_telemetry([reading for reading in readings if reading.subject != silent], at=at, by=None)
    Demo.objects.update(measured_to_at=interval_end)


def _silent(seed: int, interval_end: datetime) -> str | None:
    """The wind farm or rating whose telemetry has dropped out. Neither's next value depends on its last."""
    farms = [plant.duid for plant in fleet.plants().values() if plant.technology.fuel == Fuel.WIND]
    return faults.DROPOUT.victim(seed, interval_end, [*farms, *grid.ratings()])


def _running_back(seed: int, interval_end: datetime, bid_by_people: set[str]) -> str | None:
    """The coal unit that is ignoring its target. It is never one that a person bids or could bid."""
    if not faults.RUNBACK.is_on(seed, interval_end):
        return None
    staffed = selectors.participants_with_traders()
    coal = [plant for plant in fleet.plants().values() if plant.technology.fuel in (Fuel.BLACK_COAL, Fuel.BROWN_COAL)]
    unstaffed = [plant.duid for plant in coal if plant.participant not in staffed and plant.duid not in bid_by_people]
    return faults.RUNBACK.victim(seed, interval_end, unstaffed)


def _unit_readings(
    seed: int, world: World, instructions: dict[str, Instruction], interval_end: datetime
) -> Iterator[Reading]:
    at = interval_end - INTERVAL
    trading_date, period = market_time.trading_date_of(interval_end), market_time.period_of(interval_end)
    held, regions = telemetry_at(at), world.regions(at)
    bid_by_people = selectors.units_bid_by_people()
    faulty = _running_back(seed, interval_end, bid_by_people)
    opening_states = {} if instructions else opening.states(seed, at, regions)
    units = units_at(at)
    plants = selectors.plants_as_built(units)
    possible_mw = {duid: _possible_mw(seed, regions, farm, at) for duid, farm in farms_at(at).items()}
    for duid, mw in possible_mw.items():
        yield Reading(Source.UNIT, duid, Quantity.POSSIBLE_MW, mw, at)
    for duid in units.keys() - {plant.duid for plant in plants}:
        yield from _plain_readings(units[duid], instructions.get(duid), possible_mw.get(duid, inf), held, at)
    for plant in plants:
        if plant.kind == UnitKind.LINK:
            continue
        available_mw = plant.capacity_mw  # a person is asked to rebid for no outage but a scenario's
        if plant.duid not in bid_by_people:
            available_mw = outages.available_in_period_mw(seed, plant, trading_date, period)
        available_mw = world.available_mw(plant, available_mw, at)
        before = opening_states.get(plant.duid) or _last_state(plant, held)
        instruction = instructions.get(plant.duid, Instruction(before.mw, capped=True))
        if plant.duid == faulty:
            instruction = faults.running_back(plant, before)
        state = follow(seed, plant, before, instruction, available_mw, at, regions[plant.region])
        yield Reading(
            Source.UNIT, plant.duid, Quantity.MW, min(round(state.mw, 2), possible_mw.get(plant.duid, inf)), at
        )
        if state.stored_mwh is not None:
            yield Reading(Source.UNIT, plant.duid, Quantity.STORED_MWH, round(state.stored_mwh, 3), at)
        if plant.offers_fcas:
            yield from _agc_changes(plant, available_mw, held, at)


def _possible_mw(seed: int, regions: dict[str, grid.Region], farm: Farm, at: datetime) -> float:
    """What the weather allows the plant that is in service. A region that people added has the first one's climate."""
    region = regions.get(farm.region) or next(iter(regions.values()))
    in_service_mw = farm.capacity_mw * float(farm.available_share(seconds_of([at]))[0])
    return round(in_service_mw * resource.farm_share(seed, region, farm.duid, farm.fuel, at), 2)


def _plain_readings(
    unit: RegisteredUnit, instruction: Instruction | None, possible_mw: float, held: Telemetry, at: datetime
) -> Iterator[Reading]:
    """A unit that people registered or changed has no model of its own: it does as it is told, weather allowing."""
    if unit.kind == UnitKind.LINK or not unit.is_dispatched:
        return
    lowest_mw, highest_mw = unit.target_range_mw(Service.ENERGY)
    mw = min(max(instruction.target_mw if instruction else 0.0, lowest_mw), highest_mw, possible_mw)
    yield Reading(Source.UNIT, unit.duid, Quantity.MW, mw, at)
    if unit.capability.storage_mwh:
        stored_mwh = held.last(Source.UNIT, unit.duid, Quantity.STORED_MWH) or 0.0
        yield Reading(
            Source.UNIT, unit.duid, Quantity.STORED_MWH, stored_after_mwh(unit.capability, stored_mwh, mw), at
        )
    if unit.capability.fcas_mw and held.last(Source.UNIT, unit.duid, Quantity.AGC_ON) is None:
        yield Reading(Source.UNIT, unit.duid, Quantity.AGC_ON, 1, at)


def _last_state(plant: Plant, held: Telemetry) -> State:
    mw = held.last(Source.UNIT, plant.duid) or 0.0
    return State(mw, held.last(Source.UNIT, plant.duid, Quantity.STORED_MWH))


def _agc_changes(plant: Plant, available_mw: int, held: Telemetry, at: datetime) -> Iterator[Reading]:
    """Control settings are reported only when they change."""
    settings = {
        Quantity.AGC_ON: int(available_mw > 0),
        Quantity.AGC_MIN_MW: -available_mw if plant.kind == UnitKind.BIDIRECTIONAL else 0,
        Quantity.AGC_MAX_MW: available_mw,
        Quantity.RAMP_UP_MW_PER_MIN: plant.ramp_mw_per_min,
        Quantity.RAMP_DOWN_MW_PER_MIN: plant.ramp_mw_per_min,
    }
    for quantity, value in settings.items():
        if held.last(Source.UNIT, plant.duid, quantity) != value:
            yield Reading(Source.UNIT, plant.duid, quantity, value, at)
