"""Reserve Capacity Obligations (4.12.1) and the Net STEM Shortfall (4.26.2) of one participant, in MW.

Energy is turned into a sent out quantity at a loss factor of one (4.26.2A); obligations are scaled instead (4.26.2B).
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.wem.rules.results import Position
from apps.wem.rules.standing import ZERO, Facility, Kind
from apps.wem.rules.stem.capability import GENERATORS

ONE = Decimal(1)


class Out(Frozen, frozen=True):
    """A facility's outages in one interval. "Before" is as known when the STEM window opened."""

    planned_before: Decimal = ZERO
    consequential_before: Decimal = ZERO
    forced_before: Decimal = ZERO
    forced: Decimal = ZERO
    refund_payable: Decimal = ZERO


class Holding(Frozen, frozen=True):
    """The terms that come from a participant's facilities and their outages."""

    rcoq: Decimal
    interruptible: Decimal
    programmes: Decimal
    demand_side_credits: Decimal
    bsfo: Decimal
    rtfo: Decimal
    rtnrepo: Decimal


class Shortfall(Frozen, frozen=True):
    """Every term, by its name in the rules. `required` and `provided` are the two sides of 4.12.1(a)."""

    rcoq_mw: Decimal
    interruptible_mw: Decimal
    contracted_mw: Decimal
    offered_mw: Decimal
    ancillary_mw: Decimal
    returned_mw: Decimal
    capa_mw: Decimal
    a_mw: Decimal
    bsfo_mw: Decimal
    rtfo_mw: Decimal
    rtnrepo_mw: Decimal
    rcdf_mw: Decimal
    shortfall_mw: Decimal
    required_mw: Decimal
    provided_mw: Decimal
    is_suspended: bool

    @property
    def meets_obligation(self) -> bool:
        return self.is_suspended or self.provided_mw >= self.required_mw


AVAILABLE = Out()


def factor(facility: Facility) -> Decimal:
    """4.26.2B."""
    return min(ONE, facility.loss_factor) if facility.kind in GENERATORS else ONE


def holds_generation_credits(facilities: Sequence[Facility]) -> bool:
    return any(each.kind in GENERATORS and each.capacity_credits_mw for each in facilities)


def holding(facilities: Sequence[Facility], outages: Mapping[str, Out]) -> Holding:
    """An approved outage known before the auction lowers a facility's obligation (4.12.6)."""
    rcoq = interruptible = programmes = credits = bsfo = rtfo = rtnrepo = ZERO
    for facility in facilities:
        out = outages.get(facility.code, AVAILABLE)
        obligation = max(ZERO, facility.obligation_mw - out.planned_before - out.consequential_before)
        if facility.kind in (Kind.INTERRUPTIBLE_LOAD, Kind.DEMAND_SIDE_PROGRAMME):
            credits += facility.capacity_credits_mw
        if facility.kind == Kind.DEMAND_SIDE_PROGRAMME:
            programmes += obligation
            continue
        rcoq += factor(facility) * obligation
        bsfo += min(obligation, out.forced_before)
        rtfo += min(obligation, out.forced)
        if facility.kind == Kind.INTERRUPTIBLE_LOAD:
            interruptible += obligation
        if facility.kind == Kind.SCHEDULED_GENERATOR:
            rtnrepo += max(ZERO, out.refund_payable - out.planned_before)
    return Holding(rcoq, interruptible, programmes, credits, bsfo, rtfo, rtnrepo)


def shortfall(
    held: Holding, position: Position, ancillary_mwh: Decimal, *, is_suspended: bool, generates: bool = True
) -> Shortfall:
    """Only a participant that `generates`, with credits for it, can have a Net STEM Shortfall."""
    contracted = 2 * position.net_contract_mwh
    offered = 2 * (position.unscheduled_offers_mwh + position.scheduled_bids_mwh)
    ancillary = 2 * ancillary_mwh
    returned = max(ZERO, held.bsfo - held.rtfo)
    capa = held.rcoq if is_suspended else held.interruptible + contracted + offered + ancillary + returned
    available = min(held.rcoq, capa)
    rcdf = held.rtfo + held.rtnrepo
    return Shortfall(
        rcoq_mw=held.rcoq,
        interruptible_mw=held.interruptible,
        contracted_mw=contracted,
        offered_mw=offered,
        ancillary_mw=ancillary,
        returned_mw=returned,
        capa_mw=capa,
        a_mw=available,
        bsfo_mw=held.bsfo,
        rtfo_mw=held.rtfo,
        rtnrepo_mw=held.rtnrepo,
        rcdf_mw=rcdf,
        shortfall_mw=max(rcdf, held.rcoq - available) - rcdf if generates else ZERO,
        required_mw=held.rcoq + held.programmes - ancillary,
        provided_mw=held.demand_side_credits + contracted + offered + returned,
        is_suspended=is_suspended,
    )
