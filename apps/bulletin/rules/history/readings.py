"""What one interval adds to a tally. Prices come and go as scaled integers."""

from collections.abc import Mapping, Sequence
from math import inf

from apps.bulletin.rules.history.tallies import PRICE_SCALE, Tally, Values, merged, single
from apps.network.rules.losses import LossEquation

WHOLE_MARKET = "NEM"
AT_LIMIT_MW = 0.5
REGION_MEASURES = ("demand_mw", "generation_mw", "load_mw", "available_generation_mw", "net_export_mw")

# Each band's name, its heading, and the price below which it lies.
PRICE_BANDS = (
    ("intervals_below_0", "Below $0", 0),
    ("intervals_0_to_50", "$0 to $50", 50),
    ("intervals_50_to_100", "$50 to $100", 100),
    ("intervals_100_to_300", "$100 to $300", 300),
    ("intervals_300_to_5000", "$300 to $5,000", 5000),
    ("intervals_from_5000", "$5,000 or more", inf),
)


def region(price: int, totals_mw: Sequence[float], fuel_mw: Mapping[str, float]) -> Tally:
    """`totals_mw` are in the order of `REGION_MEASURES`."""
    values: Values = dict(zip(REGION_MEASURES, totals_mw, strict=True))
    band = next(name for name, _, below in PRICE_BANDS if price < below * PRICE_SCALE)
    values |= {"price": price, "price_by_demand": round(price * values["demand_mw"]), band: 1}
    values.update(fuel_mw)
    return single(values, "price", "demand_mw")


def whole_market(regions: Sequence[Tally]) -> Tally:
    """One interval's regions together, so that the peak is a coincident one. It has no price of its own."""
    unpriced = {"price", *(name for name, _, _ in PRICE_BANDS)}
    sums = merged(regions).sums
    return single({measure: value for measure, value in sums.items() if measure not in unpriced}, "demand_mw")


def non_scheduled(demand_mw: float, actual_mw: float | None, allowance_mw: float | None) -> Tally:
    """NER 3.13.4(u), (x). Each figure counts only the intervals in which it is known."""
    values: Values = {"demand_mw": demand_mw}
    if actual_mw is not None:
        values |= {"measured": 1, "actual_mw": actual_mw}
    if allowance_mw is not None:
        values |= {"allowed": 1, "allowance_mw": allowance_mw}
    return single(values)


def loss_factor(equation: LossEquation, flow_mw: float, demand_mw: Mapping[str, float]) -> float:
    """The inter-regional loss factor at a flow (NER 3.6.1(b))."""
    from_demand = sum(factor * demand_mw.get(name, 0.0) for name, factor in equation.demand_factors.items())
    return equation.constant + equation.flow_factor * flow_mw + from_demand


def flow(flow_mw: float, losses_mw: float, min_mw: float, max_mw: float, factor: float | None) -> Tally:
    values: Values = {
        "flow_mw": flow_mw,
        "forward_mw": max(flow_mw, 0),
        "reverse_mw": max(-flow_mw, 0),
        "losses_mw": losses_mw,
        "min_mw": min_mw,
        "max_mw": max_mw,
        "at_limit": int(min(max_mw - flow_mw, flow_mw - min_mw) < AT_LIMIT_MW),
    }
    if factor is not None:
        values |= {"rated": 1, "loss_factor": factor}
    return single(values, "flow_mw")


def output(units: Sequence[tuple[str, float, int]]) -> Tally:
    """From each unit's fuel, measured MW (negative if it consumes) and regional price. With none, nothing counts."""
    if not units:
        return Tally(0, {})
    values: Values = {"output_mw": 0, "produced_mw": 0, "consumed_mw": 0, "price_by_output": 0}
    for fuel, mw, price in units:
        values["output_mw"] += mw
        values[fuel] = values.get(fuel, 0) + mw
        if mw > 0:
            values["produced_mw"] += mw
            values["price_by_output"] += round(price * mw)
        else:
            values["consumed_mw"] -= mw
    return single(values, "output_mw")


def targets(target_mw: float, available_mw: float, is_capped: bool, fcas_mw: Mapping[str, float]) -> Tally:
    return single({"target_mw": target_mw, "available_mw": available_mw, "capped": int(is_capped), **fcas_mw})


def cost_measure(service: str) -> str:
    return f"{service}_cost"


def enablement(fcas_mw: Mapping[str, float], prices: Mapping[str, int]) -> Tally:
    """A region's enabled MW, and their cost by the hour at its prices (NER 3.15.6A(a))."""
    costs = {cost_measure(service): round(mw * prices[service]) for service, mw in fcas_mw.items()}
    return single({**fcas_mw, **costs})
