"""Reads interconnectors, and works out each region's demand."""

from apps.core.products import Direction, UnitKind
from apps.dispatch.engine.inputs import (
    InterconnectorInput,
    LinkEnd,
    LossCurve,
    MarketLink,
    RegionInput,
    UnitInput,
)
from apps.dispatch.engine.interconnectors import exports_mw
from apps.dispatch.engine.losses import Segments
from apps.dispatch.nemde.elements import (
    BadElement,
    Element,
    InitialConditions,
    by_key,
    child,
    flag,
    matching,
    number,
    one_of,
    optional_number,
    text,
)
from apps.dispatch.nemde.offers import energy_offer
from apps.dispatch.nemde.traders import demand_response_ids


def read_interconnectors(
    inputs: Element, period: Element, regions: dict[str, Element], what_if: bool
) -> tuple[InterconnectorInput, ...]:
    standing = by_key(inputs.iterfind("InterconnectorCollection/Interconnector"), "InterconnectorID")
    periods = by_key(period.iterfind("InterconnectorPeriodCollection/InterconnectorPeriod"), "InterconnectorID")
    return tuple(
        _interconnector(matching(each, "InterconnectorID", standing, "Interconnector"), each, regions, what_if)
        for each in periods.values()
    )


def read_regions(
    period: Element,
    regions: dict[str, Element],
    units: tuple[UnitInput, ...],
    interconnectors: tuple[InterconnectorInput, ...],
) -> tuple[RegionInput, ...]:
    """Measured demand has scheduled loads, losses and demand response in it, which dispatch decides afresh.

    It leaves out the charging of bi-directional units.
    """
    periods = by_key(period.iterfind("RegionPeriodCollection/RegionPeriod"), "RegionID")
    demand_mw = {}
    for name, region in regions.items():
        conditions = InitialConditions(region)
        change_mw = number(matching(region, "RegionID", periods, "RegionPeriod"), "DF")
        demand_mw[name] = conditions.required("InitialDemand") + conditions.required("ADE") + change_mw
    for load in scheduled_loads(units):
        demand_mw[load.region] -= load.initial_mw
    responding = demand_response_ids(period)
    for unit in units:
        if unit.duid in responding:
            demand_mw[unit.region] += unit.initial_mw
    for each in interconnectors:
        losses_mw = Segments(each.losses, each.initial_mw).losses_at_mw(each.initial_mw)
        from_mw, to_mw = exports_mw(each, each.initial_mw, losses_mw)
        demand_mw[each.from_region] -= from_mw - each.initial_mw
        demand_mw[each.to_region] -= to_mw + each.initial_mw
    return tuple(RegionInput(name, mw) for name, mw in demand_mw.items())


def scheduled_loads(units: tuple[UnitInput, ...]) -> list[UnitInput]:
    """The loads that bid for energy, rather than for FCAS alone."""
    return [unit for unit in units if unit.kind is UnitKind.LOAD and unit.energy]


def _interconnector(
    standing: Element, period: Element, regions: dict[str, Element], what_if: bool
) -> InterconnectorInput:
    """The file gives lower limits as positive numbers that mean reverse flow."""
    if one_of(period, "FromRegion", regions) is one_of(period, "ToRegion", regions):
        raise BadElement(period, "FromRegion and ToRegion are the same")
    link = None
    if flag(period, "MNSP"):
        link = MarketLink(_link_end(standing, period, "FromRegion"), _link_end(standing, period, "ToRegion"))
    return InterconnectorInput(
        id=text(period, "InterconnectorID"),
        from_region=text(period, "FromRegion"),
        to_region=text(period, "ToRegion"),
        initial_mw=InitialConditions(standing, what_if).required("InitialMW"),
        min_mw=-number(period, "LowerLimit"),
        max_mw=number(period, "UpperLimit"),
        losses=_loss_curve(child(standing, "LossModelCollection/LossModel")),
        market_link=link,
    )


def _loss_curve(loss_model: Element) -> LossCurve:
    child(loss_model, "SegmentCollection/Segment")
    points_mw = [-number(loss_model, "LossLowerLimit")]
    slopes = []
    for segment in loss_model.iter("Segment"):
        limit_mw = number(segment, "Limit")
        if limit_mw < points_mw[-1]:
            raise BadElement(segment, f"Limit {limit_mw:g} is below the one before it, {points_mw[-1]:g}")
        points_mw.append(limit_mw)
        slopes.append(number(segment, "Factor"))
    return LossCurve(tuple(points_mw), tuple(slopes), number(loss_model, "LossShare"))


def _link_end(standing: Element, period: Element, end: str) -> LinkEnd:
    """An offer is named for the region that it delivers into. Older files have one loss factor per end."""
    trade = by_key(period.iter("MNSPOffer"), "RegionID").get(text(period, end))
    offer = None
    if trade is not None:
        structures = by_key(standing.iter("MNSPRegionPriceStructure"), "RegionID")
        prices = matching(trade, "RegionID", structures, "MNSPRegionPriceStructure")
        offer = energy_offer(trade, prices, Direction.GEN)
    either_way = optional_number(period, f"{end}LF", 1.0)
    return LinkEnd(
        offer,
        import_loss_factor=optional_number(period, f"{end}LFImport", either_way),
        export_loss_factor=optional_number(period, f"{end}LFExport", either_way),
    )
