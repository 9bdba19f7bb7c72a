"""Makes a unit obey a hold, whatever it has bid.

Its offer is opened just far enough, and the constraint asks only for what the plant can reach in the interval.
So no limit has to give way, and no penalty reaches a price.
"""

from collections.abc import Iterable, Mapping

from msgspec.structs import replace

from apps.core.products import RAISE_SERVICES, REGULATION, Direction, Service, UnitKind
from apps.dispatch.engine.inputs import (
    DispatchInput,
    EnergyOffer,
    FcasOffer,
    GenericConstraint,
    Sense,
    Term,
    UnitInput,
)
from apps.dispatch.engine.ramps import telemetered
from apps.dispatch.engine.trapeziums import regulation_rate
from apps.dispatch.rules.intervention.measures import Hold
from apps.registration.rules.units import RegisteredUnit

# Firmer than a region's balance, and softer than the hold on a unit that is known not to be following its targets.
PENALTY_FACTOR = 365


def with_holds(
    case: DispatchInput, holds: Iterable[Hold], registered: Mapping[str, RegisteredUnit]
) -> tuple[DispatchInput, list[str]]:
    """The case with a constraint for each hold, and a warning for each that cannot yet be met in full."""
    units = {unit.duid: unit for unit in case.units}
    constraints, warnings = [], []
    for hold in holds:
        if hold.duid not in units or not registered[hold.duid].directions(hold.service):
            warnings.append(f"{hold.constraint_id} was left out: {hold.duid} is not registered for the service.")
            continue
        obey = _obey_energy if hold.service == Service.ENERGY else _obey_fcas
        units[hold.duid], level_mw = obey(units[hold.duid], registered[hold.duid], hold, case.interval_minutes)
        if level_mw != hold.mw:
            warnings.append(f"{hold.duid} can reach only {level_mw:.1f} MW of the {hold.mw:g} MW it is held to.")
        term, price = Term(hold.duid, 1.0, hold.service), PENALTY_FACTOR * case.price_cap
        constraints.append(GenericConstraint(hold.constraint_id, hold.sense, level_mw, price, (term,)))
    return replace(case, units=tuple(units.values()), constraints=(*case.constraints, *constraints)), warnings


def _obey_energy(unit: UnitInput, plant: RegisteredUnit, hold: Hold, minutes: float) -> tuple[UnitInput, float]:
    lowest_mw, highest_mw = _reach_mw(unit, plant, minutes)
    floor_mw = lowest_mw if hold.sense == Sense.AT_MOST else min(hold.mw, highest_mw)
    ceiling_mw = highest_mw if hold.sense == Sense.AT_LEAST else max(hold.mw, lowest_mw)
    if hold.sense == Sense.EQUAL:
        floor_mw = ceiling_mw = min(ceiling_mw, highest_mw)
    main_side = plant.directions(Service.ENERGY)[0]
    rise = max(floor_mw - unit.initial_mw, 0.0) / minutes
    fall = max(unit.initial_mw - ceiling_mw, 0.0) / minutes
    offers = tuple(
        _opened(_offer_of(unit, plant, side), floor_mw, ceiling_mw, rise, fall)
        if side == main_side
        else _opened(_offer_of(unit, plant, side), -ceiling_mw, -floor_mw, fall, rise)
        for side in plant.directions(Service.ENERGY)
    )
    storage = replace(unit.storage, min_mwh=None, max_mwh=None) if unit.storage else None
    freed = replace(unit, energy=offers, fast_start=None, storage=storage, energy_limit_mwh=None)
    return freed, ceiling_mw if hold.sense == Sense.AT_MOST else floor_mw


