"""How plant answers a dispatch target."""

from datetime import datetime

from apps.core.frozen import Frozen
from apps.core.products import UnitKind
from apps.sandbox.rules import resource
from apps.sandbox.rules.chance import jitter
from apps.sandbox.rules.fleet import Plant
from apps.sandbox.rules.grid import Region

INTERVAL_MINUTES = 5
CONTROL_ERROR = 0.003


class State(Frozen, frozen=True):
    """A unit at an instant. MW are output, a load's consumption, or a battery's net output."""

    mw: float
    stored_mwh: float | None = None


class Instruction(Frozen, frozen=True):
    """A target. A wind or solar farm need keep below it only when `capped` (NER 4.9.5(a)(6))."""

    target_mw: float
    capped: bool = False


def follow(
    seed: int,
    plant: Plant,
    before: State,
    instruction: Instruction,
    available_mw: float,
    at: datetime,
    region: Region | None = None,
) -> State:
    """Where a unit is at `at`, five minutes after it was in the state `before`."""
    if plant.is_intermittent:
        possible_mw = resource.resource_mw(seed, plant, at, region)
        return State(min(possible_mw, instruction.target_mw) if instruction.capped else possible_mw)
    aim_mw = instruction.target_mw * (1 + CONTROL_ERROR * jitter(seed, plant.duid, int(at.timestamp())))
    reach_mw = plant.ramp_mw_per_min * INTERVAL_MINUTES
    mw = _within(aim_mw, before.mw - reach_mw, before.mw + reach_mw)
    mw = _within(mw, -available_mw if plant.kind == UnitKind.BIDIRECTIONAL else 0.0, available_mw)
    if plant.storage_mwh is None or before.stored_mwh is None:
        return State(mw)
    stored_mwh = before.stored_mwh + energy_gained_mwh(before.mw, mw, plant.technology.charge_efficiency)
    if not 0 <= stored_mwh <= plant.storage_mwh:
        return State(0.0, _within(stored_mwh, 0.0, plant.storage_mwh))
    return State(mw, stored_mwh)


def energy_gained_mwh(from_mw: float, to_mw: float, charge_efficiency: float) -> float:
    """What a battery gains in an interval as its net output moves steadily. Losses fall on charging."""
    sent_out_mwh = (from_mw + to_mw) / 2 * INTERVAL_MINUTES / 60
    return -sent_out_mwh if sent_out_mwh > 0 else -sent_out_mwh * charge_efficiency


def _within(value: float, lowest: float, highest: float) -> float:
    return min(max(value, lowest), highest)
