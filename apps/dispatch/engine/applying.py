"""Makes a what-if's changes to an input."""

from collections.abc import Sequence
from typing import TypeVar

from msgspec.structs import asdict, replace

from apps.core.errors import Invalid, Problem
from apps.core.products import Service
from apps.dispatch.engine.changes import (
    AddDemand,
    Change,
    MoveBand,
    SetAvailability,
    SetConstraintLimit,
    SetFlowLimits,
    TripUnit,
)
from apps.dispatch.engine.inputs import DispatchInput, EnergyOffer, FastStartState, FcasOffer, UnitInput

LARGEST_NUMBER = 1_000_000
T = TypeVar("T")


class Impossible(Exception):
    """A change cannot be made, because of one of its fields."""

    def __init__(self, field: str, detail: str) -> None:
        super().__init__(detail)
        self.field = field


class Unknown(Impossible):
    """A change names something that the input does not have."""


def apply_changes(given: DispatchInput, changes: Sequence[Change]) -> DispatchInput:
    """The input after each change in turn. Raises `Invalid`, listing every change that cannot be made."""
    problems = []
    for index, change in enumerate(changes):
        try:
            _check_numbers(change)
            given = _apply_to_both_runs(given, change)
        except Impossible as fault:
            problems.append(Problem(f"changes.{index}.{fault.field}", str(fault)))
    if problems:
        raise Invalid(problems)
    return given


def _check_numbers(change: Change) -> None:
    for field, value in asdict(change).items():
        if isinstance(value, int | float) and not abs(value) <= LARGEST_NUMBER:
            raise Impossible(field, f"must be a number between -{LARGEST_NUMBER:,} and {LARGEST_NUMBER:,}")


def _apply_to_both_runs(given: DispatchInput, change: Change) -> DispatchInput:
    """An intervention's pricing case changes too, unless it lacks the subject, as it does a direction."""
    changed = _apply(given, change)
    if given.pricing_case is None:
        return changed
    try:
        return replace(changed, pricing_case=_apply(given.pricing_case, change))
    except Unknown:
        return changed


def _apply(given: DispatchInput, change: Change) -> DispatchInput:
    match change:
        case AddDemand():
            region = _find(given.regions, "id", change.region, "region")
            moved = replace(region, demand_mw=region.demand_mw + change.mw)
            return replace(given, regions=_swap(given.regions, region, moved))
        case SetConstraintLimit():
            constraint = _find(given.constraints, "id", change.constraint, "constraint")
            return replace(given, constraints=_swap(given.constraints, constraint, replace(constraint, rhs=change.rhs)))
        case SetFlowLimits():
            return _set_flow_limits(given, change)
    unit = _find(given.units, "duid", change.duid, "unit")
    changed = _trip(unit) if isinstance(change, TripUnit) else _change_offer(unit, change)
    return replace(given, units=_swap(given.units, unit, changed))


def _set_flow_limits(given: DispatchInput, change: SetFlowLimits) -> DispatchInput:
    line = _find(given.interconnectors, "id", change.interconnector, "interconnector")
    if change.min_mw is None and change.max_mw is None:
        raise Impossible("max_mw", "give a lowest flow, a highest flow or both")
    min_mw = line.min_mw if change.min_mw is None else change.min_mw
    max_mw = line.max_mw if change.max_mw is None else change.max_mw
    if min_mw > max_mw:
        field = "min_mw" if change.max_mw is None else "max_mw"
        raise Impossible(field, f"the lowest flow, {min_mw:g} MW, would be above the highest, {max_mw:g} MW")
    limited = replace(line, min_mw=min_mw, max_mw=max_mw)
    return replace(given, interconnectors=_swap(given.interconnectors, line, limited))


def _trip(unit: UnitInput) -> UnitInput:
    return replace(unit, initial_mw=0.0, energy=(), fcas=(), fast_start_state=FastStartState())


def _change_offer(unit: UnitInput, change: MoveBand | SetAvailability) -> UnitInput:
    if change.mw is not None and change.mw < 0:
        raise Impossible("mw", "cannot be below zero")
    offer = _find_offer(unit, change)
    changed = _move_band(offer, change) if isinstance(change, MoveBand) else replace(offer, max_avail_mw=change.mw)
    return replace(unit, energy=_swap(unit.energy, offer, changed), fcas=_swap(unit.fcas, offer, changed))


def _find_offer(unit: UnitInput, change: MoveBand | SetAvailability) -> EnergyOffer | FcasOffer:
    offers: Sequence[EnergyOffer | FcasOffer] = unit.energy
    if change.service is not Service.ENERGY:
        offers = [offer for offer in unit.fcas if offer.service is change.service]
    if not offers:
        raise Unknown("service", f"{unit.duid} has no {change.service} offer")
    for offer in offers:
        if change.direction in (None, offer.direction):
            return offer
    raise Unknown("direction", f"{unit.duid} has no {change.direction} offer for {change.service}")


def _move_band(offer: EnergyOffer | FcasOffer, change: MoveBand) -> EnergyOffer | FcasOffer:
    if not 1 <= change.band <= len(offer.prices):
        raise Impossible("band", f"the offer has bands 1 to {len(offer.prices)}")
    if change.price is None and change.mw is None:
        raise Impossible("price", "give a new price, a new size or both")
    prices, band_mw = list(offer.prices), list(offer.band_mw)
    if change.price is not None:
        if change.price < 0 and change.service is not Service.ENERGY:
            raise Impossible("price", "an FCAS price cannot be below zero")
        prices[change.band - 1] = change.price
    if change.mw is not None:
        band_mw[change.band - 1] = change.mw
    return replace(offer, prices=tuple(prices), band_mw=tuple(band_mw))


def _find(items: Sequence[T], key: str, name: str, noun: str) -> T:
    for item in items:
        if getattr(item, key) == name:
            return item
    raise Unknown("duid" if noun == "unit" else noun, f"there is no {noun} {name[:60]} in this interval")


def _swap(items: tuple[T, ...], old: T, new: T) -> tuple[T, ...]:
    return tuple(new if item is old else item for item in items)
