"""Reads energy and FCAS offers. Their prices are already referred to the regional node."""

from collections.abc import Iterable

from apps.core.products import BANDS, Direction, Service, UnitKind
from apps.dispatch.engine.inputs import EnergyOffer, FcasOffer
from apps.dispatch.nemde import names
from apps.dispatch.nemde.elements import BadElement, Element, numbers, one_of, text

MINUTES_PER_HOUR = 60
ENERGY_TRADE = (*names.BAND_SIZES, "MaxAvail", "RampUpRate", "RampDnRate")
FCAS_TRADE = (*names.BAND_SIZES, *names.TRAPEZIUM)
MAIN_SIDES = {
    UnitKind.GENERATOR: Direction.GEN,
    UnitKind.LOAD: Direction.LOAD,
    UnitKind.BIDIRECTIONAL: Direction.BIDIRECTIONAL,
}


def energy_offer(trade: Element, prices: Element, direction: Direction) -> EnergyOffer:
    """The file's ramp rates are MW per hour."""
    *band_mw, max_avail_mw, ramp_up, ramp_down = numbers(trade, ENERGY_TRADE)
    return EnergyOffer(
        direction=direction,
        prices=numbers(prices, names.BAND_PRICES),
        band_mw=tuple(band_mw),
        max_avail_mw=max_avail_mw,
        ramp_up_mw_per_min=ramp_up / MINUTES_PER_HOUR,
        ramp_down_mw_per_min=ramp_down / MINUTES_PER_HOUR,
    )


def read_offers(trader: Element, trader_period: Element, kind: UnitKind) -> tuple[list[EnergyOffer], list[FcasOffer]]:
    main_side = MAIN_SIDES[kind]
    price_structures = _by_product(trader.iter("TradeTypePriceStructure"), main_side)
    energy: list[EnergyOffer] = []
    fcas = []
    for (trade_type, side), trade in _by_product(trader_period.iter("Trade"), main_side).items():
        service = names.SERVICES.get(trade_type) or one_of(trade, "TradeType", names.SERVICES)
        prices = price_structures.get((trade_type, side), price_structures.get((trade_type, main_side)))
        if prices is None:
            wanted = trade_type if side is main_side else f"{trade_type} and Direction {side}"
            raise BadElement(trade, f"there is no <TradeTypePriceStructure> with TradeType {wanted}")
        if service is Service.ENERGY:
            offer = energy_offer(trade, prices, _energy_side(trader, trade, trade_type, side, main_side))
            if any(other.direction is offer.direction for other in energy):
                raise BadElement(trade, f"a second energy offer for the {offer.direction} side")
            energy.append(offer)
        else:
            mw = numbers(trade, FCAS_TRADE)
            fcas.append(FcasOffer(service, side, numbers(prices, names.BAND_PRICES), mw[:BANDS], *mw[BANDS:]))
    return energy, fcas


def _by_product(elements: Iterable[Element], main_side: Direction) -> dict[tuple[str, Direction], Element]:
    """Elements by trade type and side. Only a bi-directional unit has a choice of side."""
    found: dict[tuple[str, Direction], Element] = {}
    for element in elements:
        trade_type, side = text(element, "TradeType").upper(), main_side
        if main_side is Direction.BIDIRECTIONAL and element.get("Direction"):
            side = one_of(element, "Direction", names.DIRECTIONS)
        if (trade_type, side) in found:
            raise BadElement(element, f"TradeType {trade_type} is already on line {found[trade_type, side].sourceline}")
        found[trade_type, side] = element
    return found


def _energy_side(trader: Element, trade: Element, trade_type: str, stated: Direction, main: Direction) -> Direction:
    side = names.ENERGY_DIRECTIONS.get(trade_type, stated)
    if main is not Direction.BIDIRECTIONAL and names.ENERGY_DIRECTIONS.get(trade_type) is not main:
        raise BadElement(trade, f"a {trader.get('TraderType')} cannot offer {trade_type}")
    if side is Direction.BIDIRECTIONAL:
        raise BadElement(trade, f"{trade_type} needs a Direction of GEN or LOAD")
    return side
