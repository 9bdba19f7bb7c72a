"""The values that right-hand-side programs read: telemetry, ratings, and the market's starting point."""

from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.nemde.elements import Element, flag, number, text
from apps.dispatch.nemde.network import scheduled_loads
from apps.dispatch.nemde.programs import MEASURED_KINDS, Source

SWITCH_STATUS = "W"


def read_telemetry(inputs: Element, period: Element) -> dict[Source, float]:
    """Usable SCADA values, summed where several points share a name. An entered value overrides SCADA."""
    points: dict[Source, dict[str | Element, float]] = {}
    for block in inputs.iterfind("ConstraintScadaDataCollection/ConstraintScadaData"):
        kind = text(block, "SpdType").upper()
        for point in block.iterfind("ScadaValuesCollection/ScadaValues"):
            if kind in MEASURED_KINDS and (point.get("Can_Use_Value") is None or flag(point, "Can_Use_Value")):
                readings = points.setdefault((kind, text(point, "SpdID")), {})
                readings[point.get("EMS_Key") or point] = number(point, "Value")
    telemetry = {source: sum(readings.values()) for source, readings in points.items()}
    for entered in period.iter("EnteredValuePeriod"):
        telemetry["E", text(entered, "SpdID")] = number(entered, "Value")
    return telemetry


def starting_point(market: DispatchInput) -> dict[Source, float]:
    """MW as one run sees them. A region's demand here includes its scheduled loads, but not its losses."""
    values = {("R", region.id): region.demand_mw for region in market.regions}
    for load in scheduled_loads(market.units):
        values["R", load.region] += load.initial_mw
    for unit in market.units:
        values["T", unit.duid] = unit.initial_mw
    for each in market.interconnectors:
        values["I", each.id] = each.initial_mw
        if link := each.market_link:
            for kind, end in (("M", link.from_end), ("N", link.to_end)):
                values[kind, each.id] = end.offer.max_avail_mw if end.offer else 0.0
    return values


def switched_off(telemetry: dict[Source, float]) -> dict[Source, float]:
    """The telemetry with Basslink's frequency controller off, as AEMO's second solve has it."""
    return {source: 0.0 if source[0] == SWITCH_STATUS else value for source, value in telemetry.items()}
