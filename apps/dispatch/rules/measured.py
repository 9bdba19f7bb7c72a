"""The regional totals that are public at once, and so are made only of fresh readings (NER 3.13.4(r), (u))."""

from collections import defaultdict

from apps.core.products import UnitKind
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.rules.assembly import MarketState
from apps.forecasting.rules.telemetry import Source
from apps.registration.rules.units import Schedule


def fuel_mw(state: MarketState, case: DispatchInput) -> dict[str, dict[str, float]]:
    """By region and fuel. A stand-in is left out: where a fuel has one unit, it would give away that unit's target."""
    totals: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for unit in case.units:
        if unit.energy and state.telemetry.fresh(Source.UNIT, unit.duid) is not None:
            sign = -1 if unit.kind == UnitKind.LOAD else 1
            totals[unit.region][state.units[unit.duid].fuel] += sign * unit.initial_mw
    return totals


def non_scheduled_mw(state: MarketState) -> dict[str, float | None]:
    """By region. A total is unknown unless each of its units has a fresh reading."""
    readings: dict[str, list[float | None]] = {region: [] for region in state.regions}
    for unit in state.units.values():
        if unit.schedule == Schedule.NON_SCHEDULED and unit.kind == UnitKind.GENERATOR:
            readings[unit.region].append(state.telemetry.fresh(Source.UNIT, unit.duid))
    return {
        region: None if None in each else round(sum(max(mw or 0.0, 0.0) for mw in each), 5)
        for region, each in readings.items()
    }
