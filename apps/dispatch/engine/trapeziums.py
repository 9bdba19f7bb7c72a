"""Scales an FCAS offer to the unit's real state, and decides whether it can be enabled (NER 3.8.7A)."""

from msgspec import Struct

from apps.core.products import REGULATION, Direction, Service, UnitKind
from apps.dispatch.engine.inputs import FcasOffer, UnitInput
from apps.dispatch.engine.ramps import telemetered
from apps.dispatch.engine.units import Unit


class Trapezium(Struct, frozen=True, gc=False):
    """Each MW enabled takes `lower_slope` MW of room above `min_mw` and `upper_slope` MW below `max_mw`."""

    max_avail_mw: float
    min_mw: float
    max_mw: float
    lower_slope: float
    upper_slope: float


def offered_trapezium(given: UnitInput, offer: FcasOffer, minutes: float) -> Trapezium | None:
    """The scaled trapezium, or None if the unit is not really offering the service."""
    if offer.max_avail_mw <= 0 or max(offer.band_mw, default=0.0) <= 0:
        return None
    if offer.service in REGULATION and not given.agc.on:
        return None
    return _scaled(given, offer, minutes)


def is_stranded(given: UnitInput, offer: FcasOffer, trapezium: Trapezium) -> bool:
    """Whether the unit starts outside the enablement limits, and so cannot be enabled."""
    return not trapezium.min_mw <= _starting_mw(given, offer) <= trapezium.max_mw


def regulation_rate(given: UnitInput, service: Service) -> float:
    """The telemetered MW per minute behind a regulation service. A load raises frequency by backing off."""
    rising = service is rising_regulation(given)
    return telemetered(given.agc.ramp_up_mw_per_min if rising else given.agc.ramp_down_mw_per_min)


def rising_regulation(given: UnitInput) -> Service:
    """The regulation service that takes the unit's MW above its target."""
    return Service.LOWERREG if given.kind is UnitKind.LOAD else Service.RAISEREG


def falling_regulation(given: UnitInput) -> Service:
    """The regulation service that takes the unit's MW below its target."""
    return Service.RAISEREG if given.kind is UnitKind.LOAD else Service.LOWERREG


def is_for_one_side(given: UnitInput, offer: FcasOffer) -> bool:
    """Whether the offer is a bi-directional unit's regulation while only charging, or only discharging."""
    return (
        given.kind is UnitKind.BIDIRECTIONAL
        and offer.service in REGULATION
        and offer.direction is not Direction.BIDIRECTIONAL
    )


def _scaled(given: UnitInput, offer: FcasOffer, minutes: float) -> Trapezium:
    """Telemetry and the forecast move the limits in. The slopes stay as offered."""
    max_avail_mw, min_mw, max_mw = offer.max_avail_mw, offer.enablement_min_mw, offer.enablement_max_mw
    lower_slope = (offer.low_break_mw - min_mw) / max_avail_mw
    upper_slope = (max_mw - offer.high_break_mw) / max_avail_mw
    if offer.service in REGULATION:
        min_mw = max(min_mw, given.agc.min_mw or min_mw)
        max_mw = min(max_mw, given.agc.max_mw or max_mw)
        max_avail_mw = min(max_avail_mw, regulation_rate(given, offer.service) * minutes)
    if given.forecast_mw is not None:
        max_mw = min(max_mw, given.forecast_mw)
    return Trapezium(max_avail_mw, min_mw, max_mw, lower_slope, upper_slope)


def _starting_mw(given: UnitInput, offer: FcasOffer) -> float:
    """The initial MW, as the offer's own side sees it."""
    if given.kind is not UnitKind.BIDIRECTIONAL:
        return max(given.initial_mw, 0.0)
    if not is_for_one_side(given, offer):
        return given.initial_mw
    return min(given.initial_mw, 0.0) if offer.direction is Direction.LOAD else max(given.initial_mw, 0.0)


def can_stay_inside(unit: Unit, trapezium: Trapezium) -> bool:
    """Whether the energy that the unit has made available reaches the enablement range."""
    if unit.target is None:
        return True
    lowest_mw = -unit.available_mw(Direction.LOAD) if unit.given.kind is UnitKind.BIDIRECTIONAL else 0.0
    return unit.available_mw(unit.main_side) >= trapezium.min_mw and lowest_mw <= trapezium.max_mw
