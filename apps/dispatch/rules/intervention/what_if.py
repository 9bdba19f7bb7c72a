"""The run without the intervention. Its plant starts where the what-if before it left off (NER 3.9.3(b), (e))."""

from collections.abc import Iterator

from msgspec.structs import replace

from apps.core.frozen import Frozen
from apps.core.products import Direction, Service
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.rules.predispatch.carrying import readings_after, with_readings
from apps.forecasting.rules.telemetry import Quantity, Reading, Source, Telemetry


class WhatIf(Frozen, frozen=True):
    """A solved run that no plant followed."""

    case: DispatchInput
    result: DispatchResult


class Start(Frozen, frozen=True):
    """Where a what-if begins: readings that stand in for the measured ones, and the run that led to them."""

    readings: tuple[Reading, ...]
    previous: DispatchResult | None = None


def start_after(what_if: WhatIf | None) -> Start | None:
    return Start(readings_left_by(what_if), what_if.result) if what_if else None


def pricing_run_of(case: DispatchInput | None, result: DispatchResult | None) -> WhatIf | None:
    if case and result and case.pricing_case and result.pricing_run:
        return WhatIf(case.pricing_case, result.pricing_run)
    return None


def readings_left_by(what_if: WhatIf, *, ramping: bool = True) -> tuple[Reading, ...]:
    """What would be measured had plant followed it. Plant that offers only FCAS is not moved by dispatch."""
    unmoved = {unit.duid for unit in what_if.case.units if unit.fcas and not unit.energy}
    readings = readings_after(what_if.case, what_if.result, what_if.case.interval_end, ramping=ramping)
    return tuple(each for each in readings if each.source != Source.UNIT or each.subject not in unmoved)


def telemetry_after(readings: tuple[Reading, ...], measured: Telemetry, physical: DispatchInput) -> Telemetry:
    """The measurements, with those that the intervention has moved put back."""
    return with_readings(measured, _possible(readings, measured, physical))


def _possible(readings: tuple[Reading, ...], measured: Telemetry, physical: DispatchInput) -> Iterator[Reading]:
    """A trip happens in both runs: no unit starts above both its availability and its measured output."""
    most_mw = {}
    for unit in physical.units:
        offered_mw = max(
            (offer.max_avail_mw for offer in unit.energy if offer.direction != Direction.LOAD), default=None
        )
        if offered_mw is not None:
            available_mw = offered_mw if unit.forecast_mw is None else min(offered_mw, unit.forecast_mw)
            most_mw[unit.duid] = max(available_mw, unit.initial_mw)
    for reading in readings:
        is_output = reading.source == Source.UNIT and reading.quantity == Quantity.MW
        value = min(reading.value, most_mw.get(reading.subject, reading.value)) if is_output else reading.value
        yield replace(reading, value=value, measured_at=measured.at)


def physical_prices(case: DispatchInput, result: DispatchResult) -> dict[str, float]:
    """Each region's energy price in the physical run, whether or not it was published."""
    if result.pricing_run is None:
        return energy_prices(result)
    raw = {name: region.raw_prices[Service.ENERGY] for name, region in result.regions.items()}
    return {name: min(max(price, case.price_floor), case.price_cap) for name, price in raw.items()}


def moved_mw(before: DispatchResult, after: DispatchResult) -> dict[str, dict[str, float]]:
    """The change in each target that differs, by service and unit."""
    moved: dict[str, dict[str, float]] = {}
    for duid in sorted(before.units.keys() & after.units.keys()):
        was, now = before.units[duid].targets_mw, after.units[duid].targets_mw
        for service in was.keys() | now.keys():
            if change_mw := round(now.get(service, 0.0) - was.get(service, 0.0), 3):
                moved.setdefault(service.value, {})[duid] = change_mw
    return moved


def energy_prices(result: DispatchResult) -> dict[str, float]:
    return {name: region.prices[Service.ENERGY] for name, region in result.regions.items()}
