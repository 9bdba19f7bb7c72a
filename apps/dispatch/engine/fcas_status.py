"""Units that an enablement limit kept from a use that was in merit (NER 3.8.21(m))."""

from apps.core.products import Service
from apps.dispatch.engine.limits import NOTICEABLE_MW
from apps.dispatch.engine.offers import cheapest_price
from apps.dispatch.engine.results import FcasStatus
from apps.dispatch.engine.solver import ZERO_PRICE, Solution
from apps.dispatch.engine.units import Unit, side_sign


def fcas_status(
    unit: Unit, solution: Solution, prices: dict[Service, float], local_price: float
) -> dict[Service, FcasStatus]:
    """Stranded if a band would have been bought at these prices; trapped if the energy bids ask to pass the limit."""
    status = {}
    for offer in unit.stranded:
        if offer.service not in unit.fcas and cheapest_price(offer) <= prices[offer.service]:
            status[offer.service] = FcasStatus.STRANDED
    for each in unit.enablements:
        energy_mw = solution.total(each.energy)
        at_top, at_bottom = energy_mw >= each.max_mw - NOTICEABLE_MW, energy_mw <= each.min_mw + NOTICEABLE_MW
        if (at_top and _would_move(unit, solution, local_price, 1.0)) or (
            at_bottom and _would_move(unit, solution, local_price, -1.0)
        ):
            status[each.service] = FcasStatus.TRAPPED
    return status


def _would_move(unit: Unit, solution: Solution, local_price: float, way: float) -> bool:
    """Whether the unit's bands would gain from a higher target (`way` is 1) or a lower one (-1)."""
    for side, stack in unit.sides.items():
        needs_more = (side is unit.main_side) == (way > 0)
        if needs_more and solution.value(stack.target) >= unit.available_mw(side) - NOTICEABLE_MW:
            continue
        for band in stack.bands:
            margin = side_sign(side) * (local_price - band.price)
            taken_mw = solution.value(band.variable)
            gain, room_mw = (margin, band.size_mw - taken_mw) if needs_more else (-margin, taken_mw)
            if gain > ZERO_PRICE and room_mw > NOTICEABLE_MW:
                return True
    return False
