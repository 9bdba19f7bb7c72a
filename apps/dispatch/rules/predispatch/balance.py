"""Each region's supply and demand in a solved period (NER 3.13.4(f), (g))."""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from itertools import accumulate
from typing import Any

from apps.core.products import FCAS, Direction, Service, UnitKind
from apps.dispatch.engine.inputs import EnergyOffer, UnitInput
from apps.dispatch.rules.predispatch.outputs import BalanceRow, RegionRow, SupplyRow, rounded
from apps.dispatch.rules.predispatch.solving import Solved

PRICE_LEVELS = (-100, 0, 50, 100, 200, 300, 500, 1000, 5000, 10000)
PRICE_PLACES = 5


def total_row(solved: Solved, minutes: int) -> BalanceRow:
    return BalanceRow(**_balance(solved, solved.result.regions.keys(), minutes))


def region_rows(solved: Solved, minutes: int) -> Iterator[RegionRow]:
    for name, region in solved.result.regions.items():
        balance = _balance(solved, {name}, minutes)
        balance |= {service.lower(): rounded(region.prices[service], PRICE_PLACES) for service in FCAS}
        yield RegionRow(
            **balance,
            region=name,
            price=rounded(region.prices[Service.ENERGY], PRICE_PLACES),
            generation_mw=rounded(region.generation_mw),
            net_import_mw=rounded(-region.net_export_mw),
            deficit_met_by_imports_mw=rounded(max(min(-balance["surplus_mw"], -region.net_export_mw), 0.0)),
        )


def supply_rows(solved: Solved) -> Iterator[SupplyRow]:
    steps_mw = {region: [0.0] * (len(PRICE_LEVELS) + 1) for region in solved.result.regions}
    for unit in solved.case.units:
        for offer in unit.energy:
            if offer.direction is Direction.GEN:
                _add_bands(steps_mw[unit.region], offer, solved.result.units[unit.duid].available_mw)
    for region, steps in steps_mw.items():
        yield SupplyRow(solved.period.end, region, tuple(map(round, accumulate(steps[:-1]))))


def _add_bands(steps_mw: list[float], offer: EnergyOffer, room_mw: float) -> None:
    for price, band_mw in zip(offer.prices, offer.band_mw, strict=True):
        if band_mw and room_mw > 0:
            steps_mw[bisect_left(PRICE_LEVELS, price)] += min(band_mw, room_mw)
            room_mw -= band_mw


def _balance(solved: Solved, names: Collection[str], minutes: int) -> dict[str, Any]:
    """The fields of a `BalanceRow`, for some regions together."""
    result, hours = solved.result, minutes / 60
    regions = [result.regions[name] for name in names]
    units = [unit for unit in solved.case.units if unit.region in names and unit.kind is not UnitKind.LOAD]
    demand_mw = sum(region.demand_mw for region in regions)
    load_mw = sum(region.load_mw for region in regions)
    available_mw = sum(region.available_generation_mw for region in regions)
    surplus_mw = available_mw - demand_mw - load_mw
    reserve_mw = max((_machine_mw(solved, unit) for unit in units), default=0.0)
    allowance_mw = sum(solved.period.non_scheduled_mw[name] for name in names)
    deficits = [each for each in result.violations if each.kind == "energy_deficit" and each.subject in names]
    intermittent = [result.units[unit.duid] for unit in units if unit.forecast_mw is not None]
    figures = {
        "demand_mw": demand_mw,
        "scheduled_load_mw": load_mw,
        "reserve_required_mw": reserve_mw,
        "demand_and_reserve_mw": demand_mw + reserve_mw,
        "energy_mwh": demand_mw * hours,
        "available_mw": available_mw,
        "intermittent_available_mw": sum(unit.available_mw for unit in intermittent),
        "surplus_mw": surplus_mw,
        "reserve_surplus_mw": surplus_mw - reserve_mw,
        "unserved_mw": sum(deficit.mw for deficit in deficits),
        "non_scheduled_mw": allowance_mw,
        "non_scheduled_mwh": allowance_mw * hours,
        "demand_with_non_scheduled_mw": demand_mw + allowance_mw,
        "demand_and_reserve_with_non_scheduled_mw": demand_mw + reserve_mw + allowance_mw,
        "energy_with_non_scheduled_mwh": (demand_mw + allowance_mw) * hours,
        "available_with_non_scheduled_mw": available_mw + allowance_mw,
        "surplus_with_non_scheduled_mw": surplus_mw + allowance_mw,
    }
    return {"interval_end": solved.period.end} | {name: rounded(value) for name, value in figures.items()}


def _machine_mw(solved: Solved, unit: UnitInput) -> float:
    """The registered size of one of a unit's machines, if it is available. Reserve must cover the largest."""
    if solved.result.units[unit.duid].available_mw <= 0:
        return 0.0
    capability = solved.state.units[unit.duid].capability
    return capability.generation_mw / capability.machines
