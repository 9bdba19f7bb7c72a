"""Flows between regions: regulated interconnectors, and market network services (NER 3.8.6A)."""

from typing import NamedTuple

from apps.dispatch.engine.inputs import EnergyOffer, InterconnectorInput, LinkEnd, MarketLink, Sense
from apps.dispatch.engine.limits import Label, Pairs, Variable
from apps.dispatch.engine.losses import SegmentChoice
from apps.dispatch.engine.model import Model
from apps.dispatch.engine.offers import add_energy_stack

FLOW_LIMIT = "interconnector"


class Interconnector(NamedTuple):
    """An interconnector in the model. `exports` is what it takes out of each of its two regions."""

    given: InterconnectorInput
    flow: Variable
    choice: SegmentChoice
    exports: dict[str, Pairs]


def add_interconnector(model: Model, given: InterconnectorInput, minutes: float) -> Interconnector:
    choice = SegmentChoice(model, given)
    flow = _add_total(model, Label("flow", given.id), choice.flow)
    add_flow_limits(model, given, flow, choice)
    if given.market_link is None:
        losses = _add_total(model, Label("losses", given.id), choice.losses)
        share = given.losses.from_region_share
        exports = {
            given.from_region: [(flow, 1.0), (losses, share)],
            given.to_region: [(flow, -1.0), (losses, 1 - share)],
        }
    else:
        exports = _add_market_link(model, given, given.market_link, choice, minutes)
    return Interconnector(given, flow, choice, exports)


def add_flow_limits(model: Model, given: InterconnectorInput, flow: Variable, choice: SegmentChoice) -> None:
    """Points past a limit pay for it even when the average flow does not, which spares the search many branches."""
    label, points_mw = Label(FLOW_LIMIT, given.id), choice.segments.flows_mw
    model.expect(flow, points_mw[0], points_mw[-1])
    for limit_mw, way in ((given.max_mw, 1.0), (given.min_mw, -1.0)):
        if limit_mw in points_mw:
            model.limit(label, choice.beyond(limit_mw, way), Sense.AT_MOST, 0.0)
        else:
            model.limit(label, [(flow, way)], Sense.AT_MOST, way * limit_mw)
    model.expect(flow, *sorted((given.min_mw, given.max_mw)))


def exports_mw(given: InterconnectorInput, flow_mw: float, losses_mw: float) -> tuple[float, float]:
    """The MW that a flow and its losses take out of the from-region and the to-region."""
    link = given.market_link
    if link is None:
        share = given.losses.from_region_share
        return flow_mw + share * losses_mw, -flow_mw + (1 - share) * losses_mw
    sender, receiver = (link.from_end, link.to_end) if flow_mw >= 0 else (link.to_end, link.from_end)
    sent_mw = (abs(flow_mw) + losses_mw) * sender.export_loss_factor
    received_mw = abs(flow_mw) * receiver.import_loss_factor
    return (sent_mw, -received_mw) if flow_mw >= 0 else (-received_mw, sent_mw)


def _add_market_link(
    model: Model, given: InterconnectorInput, link: MarketLink, choice: SegmentChoice, minutes: float
) -> dict[str, Pairs]:
    """Each direction is an offer to deliver into one region. The sending end bears the losses."""
    ends: dict[str, LinkEnd] = {given.from_region: link.from_end, given.to_region: link.to_end}
    exports: dict[str, Pairs] = {region: [] for region in ends}
    zero = choice.segments.zero
    for sender, receiver, sign, points in (
        (given.from_region, given.to_region, 1.0, slice(zero, None)),
        (given.to_region, given.from_region, -1.0, slice(zero)),
    ):
        subject = f"{given.id} into {receiver}"
        delivered = _add_delivery(model, subject, ends[receiver].offer, sign * given.initial_mw, minutes)
        model.row(Label("flow", subject), [(delivered, -sign), *choice.flow[points]])
        losses = _add_total(model, Label("losses", subject), choice.losses[points])
        export_factor = ends[sender].export_loss_factor
        exports[sender] += [(delivered, export_factor), (losses, export_factor)]
        exports[receiver].append((delivered, -ends[receiver].import_loss_factor))
    return exports


def _add_delivery(model: Model, subject: str, offer: EnergyOffer | None, initial_mw: float, minutes: float) -> Variable:
    """The MW sent in one direction. `initial_mw` is negative if the link starts out flowing the other way."""
    if offer is None:
        return model.variable(Label("target", subject), high=0.0)
    target = add_energy_stack(model, Label("link_offer", subject), offer).target
    model.bound(Label("link_availability", subject), target, Sense.AT_MOST, max(offer.max_avail_mw, 0.0))
    ramp = Label("link_ramp", subject)
    model.bound(ramp, target, Sense.AT_MOST, max(initial_mw + offer.ramp_up_mw_per_min * minutes, 0.0))
    model.bound(ramp, target, Sense.AT_LEAST, initial_mw - offer.ramp_down_mw_per_min * minutes)
    if offer.fixed_load_mw is not None:
        model.bound(Label("fixed_load", subject), target, Sense.EQUAL, offer.fixed_load_mw)
    return target


def _add_total(model: Model, label: Label, pairs: Pairs) -> Variable:
    total = model.variable(label, low=None)
    model.define(label, total, pairs)
    return total
