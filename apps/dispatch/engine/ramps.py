"""How far a unit can move in one interval (NER 3.8.1(b)(8), 3.8.3A)."""

from math import inf

from apps.core.products import Direction, UnitKind
from apps.dispatch.engine.inputs import Sense
from apps.dispatch.engine.limits import Label
from apps.dispatch.engine.model import Model
from apps.dispatch.engine.units import Unit


def add_ramp_limits(model: Model, unit: Unit, minutes: float, ceiling_mw: float | None = None) -> None:
    """Keep the target within reach of the initial MW. A fast-start profile may supply the ceiling."""
    if unit.target is None:
        return
    floor_mw, reach_mw = ramp_range_mw(unit, minutes)
    label = Label("ramp", unit.given.duid)
    model.bound(label, unit.target, Sense.AT_MOST, reach_mw if ceiling_mw is None else ceiling_mw)
    model.bound(label, unit.target, Sense.AT_LEAST, floor_mw)


def ramp_range_mw(unit: Unit, minutes: float) -> tuple[float, float]:
    """The lowest and highest targets that the unit can reach."""
    initial_mw = unit.given.initial_mw
    up, down = ramp_rates(unit, unit.main_side)
    if unit.given.kind is not UnitKind.BIDIRECTIONAL:
        # A stopped unit often meters a little below zero, which is no reason to report a broken limit.
        return initial_mw - down * minutes, max(initial_mw + up * minutes, 0.0)
    charge_more, charge_less = ramp_rates(unit, Direction.LOAD)
    lowest_mw = -_reach_through_zero(-initial_mw, down, charge_more, minutes)
    return lowest_mw, _reach_through_zero(initial_mw, charge_less, up, minutes)


def ramp_rates(unit: Unit, side: Direction) -> tuple[float, float]:
    """MW per minute towards more and less on one side: the lesser of the bid and telemetered rates."""
    agc = unit.given.agc
    more, less = telemetered(agc.ramp_up_mw_per_min), telemetered(agc.ramp_down_mw_per_min)
    if side is not unit.main_side:
        more, less = less, more
    if side not in unit.sides:
        return more, less
    offer = unit.sides[side].offer
    return min(more, max(offer.ramp_up_mw_per_min, 0.0)), min(less, max(offer.ramp_down_mw_per_min, 0.0))


def telemetered(rate: float | None) -> float:
    """A telemetered ramp rate. One that is missing or zero limits nothing."""
    return rate if rate is not None and rate > 0 else inf


def _reach_through_zero(start_mw: float, rate_below: float, rate_above: float, minutes: float) -> float:
    """The highest point reached by rising at one rate as far as zero, and at the other from there."""
    if start_mw >= 0:
        return start_mw + rate_above * minutes
    if start_mw + rate_below * minutes <= 0:
        return start_mw + rate_below * minutes
    return rate_above * (minutes + start_mw / rate_below)
