"""Price bands, and the targets that they add up to (NER 3.8.6, 3.8.7, 3.8.7A)."""

from itertools import compress
from math import inf
from typing import NamedTuple

from msgspec import Struct

from apps.core.products import Direction
from apps.dispatch.engine.inputs import EnergyOffer, FcasOffer
from apps.dispatch.engine.limits import Label, Variable
from apps.dispatch.engine.model import Model


class Band(Struct, frozen=True, gc=False):
    variable: Variable
    price: float
    size_mw: float


class Stack(NamedTuple):
    """An energy offer in the model. `target` is the MW taken from its bands, never negative."""

    offer: EnergyOffer
    target: Variable
    bands: list[Band]


def add_energy_stack(model: Model, label: Label, offer: EnergyOffer, hard_max_mw: float | None = None) -> Stack:
    """Bands and their total. `label` names the penalty for going beyond the bands, and the side."""
    bands = _add_bands(model, label, offer, -1.0 if label.direction is Direction.LOAD else 1.0)
    target = model.variable(Label("target", label.subject, direction=label.direction), high=hard_max_mw)
    beyond_bands = model.violation(label, model.penalty(label.kind))
    model.define(label, target, [(beyond_bands, 1.0)] + [(band.variable, 1.0) for band in bands])
    model.expect(target, 0.0, sum(band.size_mw for band in bands))
    return Stack(offer, target, bands)


def cheapest_price(offer: FcasOffer) -> float:
    """The price of the cheapest band that is not empty."""
    return min(compress(offer.prices, [mw > 0 for mw in offer.band_mw]))


def add_fcas_target(model: Model, duid: str, offer: FcasOffer, dearest: float) -> Variable:
    """The MW enabled from an FCAS offer's bands, up to the `dearest` price. A lone band serves as its own total."""
    label = Label("target", duid, offer.service, offer.direction)
    bands = _add_bands(model, label, offer, 1.0, dearest)
    if len(bands) == 1:
        target = bands[0].variable
    else:
        target = model.variable(label)
        model.define(label, target, [(band.variable, 1.0) for band in bands])
    model.expect(target, 0.0, sum(band.size_mw for band in bands))
    return target


def _add_bands(
    model: Model, owner: Label, offer: EnergyOffer | FcasOffer, sign: float, dearest: float = inf
) -> list[Band]:
    """A column for each band that is not empty. Consumption has a value, so its cost is negative."""
    bands = []
    for number, (price, size_mw) in enumerate(zip(offer.prices, offer.band_mw, strict=True), start=1):
        if size_mw > 0 and not price > dearest:
            label = Label("band", owner.subject, owner.service, owner.direction, number)
            bands.append(Band(model.variable(label, high=size_mw, cost=sign * price), price, size_mw))
    return bands
