"""How an imported market's plant behaves, where the archives do not say."""

from collections.abc import Mapping

from msgspec.structs import replace

from apps.dispatch.engine.inputs import DispatchInput, FastStartState, UnitInput
from apps.registration.rules.units import Capability
from apps.sandbox.rules.plant import energy_gained_mwh

OPENING_CHARGE = 0.5
FREE_RAMP_MW_PER_MIN = 10_000.0


def share_out(total_mw: float, limits_mw: Mapping[str, float]) -> dict[str, float]:
    """A region's availability among its farms, in proportion to their limits and never above them."""
    all_mw = sum(limits_mw.values())
    share = min(max(total_mw, 0.0) / all_mw, 1.0) if all_mw else 0.0
    return {duid: share * limit_mw for duid, limit_mw in limits_mw.items()}


def stored_after_mwh(capability: Capability, stored_mwh: float, target_mw: float) -> float:
    """A battery after an interval at its target, which is how dispatch counts its energy."""
    gained_mwh = energy_gained_mwh(target_mw, target_mw, capability.charge_efficiency)
    return min(max(stored_mwh + gained_mwh, 0.0), capability.storage_mwh or 0.0)


def unhindered(case: DispatchInput) -> DispatchInput:
    """The same interval for energy alone, as if every unit could be at any output at once."""
    return replace(case, units=tuple(map(_unhindered, case.units)), constraints=())


def _unhindered(unit: UnitInput) -> UnitInput:
    rates = {"ramp_up_mw_per_min": FREE_RAMP_MW_PER_MIN, "ramp_down_mw_per_min": FREE_RAMP_MW_PER_MIN}
    energy = tuple(replace(offer, **rates) for offer in unit.energy)
    return replace(unit, energy=energy, fcas=(), fast_start=None, fast_start_state=FastStartState(), storage=None)
