"""FCAS targets, and the room that they share with a unit's energy target (NER 3.8.1(b)(9), 3.8.7A)."""

from collections.abc import Mapping
from math import inf

from apps.core.products import REGULATION, Service
from apps.dispatch.engine.inputs import FcasOffer, Sense
from apps.dispatch.engine.limits import Label, Pairs, Variable
from apps.dispatch.engine.model import Model
from apps.dispatch.engine.offers import add_fcas_target, cheapest_price
from apps.dispatch.engine.trapeziums import (
    Trapezium,
    can_stay_inside,
    falling_regulation,
    is_for_one_side,
    is_stranded,
    offered_trapezium,
    regulation_rate,
    rising_regulation,
)
from apps.dispatch.engine.units import Enablement, Unit, side_sign


def add_fcas(model: Model, unit: Unit, minutes: float, dearest: Mapping[Service, float]) -> None:
    """Add each offer that can be enabled. The unit is then held inside that offer's trapezium.

    Bands above a service's `dearest` price are left out. An offer with no others still holds the unit.
    """
    enabled, idle = [], []
    for offer in unit.given.fcas:
        trapezium = offered_trapezium(unit.given, offer, minutes)
        if trapezium is None or not can_stay_inside(unit, trapezium):
            continue
        if is_stranded(unit.given, offer, trapezium):
            unit.stranded.append(offer)
            continue
        if dearest and cheapest_price(offer) > dearest[offer.service]:
            idle.append((offer, trapezium))
            continue
        target = add_fcas_target(model, unit.given.duid, offer, dearest.get(offer.service, inf))
        label = Label("fcas_availability", unit.given.duid, offer.service, offer.direction)
        model.bound(label, target, Sense.AT_MOST, trapezium.max_avail_mw)
        unit.fcas.setdefault(offer.service, []).append((target, 1.0))
        enabled.append((offer, trapezium, target))
    if unit.target is not None:
        for offer, trapezium, target in enabled:
            _keep_inside_trapezium(model, unit, offer, trapezium, target)
    if unit.target is not None and idle:
        with model.deferring():
            for offer, trapezium in idle:
                _keep_inside_trapezium(model, unit, offer, trapezium, None)
    if len(enabled) > len(unit.fcas):
        _limit_regulation_across_sides(model, unit, minutes)


def add_joint_ramping(model: Model, unit: Unit, minutes: float) -> None:
    """Moving to the energy target and regulating draw on the same telemetered ramp rate."""
    if unit.target is None or not unit.fcas:
        return
    given = unit.given
    for service, sense, sign in (
        (rising_regulation(given), Sense.AT_MOST, 1.0),
        (falling_regulation(given), Sense.AT_LEAST, -1.0),
    ):
        rate = regulation_rate(given, service)
        if service in unit.fcas and rate < inf:
            pairs = [(unit.target, 1.0), *_times(sign, unit.pairs(service))]
            reach_mw = given.initial_mw + sign * rate * minutes
            model.limit(Label("fcas_ramp", given.duid, service), pairs, sense, reach_mw)


def _keep_inside_trapezium(
    model: Model, unit: Unit, offer: FcasOffer, trapezium: Trapezium, target: Variable | None
) -> None:
    """A contingency service must also leave room for the regulation that the unit provides."""
    energy = _energy_under(unit, offer)
    unit.enablements.append(Enablement(offer.service, energy, trapezium.min_mw, trapezium.max_mw))
    top, bottom = list(energy), list(energy)
    if target is not None:
        top.append((target, trapezium.upper_slope))
        bottom.append((target, -trapezium.lower_slope))
    if offer.service not in REGULATION:
        top += unit.pairs(rising_regulation(unit.given))
        bottom += _times(-1.0, unit.pairs(falling_regulation(unit.given)))
    subject = (unit.given.duid, offer.service, offer.direction)
    model.limit(Label("enablement_max", *subject), top, Sense.AT_MOST, trapezium.max_mw)
    model.limit(Label("enablement_min", *subject), bottom, Sense.AT_LEAST, trapezium.min_mw)


def _energy_under(unit: Unit, offer: FcasOffer) -> Pairs:
    """The energy target that an offer's trapezium is drawn against."""
    if not is_for_one_side(unit.given, offer):
        return unit.pairs(Service.ENERGY)
    stack = unit.sides.get(offer.direction)
    return [] if stack is None else [(stack.target, side_sign(offer.direction))]


def _limit_regulation_across_sides(model: Model, unit: Unit, minutes: float) -> None:
    """A bi-directional unit's two sides share one telemetered ramp rate."""
    for service in REGULATION:
        pairs = unit.pairs(service)
        if len(pairs) > 1:
            reach_mw = regulation_rate(unit.given, service) * minutes
            model.limit(Label("fcas_ramp", unit.given.duid, service), pairs, Sense.AT_MOST, reach_mw)


def _times(sign: float, pairs: Pairs) -> Pairs:
    return [(variable, sign * factor) for variable, factor in pairs]
