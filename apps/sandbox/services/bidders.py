"""Submits the automatic bidders' bids, through the same service as everyone else's."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date, datetime, timedelta

from msgspec.structs import replace

from apps.bidding import services as bidding
from apps.bidding.models import Bid, Method
from apps.bidding.rules.bids import BidDraft, Explanation
from apps.bidding.rules.ranges import from_period
from apps.bidding.selectors import bids_in_force
from apps.core import market_settings, market_time
from apps.core.market_time import INTERVAL
from apps.forecasting.rules.telemetry import Quantity, Source
from apps.forecasting.selectors import telemetry_at
from apps.registration.rules.units import RegisteredUnit
from apps.registration.selectors import units_at
from apps.registration.suspensions import suspended_units
from apps.sandbox import selectors
from apps.sandbox.models import Demo
from apps.sandbox.rules import bidder, fleet
from apps.sandbox.rules.fleet import Plant
from apps.sandbox.rules.scenarios.world import World
from apps.sandbox.scenarios.selectors import conditions_at

BidsHeld = dict[tuple[str, str, str], Bid]


def feed(interval_end: datetime) -> None:
    """Lets each bidder act as the interval starts. After a jump of the clock, all of them catch up."""
    demo = Demo.objects.select_for_update().first()
    if demo is None or demo.bid_to_at == interval_end:
        return
    at = interval_end - INTERVAL
    today, period = market_time.trading_date_of(interval_end), market_time.period_of(interval_end)
    jumped = demo.bid_to_at != at
    plants, world = fleet.plants().values(), conditions_at(at)
    with_news = [
        plant
        for plant in plants
        if jumped
        or bidder.has_news(demo.seed, plant, today, period)
        or world.bearing_on(plant, at) != world.bearing_on(plant, at - INTERVAL)
    ]
    if with_news:
        _rebid(demo.seed, world, interval_end, _left_to_bidders(with_news, at))
    if period == bidder.DAY_AHEAD_PERIOD or (jumped and period > bidder.DAY_AHEAD_PERIOD):
        # A bid lodged for tomorrow would replace whatever a trader rebids later today.
        staffed = selectors.participants_with_traders()
        tomorrow = today + timedelta(days=1)
        lasting = _left_to_bidders(plants, market_time.trading_day_start(tomorrow))
        unstaffed = [plant for plant in lasting if plant.participant not in staffed]
        bid_ahead(demo.seed, tomorrow, unstaffed, at=at)
    Demo.objects.update(bid_to_at=interval_end)


def bid_ahead(seed: int, trading_date: date, plants: Iterable[Plant], *, at: datetime) -> None:
    """Bids for a day that has not begun, unless its gate has closed. Unchanged bids are left to roll over."""
    if at >= market_time.gate_closure(trading_date):
        return
    day_start = market_time.trading_day_start(trading_date)
    units, limits = units_at(day_start), market_settings.price_limits(day_start)
    held = _bids_held(trading_date, units)
    drafts = []
    for plant in plants:
        plan = bidder.view_of(seed, plant, trading_date, period=0).plan
        for draft in bidder.drafts(seed, plant, units[plant.duid], trading_date, plan, limits):
            bid = held.get((draft.duid, draft.service, draft.direction))
            if bid is None or (bid.prices, bid.period_ranges) != (draft.prices, draft.ranges):
                drafts.append(draft)
    _submit(drafts, units, at)


def _rebid(seed: int, world: World, interval_end: datetime, plants: list[Plant]) -> None:
    """Moves MW in the periods still to come, wherever a bidder now wants something else."""
    at = interval_end - INTERVAL
    today, period = market_time.trading_date_of(interval_end), market_time.period_of(interval_end)
    units, limits, telemetry = units_at(at), market_settings.price_limits(at), telemetry_at(at)
    held = _bids_held(today, [plant.duid for plant in plants])
    rebids = []
    for plant in plants:
        stored_mwh = telemetry.last(Source.UNIT, plant.duid, Quantity.STORED_MWH)
        view = world.view(plant, bidder.view_of(seed, plant, today, period, stored_mwh), at)
        explanation = Explanation(view.reason, event_at=at)
        for draft in bidder.drafts(seed, plant, units[plant.duid], today, view.plan, limits):
            bid = held[draft.duid, draft.service, draft.direction]
            ranges = from_period(period, bid.period_ranges, draft.ranges)
            if ranges != bid.period_ranges:
                rebids.append(replace(draft, prices=bid.prices, ranges=ranges, explanation=explanation))
    _submit(rebids, units, at)


def _left_to_bidders(plants: Iterable[Plant], at: datetime) -> list[Plant]:
    free = {plant.duid for plant in selectors.plants_as_built(units_at(at))} - selectors.units_bid_by_people()
    return [plant for plant in plants if plant.duid in free]


def _bids_held(trading_date: date, duids: Collection[str]) -> BidsHeld:
    bids = bids_in_force(trading_date, duids=duids)
    return {(bid.series.unit_id, bid.series.service, bid.series.direction): bid for bid in bids}


def _submit(drafts: list[BidDraft], units: dict[str, RegisteredUnit], at: datetime) -> None:
    by_participant, suspended = defaultdict(list), suspended_units(at) if drafts else ()
    for draft in drafts:
        if draft.duid not in suspended:
            by_participant[units[draft.duid].participant].append(draft)
    for participant_id, own in by_participant.items():
        bidding.submit(participant_id, own, method=Method.AUTOMATIC, at=at, by=None)
