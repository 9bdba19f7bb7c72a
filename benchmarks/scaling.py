"""Makes a larger market out of a real one."""

from msgspec.structs import replace

from apps.dispatch.engine.inputs import DispatchInput, GenericConstraint, UnitInput


def enlarged(given: DispatchInput, times: int) -> DispatchInput:
    """Every unit and constraint `times` over, in the same regions and with demand to match.

    Each copy's constraints act on that copy's units and on the shared interconnectors and regional totals.
    Each copy bids a cent above the last, so that copies compete, and do not all tie.
    """
    return replace(
        given,
        regions=tuple(replace(region, demand_mw=region.demand_mw * times) for region in given.regions),
        units=tuple(_unit(unit, copy) for copy in range(times) for unit in given.units),
        constraints=tuple(_constraint(each, copy) for copy in range(times) for each in given.constraints),
    )


def _unit(unit: UnitInput, copy: int) -> UnitInput:
    def dearer(prices: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(price + copy / 100 for price in prices)

    return replace(
        unit,
        duid=f"{unit.duid}/{copy}",
        energy=tuple(replace(offer, prices=dearer(offer.prices)) for offer in unit.energy),
        fcas=tuple(replace(offer, prices=dearer(offer.prices)) for offer in unit.fcas),
    )


def _constraint(constraint: GenericConstraint, copy: int) -> GenericConstraint:
    terms = tuple(replace(term, subject=f"{term.subject}/{copy}") for term in constraint.unit_terms)
    return replace(constraint, id=f"{constraint.id}/{copy}", unit_terms=terms)
