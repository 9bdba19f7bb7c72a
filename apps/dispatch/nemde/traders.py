"""Reads units, which a case file calls traders."""

from datetime import datetime

from msgspec.structs import replace

from apps.core.products import Direction, UnitKind
from apps.dispatch.engine.inputs import Agc, EnergyOffer, FastStartProfile, FastStartState, Storage, UnitInput
from apps.dispatch.nemde import names
from apps.dispatch.nemde.elements import (
    BadElement,
    Element,
    InitialConditions,
    by_key,
    child,
    flag,
    matching,
    number,
    numbers,
    one_of,
    optional_number,
    text,
)
from apps.dispatch.nemde.offers import MINUTES_PER_HOUR, read_offers

# When NEMDE began to hold semi-scheduled units to their bid MaxAvail as well as their forecast.
SEMI_SCHEDULED_MAX_AVAIL_FROM = datetime.fromisoformat("2023-08-07T13:40+10:00")


def read_units(
    inputs: Element, period: Element, regions: dict[str, Element], interval_end: datetime, what_if: bool
) -> tuple[UnitInput, ...]:
    """With `what_if`, units start from where they would have been without an intervention."""
    traders = by_key(inputs.iterfind("TraderCollection/Trader"), "TraderID")
    responding = demand_response_ids(period)
    units = []
    for duid, each in by_key(child(period, "TraderPeriodCollection").iter("TraderPeriod"), "TraderID").items():
        matching(each, "RegionID", regions, "Region")
        trader = matching(each, "TraderID", traders, "Trader")
        kind = one_of(trader, "TraderType", names.UNIT_KINDS)
        unit = _unit(trader, each, UnitKind.GENERATOR if duid in responding else kind, what_if)
        units.append(unit if interval_end > SEMI_SCHEDULED_MAX_AVAIL_FROM else _without_max_avail(unit))
    return tuple(units)


def demand_response_ids(period: Element) -> set[str]:
    """The units that offer to reduce load. Each is dispatched as a generator of the MW that it sheds."""
    trades = [trade for trade in period.iter("Trade") if trade.get("TradeType", "").upper() == "DROF"]
    return {text(owner, "TraderID") for trade in trades for owner in trade.iterancestors("TraderPeriod")}


def _unit(trader: Element, trader_period: Element, kind: UnitKind, what_if: bool) -> UnitInput:
    conditions = InitialConditions(trader, what_if)
    energy, fcas = read_offers(trader, trader_period, kind)
    has_profile = flag(trader, "FastStart") and any(map(trader.get, names.FAST_START_PROFILE))
    return UnitInput(
        duid=text(trader, "TraderID"),
        region=text(trader_period, "RegionID"),
        kind=kind,
        initial_mw=conditions.required("InitialMW"),
        energy=tuple(energy),
        fcas=tuple(fcas),
        agc=_agc(conditions),
        forecast_mw=number(trader_period, "UIGF") if flag(trader, "SemiDispatch") else None,
        fast_start=FastStartProfile(*numbers(trader, names.FAST_START_PROFILE)) if has_profile else None,
        fast_start_state=_fast_start_state(trader, what_if),
        storage=_storage(trader, trader_period, conditions) if kind is UnitKind.BIDIRECTIONAL else None,
    )


def _without_max_avail(unit: UnitInput) -> UnitInput:
    """In older cases the forecast alone caps a semi-scheduled unit: many bid a MaxAvail of zero and still run."""
    if unit.forecast_mw is None:
        return unit
    energy: list[EnergyOffer] = []
    for offer in unit.energy:
        unlimited = replace(offer, max_avail_mw=max(sum(offer.band_mw), unit.forecast_mw))
        energy.append(unlimited if offer.direction is Direction.GEN else offer)
    return replace(unit, energy=tuple(energy))


def _agc(conditions: InitialConditions) -> Agc:
    up, down = conditions.optional("SCADARampUpRate"), conditions.optional("SCADARampDnRate")
    return Agc(
        on=conditions.optional("AGCStatus") == 1,
        min_mw=conditions.optional("LMW"),
        max_mw=conditions.optional("HMW"),
        ramp_up_mw_per_min=None if up is None else up / MINUTES_PER_HOUR,
        ramp_down_mw_per_min=None if down is None else down / MINUTES_PER_HOUR,
    )


def _fast_start_state(trader: Element, what_if: bool) -> FastStartState:
    mode, minutes = (
        f"WhatIf{name}" if what_if and trader.get(f"WhatIf{name}") else name
        for name in ("CurrentMode", "CurrentModeTime")
    )
    if trader.get(mode) is None:
        return FastStartState()
    return FastStartState(one_of(trader, mode, names.FAST_START_MODES), max(optional_number(trader, minutes, 0.0), 0.0))


def _storage(trader: Element, trader_period: Element, conditions: InitialConditions) -> Storage | None:
    """The energy between the unit's limits, in MWh that it could send out. None unless the file gives enough."""

    def setting(attribute: str, default: float) -> float:
        """Zero, like absence, means that it is not set."""
        return optional_number(trader_period, attribute, 0.0) or optional_number(trader, attribute, 0.0) or default

    stored_mwh = conditions.optional("InitialEnergyStorage")
    low_mwh, high_mwh = setting("MinEnergyLimit", 0.0), setting("MaxEnergyLimit", setting("MaxStorageCapacity", 0.0))
    if stored_mwh is None or not high_mwh:
        return None
    kept_in, kept_out = setting("ImportEfficiencyFactor", 1.0), setting("ExportEfficiencyFactor", 1.0)
    if min(kept_in, kept_out) < 0 or high_mwh < low_mwh:
        raise BadElement(trader, "an efficiency factor is negative, or the energy limits are the wrong way round")
    return Storage((stored_mwh - low_mwh) * kept_out, (high_mwh - low_mwh) * kept_out, kept_in * kept_out)
