"""Offers as a stack of bands in price order."""

from collections.abc import Iterable, Iterator

from apps.core.frozen import Frozen
from apps.core.products import Direction, Service, UnitKind
from apps.dispatch.engine.inputs import EnergyOffer, FcasOffer, UnitInput
from apps.dispatch.engine.results import DispatchResult


class Block(Frozen, frozen=True, omit_defaults=False):
    """The part of a band that lies within its unit's availability, and how much of the band was dispatched."""

    duid: str
    direction: Direction
    band: int
    price: float
    mw: float
    dispatched_mw: float


def bid_stack(units: Iterable[UnitInput], service: Service, result: DispatchResult) -> list[Block]:
    blocks: list[Block] = []
    for unit in units:
        target_mw = result.units[unit.duid].targets_mw.get(service, 0.0)
        blocks += (
            _energy_blocks(unit, target_mw) if service == Service.ENERGY else _fcas_blocks(unit, service, target_mw)
        )
    return sorted(blocks, key=lambda block: (block.price, block.duid))


def _energy_blocks(unit: UnitInput, target_mw: float) -> Iterator[Block]:
    for offer in unit.energy:
        is_load = offer.direction == Direction.LOAD
        side_mw = -target_mw if is_load and unit.kind == UnitKind.BIDIRECTIONAL else target_mw
        available_mw = offer.max_avail_mw if unit.forecast_mw is None else min(offer.max_avail_mw, unit.forecast_mw)
        bands = reversed(_bands(offer)) if is_load else _bands(offer)  # a load takes its dearest band first
        yield from _fill(unit.duid, offer.direction, bands, available_mw, max(side_mw, 0.0))


def _fcas_blocks(unit: UnitInput, service: Service, target_mw: float) -> Iterator[Block]:
    for offer in unit.fcas:
        if offer.service == service:
            blocks = list(_fill(unit.duid, offer.direction, _bands(offer), offer.max_avail_mw, target_mw))
            target_mw -= sum(block.dispatched_mw for block in blocks)
            yield from blocks


def _bands(offer: EnergyOffer | FcasOffer) -> list[tuple[int, float, float]]:
    return [(number, *band) for number, band in enumerate(zip(offer.prices, offer.band_mw, strict=True), start=1)]


def _fill(
    duid: str, direction: Direction, bands: Iterable[tuple[int, float, float]], available_mw: float, target_mw: float
) -> Iterator[Block]:
    below_mw = 0.0
    for number, price, band_mw in bands:
        mw = min(band_mw, max(available_mw, target_mw) - below_mw)
        if mw > 0:
            yield Block(duid, direction, number, price, round(mw, 3), round(min(max(target_mw - below_mw, 0.0), mw), 3))
        below_mw += band_mw