def _reach_mw(unit: UnitInput, plant: RegisteredUnit, minutes: float) -> tuple[float, float]:
    """The targets open to the plant itself: by its registered capacity and ramp rate, its weather and its store."""
    lowest_mw, highest_mw = plant.target_range_mw(Service.ENERGY)
    if unit.forecast_mw is not None:
        highest_mw = min(highest_mw, unit.forecast_mw)
    if store := unit.storage:
        highest_mw = min(highest_mw, max(store.stored_mwh, 0.0) * 60 / minutes)
        room_mwh = max(store.capacity_mwh - store.stored_mwh, 0.0) / (store.charge_efficiency or 1.0)
        lowest_mw = max(lowest_mw, -room_mwh * 60 / minutes)
    rate = plant.capability.max_ramp_mw_per_min
    up_mw = unit.initial_mw + min(rate, telemetered(unit.agc.ramp_up_mw_per_min)) * minutes
    down_mw = unit.initial_mw - min(rate, telemetered(unit.agc.ramp_down_mw_per_min)) * minutes
    return min(max(down_mw, lowest_mw), highest_mw), max(min(up_mw, highest_mw), lowest_mw)


def _offer_of(unit: UnitInput, plant: RegisteredUnit, side: Direction) -> EnergyOffer:
    """A side with no bid offers nothing."""
    rate = plant.capability.max_ramp_mw_per_min
    nothing = EnergyOffer(side, (0.0,), (0.0,), 0.0, rate, rate)
    return next((offer for offer in unit.energy if offer.direction == side), nothing)


def _opened(offer: EnergyOffer, floor_mw: float, ceiling_mw: float, rise: float, fall: float) -> EnergyOffer:
    """One side's offer, with the availability, bands and ramp rates that it needs to get between two levels."""
    fixed_mw = offer.fixed_load_mw
    return replace(
        offer,
        band_mw=(*offer.band_mw[:-1], offer.band_mw[-1] + max(floor_mw - sum(offer.band_mw), 0.0)),
        max_avail_mw=max(offer.max_avail_mw, floor_mw),
        ramp_up_mw_per_min=max(offer.ramp_up_mw_per_min, rise),
        ramp_down_mw_per_min=max(offer.ramp_down_mw_per_min, fall),
        fixed_load_mw=fixed_mw if fixed_mw is not None and floor_mw <= fixed_mw <= ceiling_mw else None,
    )


def _obey_fcas(unit: UnitInput, plant: RegisteredUnit, hold: Hold, minutes: float) -> tuple[UnitInput, float]:
    """A unit whose own offer cannot give the level is given one that gives exactly that."""
    if hold.sense == Sense.AT_MOST:
        return unit, hold.mw
    level_mw = min(hold.mw, plant.capability.fcas_mw[hold.service])
    if hold.service in REGULATION:
        level_mw = min(level_mw, regulation_rate(unit, hold.service) * minutes) if unit.agc.on else 0.0
    if not level_mw or any(offer.service == hold.service and _gives(offer, unit, level_mw) for offer in unit.fcas):
        return unit, level_mw
    others = (offer for offer in unit.fcas if offer.service != hold.service)
    return replace(unit, fcas=(*others, _directed_offer(unit, plant, hold.service, level_mw))), level_mw


def _gives(offer: FcasOffer, unit: UnitInput, level_mw: float) -> bool:
    available_mw = max((side.max_avail_mw for side in unit.energy), default=unit.initial_mw)
    is_enabled = offer.enablement_min_mw <= min(unit.initial_mw, available_mw)
    is_enabled = is_enabled and unit.initial_mw <= offer.enablement_max_mw
    return is_enabled and min(offer.max_avail_mw, sum(offer.band_mw)) >= level_mw


def _directed_offer(unit: UnitInput, plant: RegisteredUnit, service: Service, level_mw: float) -> FcasOffer:
    """A trapezium over the registered range, in which each MW enabled needs one MW of room."""
    sides = plant.directions(service)
    side = sides[-1] if unit.initial_mw < 0 else sides[0]
    lowest_mw, highest_mw = plant.operating_range_mw(side)
    needs_headroom = (service in RAISE_SERVICES) != (unit.kind == UnitKind.LOAD)
    return FcasOffer(
        service=service,
        direction=side,
        prices=(0.0,),
        band_mw=(level_mw,),
        max_avail_mw=level_mw,
        enablement_min_mw=lowest_mw,
        low_break_mw=lowest_mw if needs_headroom else lowest_mw + level_mw,
        high_break_mw=highest_mw - level_mw if needs_headroom else highest_mw,
        enablement_max_mw=max(highest_mw, unit.initial_mw),
    )
