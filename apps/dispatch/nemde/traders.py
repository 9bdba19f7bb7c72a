"""Reads units, which a case file calls traders."""

import msgspec

from apps.core.products import Direction, Service, UnitKind
from apps.dispatch.engine.inputs import (
    Agc,
    EnergyOffer,
    FastStartProfile,
    FastStartState,
    FcasOffer,
    UnitInput,
)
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

MINUTES_PER_HOUR = 60


def read_units(inputs: Element, period: Element, regions: dict[str, Element]) -> tuple[UnitInput, ...]:
    traders = by_key(inputs.iterfind("TraderCollection/Trader"), "TraderID")
    units = []
    for trader_period in by_key(child(period, "TraderPeriodCollection").iter("TraderPeriod"), "TraderID").values():
        matching(trader_period, "RegionID", regions, "Region")
        units.append(_unit(matching(trader_period, "TraderID", traders, "Trader"), trader_period))
    return tuple(units)


def energy_offer(trade: Element, prices: Element, direction: Direction) -> EnergyOffer:
    """The file's prices are already referred to the regional node. Its ramp rates are MW per hour."""
    return EnergyOffer(
        direction=direction,
        prices=numbers(prices, names.BAND_PRICES),
        band_mw=numbers(trade, names.BAND_SIZES),
        max_avail_mw=number(trade, "MaxAvail"),
        ramp_up_mw_per_min=number(trade, "RampUpRate") / MINUTES_PER_HOUR,
        ramp_down_mw_per_min=number(trade, "RampDnRate") / MINUTES_PER_HOUR,
    )


def _unit(trader: Element, trader_period: Element) -> UnitInput:
    kind = one_of(trader, "TraderType", names.UNIT_KINDS)
    conditions = InitialConditions(trader)
    forecast_mw = number(trader_period, "UIGF") if flag(trader, "SemiDispatch") else None
    energy, fcas = _offers(trader, trader_period, Direction.LOAD if kind is UnitKind.LOAD else Direction.GEN)
    if forecast_mw is not None:
        energy = [_without_max_avail(offer, forecast_mw) for offer in energy]
    has_profile = flag(trader, "FastStart") and any(map(trader.get, names.FAST_START_PROFILE))
    return UnitInput(
        duid=text(trader, "TraderID"),
        region=text(trader_period, "RegionID"),
        kind=kind,
        initial_mw=conditions.required("InitialMW"),
        energy=tuple(energy),
        fcas=tuple(fcas),
        agc=_agc(conditions),
        forecast_mw=forecast_mw,
        fast_start=FastStartProfile(*numbers(trader, names.FAST_START_PROFILE)) if has_profile else None,
        fast_start_state=_fast_start_state(trader),
    )


def _offers(trader: Element, trader_period: Element, side: Direction) -> tuple[list[EnergyOffer], list[FcasOffer]]:
    price_structures = by_key(trader.iter("TradeTypePriceStructure"), "TradeType")
    energy, fcas = [], []
    for trade_type, trade in by_key(trader_period.iter("Trade"), "TradeType").items():
        service = one_of(trade, "TradeType", names.SERVICES)
        prices = matching(trade, "TradeType", price_structures, "TradeTypePriceStructure")
        if service is not Service.ENERGY:
            bands = numbers(prices, names.BAND_PRICES), numbers(trade, names.BAND_SIZES)
            fcas.append(FcasOffer(service, side, *bands, *numbers(trade, names.TRAPEZIUM)))
        elif names.ENERGY_DIRECTIONS[trade_type] is side:
            energy.append(energy_offer(trade, prices, side))
        else:
            raise BadElement(trade, f"a {trader.get('TraderType')} cannot offer {trade_type}")
    return energy, fcas


def _without_max_avail(offer: EnergyOffer, forecast_mw: float) -> EnergyOffer:
    """The forecast alone caps a semi-scheduled unit: many bid a MaxAvail of zero and still run."""
    return msgspec.structs.replace(offer, max_avail_mw=max(sum(offer.band_mw), forecast_mw))


def _agc(conditions: InitialConditions) -> Agc:
    up, down = conditions.optional("SCADARampUpRate"), conditions.optional("SCADARampDnRate")
    return Agc(
        on=conditions.optional("AGCStatus") == 1,
        min_mw=conditions.optional("LMW"),
        max_mw=conditions.optional("HMW"),
        ramp_up_mw_per_min=None if up is None else up / MINUTES_PER_HOUR,
        ramp_down_mw_per_min=None if down is None else down / MINUTES_PER_HOUR,
    )


def _fast_start_state(trader: Element) -> FastStartState:
    if trader.get("CurrentMode") is None:
        return FastStartState()
    mode = one_of(trader, "CurrentMode", names.FAST_START_MODES)
    return FastStartState(mode, max(optional_number(trader, "CurrentModeTime", 0.0), 0.0))
