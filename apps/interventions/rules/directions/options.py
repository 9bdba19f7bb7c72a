"""The plant that an operator could direct."""

from collections.abc import Iterable, Mapping

from apps.bidding.rules.bids import PeriodBid
from apps.core.frozen import Frozen
from apps.core.products import Direction, Service, UnitKind
from apps.registration.rules.units import RegisteredUnit


class Candidate(Frozen, frozen=True, omit_defaults=False):
    """`spare_mw` is how much more it could supply. Of that, `offered_mw` is bid, and the rest needs a direction.

    A scheduled load supplies by consuming less. `recallable_mw` is its PASA availability.
    """

    duid: str
    participant: str
    fuel: str
    is_load: bool
    target_mw: float
    spare_mw: float
    offered_mw: float
    recallable_mw: float | None
    ramp_mw_per_min: int
    fcas_mw: dict[Service, int]


def candidates(
    units: Iterable[RegisteredUnit],
    bids: Iterable[PeriodBid],
    targets_mw: Mapping[str, float],
    forecasts_mw: Mapping[str, float],
) -> list[Candidate]:
    """Those with most that is not offered come first. `forecasts_mw` limits wind and solar."""
    supply = {bid.duid: bid.periods for bid in bids if bid.service == Service.ENERGY and bid.direction == Direction.GEN}
    found = []
    for unit in units:
        if unit.kind == UnitKind.LINK or not unit.is_dispatched:
            continue
        capability, bid, target_mw = unit.capability, supply.get(unit.duid), targets_mw.get(unit.duid, 0.0)
        most_mw = min(capability.generation_mw, forecasts_mw.get(unit.duid, capability.generation_mw))
        spare_mw = max(most_mw - target_mw, 0.0) if unit.directions(Service.ENERGY) else 0.0
        offered_mw = min(max((bid.max_avail_mw if bid else 0.0) - target_mw, 0.0), spare_mw)
        if is_load := unit.kind == UnitKind.LOAD:
            spare_mw = offered_mw = target_mw
        found.append(
            Candidate(
                duid=unit.duid,
                participant=unit.participant,
                fuel=unit.fuel.value,
                is_load=is_load,
                target_mw=target_mw,
                spare_mw=spare_mw,
                offered_mw=offered_mw,
                recallable_mw=bid.pasa_avail_mw if bid else None,
                ramp_mw_per_min=capability.max_ramp_mw_per_min,
                fcas_mw=capability.fcas_mw,
            )
        )
    return sorted(found, key=lambda each: (each.offered_mw - each.spare_mw, -each.spare_mw, each.duid))
