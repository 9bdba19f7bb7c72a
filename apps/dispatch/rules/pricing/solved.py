"""What the engine did to the solver's prices, as the first steps of their trails."""

from decimal import Decimal

from apps.core.products import Service
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.price_limits import average_loss_factors
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.rules.pricing.scaling import Link
from apps.dispatch.rules.pricing.trails import Prices, Rule, Trail, Trails


def dollars(price: float) -> Decimal:
    return Decimal(f"{price:z.5f}")


def trails_of(given: DispatchInput, result: DispatchResult) -> Trails:
    return {region: _trail(given, result, region) for region in result.regions}


def links_of(given: DispatchInput, result: DispatchResult) -> tuple[Link, ...]:
    """The regulated flows of the run that set the prices."""
    if given.pricing_case and result.pricing_run:
        given, result = given.pricing_case, result.pricing_run
    factors = average_loss_factors(given, result.interconnectors)
    return tuple(Link(sender, receiver, Decimal(f"{factor:.10f}")) for (sender, receiver), factor in factors.items())


def _trail(given: DispatchInput, result: DispatchResult, region: str) -> Trail:
    trail, final = Trail(_exact(result.regions[region].raw_prices)), _exact(result.regions[region].prices)
    if trail.prices == final and not result.pricing_run:
        return trail
    if result.pricing_run:
        trail = trail.set(Rule.INTERVENTION, _exact(result.pricing_run.regions[region].raw_prices))
    if result.relaxed_constraints:
        return trail.set(Rule.RERUN, final)
    cap, floor = dollars(given.price_cap), dollars(given.price_floor)
    floors = dict.fromkeys(Service, Decimal(0)) | {Service.ENERGY: floor}
    trail = trail.set(Rule.CAP, {service: min(price, cap) for service, price in trail.prices.items()})
    trail = trail.set(Rule.FLOOR, {service: max(price, floors[service]) for service, price in trail.prices.items()})
    return trail.set(Rule.LIMIT_SCALING, final)


def _exact(prices: dict[Service, float]) -> Prices:
    return {service: dollars(prices[service]) for service in Service}
