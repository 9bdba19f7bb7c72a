"""Reports where an imported market's plant stands: at its last targets, or where it starts."""

from collections.abc import Iterator
from datetime import datetime

from apps.core.arithmetic import calculate
from apps.core.market_time import INTERVAL
from apps.core.products import REGULATION, Service, UnitKind
from apps.dispatch.engine.solve import dispatch
from apps.dispatch.rules.assembly import assemble
from apps.dispatch.selectors.market_state import market_state
from apps.forecasting import services as forecasting
from apps.forecasting.models import LatestReading
from apps.forecasting.rules.plausibility import unit_range
from apps.forecasting.rules.telemetry import Quantity, Reading, Source
from apps.forecasting.selectors.farms import FarmForecaster
from apps.network import selectors as network
from apps.network.models import Interconnector
from apps.operations.archives import selectors as archives
from apps.operations.archives.rules.records import Topic
from apps.registration import selectors as registration
from apps.registration.rules.units import RegisteredUnit
from apps.sandbox import selectors
from apps.sandbox.rules import real_plant

Values = dict[str, float]


def record(interval_end: datetime, *, carries_on: bool) -> None:
    """Records the telemetry of the interval's start. Unless it `carries_on` from the last, plant starts afresh."""
    at = interval_end - INTERVAL
    units = [unit for unit in registration.units_at(at).values() if unit.kind != UnitKind.LINK]
    batteries = [unit for unit in units if unit.capability.storage_mwh]
    stored_mwh = {unit.duid: real_plant.OPENING_CHARGE * (unit.capability.storage_mwh or 0) for unit in batteries}
    possible_mw: Values = {}
    if carries_on:
        instructions, flows_mw = selectors.last_targets(before=interval_end)
        output_mw = {duid: instruction.target_mw for duid, instruction in instructions.items()}
        possible_mw = FarmForecaster([at], at - INTERVAL).from_feeds()
        for duid, weather_mw in possible_mw.items():
            output_mw[duid] = min(output_mw.get(duid, 0.0), weather_mw)
        stored_mwh |= _stored_after_mwh(batteries, output_mw)
    else:
        output_mw, flows_mw = _starting_point(interval_end)
        stored_mwh |= archives.values_at(Topic.STORED_MWH, interval_end)
    readings = [*_unit_readings(units, output_mw, stored_mwh, at)]
    for unit in units:
        if unit.duid in possible_mw:
            readings.append(_reading(unit, Quantity.POSSIBLE_MW, possible_mw[unit.duid], at))
    for line in Interconnector.objects.values_list("id", flat=True):
        readings.append(Reading(Source.INTERCONNECTOR, line, Quantity.MW, flows_mw.get(line, 0.0), at))
    demand_mw = archives.values_at(Topic.DEMAND, at if carries_on else interval_end)
    for region in network.region_ids():
        readings.append(Reading(Source.REGION, region, Quantity.MW, demand_mw.get(region, 0.0), at))
    forecasting.record_telemetry(readings, at=at, by=None)


def _stored_after_mwh(batteries: list[RegisteredUnit], targets_mw: Values) -> Values:
    held = dict(LatestReading.objects.filter(quantity=Quantity.STORED_MWH).values_list("subject", "value"))
    return {
        unit.duid: real_plant.stored_after_mwh(unit.capability, held[unit.duid], targets_mw.get(unit.duid, 0.0))
        for unit in batteries
        if unit.duid in held
    }


def _starting_point(interval_end: datetime) -> tuple[Values, Values]:
    """Units' output and lines' flows: the real ones, or else where the bids would put them."""
    case, _ = assemble(market_state(interval_end))
    result = calculate(dispatch, real_plant.unhindered(case))
    output_mw = {duid: unit.targets_mw.get(Service.ENERGY, 0.0) for duid, unit in result.units.items()}
    flows_mw = {line_id: line.flow_mw for line_id, line in result.interconnectors.items()}
    real_output_mw, real_flows_mw = (archives.values_at(each, interval_end) for each in (Topic.INITIAL_MW, Topic.FLOW))
    return output_mw | real_output_mw, flows_mw | real_flows_mw


def _unit_readings(
    units: list[RegisteredUnit], output_mw: Values, stored_mwh: Values, at: datetime
) -> Iterator[Reading]:
    """Automatic control is reported once, so that an operator's own report of it stands."""
    controlled = set(LatestReading.objects.filter(quantity=Quantity.AGC_ON).values_list("subject", flat=True))
    for unit in units:
        yield _reading(unit, Quantity.MW, output_mw.get(unit.duid, 0.0), at)
        if unit.capability.storage_mwh:
            yield _reading(unit, Quantity.STORED_MWH, stored_mwh[unit.duid], at)
        if unit.duid not in controlled and any(service in unit.capability.fcas_mw for service in REGULATION):
            yield _reading(unit, Quantity.AGC_ON, 1, at)


def _reading(unit: RegisteredUnit, quantity: Quantity, value: float, at: datetime) -> Reading:
    """One implausible value would have the whole report refused."""
    lowest, highest = unit_range(unit, quantity)
    return Reading(Source.UNIT, unit.duid, quantity, min(max(value, lowest), highest), at)
