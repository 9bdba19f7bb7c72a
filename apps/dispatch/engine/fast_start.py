"""Dispatch inflexibility profiles (NER 3.8.19(d) to (g)).

A first pass without profiles shows which units the market wants. Each then moves along its profile, and a
second pass holds it to the point that it reaches at the end of the interval.
"""

from enum import IntEnum

from apps.dispatch.engine.fcas import add_joint_ramping
from apps.dispatch.engine.inputs import FastStartProfile, FastStartState, Sense
from apps.dispatch.engine.limits import Label
from apps.dispatch.engine.model import Model
from apps.dispatch.engine.ramps import add_ramp_limits, ramp_rates
from apps.dispatch.engine.solver import ZERO_PRICE, Solution
from apps.dispatch.engine.units import Unit


class Mode(IntEnum):
    OFF = 0
    SYNCHRONISING = 1
    LOADING = 2
    AT_MINIMUM = 3
    RELEASING = 4


def profile_of(unit: Unit) -> FastStartProfile | None:
    """The profile that applies to the unit. One whose times are all zero is no profile."""
    profile = unit.given.fast_start
    if profile is None or unit.target is None:
        return None
    return profile if profile.t1_min or profile.t2_min or profile.t3_min or profile.t4_min else None


def is_starting(unit: Unit) -> bool:
    """Whether the unit begins short of minimum loading, so that ramp rates sit out the first pass."""
    return profile_of(unit) is not None and unit.given.fast_start_state.mode <= Mode.LOADING


def hangs_on_a_tie(unit: Unit, first_pass: Solution, threshold_mw: float) -> bool:
    """Whether another first pass at the same cost might decide otherwise on whether the unit is wanted."""
    if unit.target is None or profile_of(unit) is None or abs(first_pass.reduced_cost(unit.target)) > ZERO_PRICE:
        return False
    bands = [band.variable for stack in unit.sides.values() for band in stack.bands]
    settled = [band for band in bands if abs(first_pass.reduced_cost(band)) > ZERO_PRICE]
    return len(settled) < len(bands) and sum(map(first_pass.value, settled)) <= threshold_mw


def advance(profile: FastStartProfile, state: FastStartState, wanted: bool, minutes: float) -> FastStartState:
    """The state after `minutes`. `wanted` says whether the first pass gave the unit a target."""
    if state.mode <= Mode.OFF:
        if not wanted:
            return FastStartState()
        state = FastStartState(Mode.SYNCHRONISING, 0.0)
    durations = _durations(profile)
    mode, elapsed = min(state.mode, Mode.RELEASING), state.minutes + minutes
    while mode < Mode.RELEASING and elapsed > durations[mode]:
        elapsed -= durations[mode]
        mode += 1
    if mode == Mode.RELEASING and elapsed >= profile.t4_min:
        return FastStartState(int(mode), profile.t4_min) if wanted else FastStartState()
    return FastStartState(int(mode), elapsed)


def add_profile(model: Model, unit: Unit, profile: FastStartProfile, end: FastStartState, minutes: float) -> None:
    """Hold the unit to its end-of-interval state, and add the ramp limits that the first pass left out."""
    assert unit.target is not None
    sense = Sense.EQUAL if end.mode <= Mode.LOADING else Sense.AT_LEAST
    model.bound(Label("fast_start", unit.given.duid), unit.target, sense, _profile_mw(profile, end))
    if not is_starting(unit):
        return
    add_joint_ramping(model, unit, minutes)
    if end.mode > Mode.LOADING:
        rate, _ = ramp_rates(unit, unit.main_side)
        free_minutes = minutes - _minutes_to_minimum(profile, unit.given.fast_start_state)
        add_ramp_limits(model, unit, minutes, ceiling_mw=profile.min_load_mw + rate * free_minutes)


def _profile_mw(profile: FastStartProfile, state: FastStartState) -> float:
    """The level in modes 0 to 2, and the floor in modes 3 and 4."""
    if state.mode == Mode.LOADING:
        return profile.min_load_mw * state.minutes / profile.t2_min
    if state.mode == Mode.AT_MINIMUM:
        return profile.min_load_mw
    if state.mode == Mode.RELEASING and state.minutes < profile.t4_min:
        return profile.min_load_mw * (1 - state.minutes / profile.t4_min)
    return 0.0


def _minutes_to_minimum(profile: FastStartProfile, start: FastStartState) -> float:
    if start.mode <= Mode.OFF:
        return profile.t1_min + profile.t2_min
    synchronising_min = profile.t1_min if start.mode == Mode.SYNCHRONISING else 0.0
    return max(synchronising_min + profile.t2_min - start.minutes, 0.0)


def _durations(profile: FastStartProfile) -> dict[int, float]:
    return {
        Mode.SYNCHRONISING: profile.t1_min,
        Mode.LOADING: profile.t2_min,
        Mode.AT_MINIMUM: profile.t3_min,
        Mode.RELEASING: profile.t4_min,
    }
