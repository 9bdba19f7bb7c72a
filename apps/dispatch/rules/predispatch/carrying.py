"""What one period hands on to the next: loading, flows, stored energy and energy used."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from apps.core.products import Service
from apps.dispatch.engine.inputs import DispatchInput, Storage
from apps.dispatch.engine.results import DispatchResult
from apps.forecasting.rules.telemetry import Quantity, Reading, Source, Telemetry


def with_readings(telemetry: Telemetry, readings: Iterable[Reading]) -> Telemetry:
    newer = {(each.source.value, each.subject, each.quantity.value): each for each in readings}
    return Telemetry(telemetry.at, telemetry.readings | newer)


def readings_after(
    case: DispatchInput, result: DispatchResult, at: datetime, *, ramping: bool = False
) -> Iterator[Reading]:
    """What would be measured if all plant met its targets. A unit with no energy offer stays where it is.

    Real plant is `ramping` through its interval. In a forecast period it holds its target throughout.
    """
    for unit in case.units:
        end_mw = result.units[unit.duid].targets_mw[Service.ENERGY] if unit.energy else unit.initial_mw
        yield Reading(Source.UNIT, unit.duid, Quantity.MW, end_mw, at)
        if unit.storage:
            mean_mw = (unit.initial_mw + end_mw) / 2 if ramping else end_mw
            stored_mwh = stored_after_mwh(unit.storage, mean_mw, case.interval_minutes)
            yield Reading(Source.UNIT, unit.duid, Quantity.STORED_MWH, stored_mwh, at)
    for name, line in result.interconnectors.items():
        yield Reading(Source.INTERCONNECTOR, name, Quantity.MW, line.flow_mw, at)


def stored_after_mwh(storage: Storage, output_mw: float, minutes: float) -> float:
    drawn_mwh = output_mw * minutes / 60
    if drawn_mwh < 0:
        drawn_mwh *= storage.charge_efficiency
    return min(max(storage.stored_mwh - drawn_mwh, 0.0), storage.capacity_mwh)
