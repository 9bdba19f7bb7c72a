"""Carrying a region's price limit along regulated flows, so that none runs from a dearer region to a cheaper."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.core.products import Service
from apps.dispatch.rules.pricing.trails import Rule, Trails


class Link(Frozen, frozen=True):
    """A net regulated flow. Its average `loss_factor` is the MW sent for each MW received."""

    sender: str
    receiver: str
    loss_factor: Decimal


def cap_senders(
    trails: Trails, caps: Mapping[str, Decimal], links: Sequence[Link], rule: Rule, exempt: Collection[str] = ()
) -> Trails:
    """A region whose energy flows towards a capped one pays at most the cap over the loss factors on the way."""
    scaled, upstream = dict(trails), [Link(link.receiver, link.sender, link.loss_factor) for link in links]
    for region, cap in caps.items():
        for sender, factor in _downstream(upstream, (region,)):
            if sender not in exempt and scaled[sender].energy > cap / factor:
                scaled[sender] = scaled[sender].set(rule, {Service.ENERGY: cap / factor}, region)
    return scaled


def floor_receivers(trails: Trails, floors: Mapping[str, Decimal], links: Sequence[Link], rule: Rule) -> Trails:
    """A region that takes energy from a floored one pays at least the floor times the loss factors on the way."""
    scaled = dict(trails)
    for region, floor in floors.items():
        for receiver, factor in _downstream(links, (region,)):
            if scaled[receiver].energy < floor * factor:
                scaled[receiver] = scaled[receiver].set(rule, {Service.ENERGY: floor * factor}, region)
    return scaled


def _downstream(
    links: Sequence[Link], path: tuple[str, ...], factor: Decimal = Decimal(1)
) -> Iterator[tuple[str, Decimal]]:
    for link in links:
        if link.sender == path[-1] and link.receiver not in path:
            yield link.receiver, factor * link.loss_factor
            yield from _downstream(links, (*path, link.receiver), factor * link.loss_factor)
