"""How a run's prices would move with demand and availability (NER 3.13.4(h))."""

from collections.abc import Iterator
from datetime import datetime

from apps.core.frozen import Frozen, pack
from apps.core.products import Service, UnitKind
from apps.dispatch.engine.changes import AddDemand, Change, TripUnit
from apps.dispatch.engine.errors import DispatchFailed
from apps.dispatch.engine.horizon import Horizon
from apps.dispatch.rules.predispatch.inputs import unpack_input
from apps.dispatch.rules.predispatch.outputs import rounded
from apps.dispatch.rules.predispatch.solving import Solved, solve_periods

DEMAND_STEPS_MW = {f"demand{mw:+}": mw for mw in (-200, -100, 100, 200, 500)}
LARGEST_UNIT_LOST = "largest_unit_lost"


class SensitivityRow(Frozen, frozen=True, array_like=True):
    """The price in `region`, had `scenario` befallen `changed_region` in that period alone. Null if unsolvable."""

    interval_end: datetime
    region: str
    changed_region: str
    scenario: str
    base_price: float
    price: float | None


class Sensitivities(Frozen, frozen=True):
    rows: list[SensitivityRow]


def work_out(packed_input: bytes) -> bytes:
    """Solves a stored run again, trying every scenario on each period. Gives packed `Sensitivities`."""
    horizon = Horizon()
    periods = solve_periods(unpack_input(packed_input), horizon)
    return pack(Sensitivities([row for solved in periods for row in _rows(solved, horizon)]))


def _rows(solved: Solved, horizon: Horizon) -> Iterator[SensitivityRow]:
    base = {name: rounded(region.prices[Service.ENERGY]) for name, region in solved.result.regions.items()}
    for changed_region in base:
        for scenario, changes in _scenarios(solved, changed_region).items():
            try:
                prices = horizon.sensitivity(changes) if changes else base
            except DispatchFailed:
                prices = {}
            for region, base_price in base.items():
                price = rounded(prices[region]) if prices else None
                yield SensitivityRow(solved.period.end, region, changed_region, scenario, base_price, price)


def _scenarios(solved: Solved, region: str) -> dict[str, list[Change]]:
    """The unit lost is the one with the region's highest target."""
    scenarios: dict[str, list[Change]] = {name: [AddDemand(region, mw)] for name, mw in DEMAND_STEPS_MW.items()}
    generators = [unit.duid for unit in solved.case.units if unit.region == region and unit.kind is not UnitKind.LOAD]
    target_mw, duid = max(((solved.result.units[d].targets_mw[Service.ENERGY], d) for d in generators), default=(0, ""))
    scenarios[LARGEST_UNIT_LOST] = [TripUnit(duid)] if target_mw > 0 else []
    return scenarios
