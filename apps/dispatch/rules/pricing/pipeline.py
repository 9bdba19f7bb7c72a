"""The one order in which rules change the engine's prices (NER 3.9.2(e), 3.14.5(c))."""

from decimal import Decimal

from apps.core.frozen import Frozen
from apps.core.products import FCAS, Service
from apps.dispatch.rules.pricing.scaling import Link, cap_senders, floor_receivers
from apps.dispatch.rules.pricing.trails import Prices, Rule, Trails


class Circumstances(Frozen, frozen=True):
    """All that bears on an interval's prices besides its dispatch. By default, nothing does.

    `administered` regions have every price limited, and `administered_fcas` ones all but energy's.
    `scheduled` holds the prices of those `suspended` regions to which the pricing schedule applies.
    """

    price_cap: Decimal = Decimal(0)
    administered_cap: Decimal = Decimal(0)
    links: tuple[Link, ...] = ()
    shedding: tuple[str, ...] = ()
    replaced: dict[str, Prices] = {}
    suspended: tuple[str, ...] = ()
    scheduled: dict[str, Prices] = {}
    administered: tuple[str, ...] = ()
    administered_fcas: tuple[str, ...] = ()
    is_carried_forward: bool = False


def publish(dispatched: Trails, given: Circumstances) -> Trails:
    """Each stage overrides those before it."""
    trails = dispatched
    for stage in (_shed_load, _replace, _suspend, _administer):
        trails = stage(trails, given)
    return trails


def _shed_load(trails: Trails, given: Circumstances) -> Trails:
    """NER 3.9.2(e)(1) and 3.9.5(c). It does not touch a price from the schedule (3.14.5(c)(2))."""
    caps = {region: given.price_cap for region in given.shedding if region not in given.scheduled}
    capped = _set(trails, Rule.LOAD_SHEDDING, {region: {Service.ENERGY: cap} for region, cap in caps.items()})
    return cap_senders(capped, caps, given.links, Rule.SHEDDING_SCALING, exempt=[*caps, *given.scheduled])


def _replace(trails: Trails, given: Circumstances) -> Trails:
    """NER 3.9.2B(e). A price from the schedule is not subject to review (3.14.5(c)(3))."""
    reviewed = {region: prices for region, prices in given.replaced.items() if region not in given.scheduled}
    return _set(trails, Rule.REPLACEMENT, reviewed)


def _suspend(trails: Trails, given: Circumstances) -> Trails:
    """NER 3.14.5(b) and (f). A neighbour's price that was replaced or carried forward is not scaled (3.14.5(g))."""
    scheduled = _set(trails, Rule.SUSPENSION, given.scheduled)
    if given.is_carried_forward:
        return scheduled
    caps = {region: prices[Service.ENERGY] for region, prices in given.scheduled.items()}
    replaced = [region for region, prices in given.replaced.items() if Service.ENERGY in prices]
    return cap_senders(scheduled, caps, given.links, Rule.SUSPENSION_SCALING, exempt=[*caps, *replaced])


def _administer(trails: Trails, given: Circumstances) -> Trails:
    """NER 3.14.2(d1) to (e). It comes last, so it limits replaced and scheduled prices too (3.14.5(c)(1))."""
    cap = given.administered_cap
    caps = {region: cap for region in given.administered if trails[region].energy > cap}
    floors = {region: -cap for region in given.administered if trails[region].energy < -cap}
    limited = dict.fromkeys(given.administered_fcas, FCAS) | dict.fromkeys(given.administered, tuple(Service))
    capped = {
        region: {service: min(trails[region].prices[service], cap) for service in services}
        for region, services in limited.items()
    }
    trails = _set(trails, Rule.ADMINISTERED_CAP, capped)
    trails = _set(trails, Rule.ADMINISTERED_FLOOR, {region: {Service.ENERGY: -cap} for region in floors})
    trails = cap_senders(trails, caps, given.links, Rule.ADMINISTERED_SCALING)
    return floor_receivers(trails, floors, given.links, Rule.ADMINISTERED_SCALING)


def _set(trails: Trails, rule: Rule, prices: dict[str, Prices]) -> Trails:
    return {region: trail.set(rule, prices[region]) if region in prices else trail for region, trail in trails.items()}
