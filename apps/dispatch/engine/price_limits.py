"""The market price cap and floor (NER 3.9.2A(c), 3.9.5, 3.9.6A)."""

from collections import defaultdict
from collections.abc import Iterator

from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.interconnectors import exports_mw
from apps.dispatch.engine.limits import TOLERANCE_MW
from apps.dispatch.engine.results import InterconnectorResult

LossFactors = dict[tuple[str, str], float]


def limit_fcas_price(given: DispatchInput, raw_price: float) -> float:
    return min(max(raw_price, 0.0), given.price_cap)


def limit_energy_prices(
    given: DispatchInput, raw_prices: dict[str, float], flows: dict[str, InterconnectorResult]
) -> dict[str, float]:
    """Hold prices between floor and cap, and carry each limit along regulated flows, scaled by losses."""
    cap, floor = given.price_cap, given.price_floor
    prices = {region: min(max(price, floor), cap) for region, price in raw_prices.items()}
    downstream = average_loss_factors(given, flows)
    upstream = {(receiver, sender): factor for (sender, receiver), factor in downstream.items()}
    for region, raw_price in raw_prices.items():
        if raw_price >= cap:
            for sender, factor in _reachable(upstream, (region,)):
                prices[sender] = min(prices[sender], cap / factor)
        elif raw_price <= floor:
            for receiver, factor in _reachable(downstream, (region,)):
                prices[receiver] = max(prices[receiver], floor * factor)
    return prices


def average_loss_factors(given: DispatchInput, flows: dict[str, InterconnectorResult]) -> LossFactors:
    """MW sent per MW received, by sender and receiver. Parallel regulated interconnectors count as one."""
    sent_mw: dict[tuple[str, str], float] = defaultdict(float)
    for each in given.interconnectors:
        if each.market_link is None:
            from_mw, to_mw = exports_mw(each, flows[each.id].flow_mw, flows[each.id].losses_mw)
            sent_mw[each.from_region, each.to_region] += from_mw
            sent_mw[each.to_region, each.from_region] += to_mw
    factors = {}
    for (sender, receiver), mw in sent_mw.items():
        received_mw = -sent_mw[receiver, sender]
        if min(mw, received_mw) > TOLERANCE_MW:
            factors[sender, receiver] = mw / received_mw
    return factors


def _reachable(steps: LossFactors, path: tuple[str, ...], factor: float = 1.0) -> Iterator[tuple[str, float]]:
    """Each region that the path can go on to, with the product of the loss factors on the way."""
    for (start, end), step_factor in steps.items():
        if start == path[-1] and end not in path:
            yield end, factor * step_factor
            yield from _reachable(steps, (*path, end), factor * step_factor)
