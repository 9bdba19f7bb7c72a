"""Works out a service's day from the stored versions of its bids."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from itertools import pairwise

import numpy as np
from django.db.models import Q
from msgspec.structs import replace

from apps.bidding import selectors as bidding
from apps.bidding.models import Bid
from apps.bidding.rules.bids import referred_price
from apps.bulletin.bids.selectors import rebids
from apps.bulletin.rules.bids import stacks
from apps.bulletin.rules.bids.records import FinalBid, ServiceDay
from apps.core import market_settings, market_time
from apps.core.market_time import PERIODS_PER_DAY
from apps.core.models import Setting
from apps.core.products import BANDS, Direction, PriceLimits, Service, UnitKind
from apps.network.models import LossFactor
from apps.registration import selectors as registration
from apps.registration.models import UnitRegistration
from apps.registration.rules.units import RegisteredUnit

Entry = tuple[FinalBid, stacks.Grid]


def service_day(day: date, service: Service) -> tuple[ServiceDay, stacks.Grid]:
    """The bids in force, and their available MW. A bid is listed again if its referred prices change in the day."""
    if not Bid.objects.filter(series__service=service, trading_date__lte=day).exists():
        return ServiceDay([], [], []), np.zeros((0, PERIODS_PER_DAY, BANDS), np.float32)
    entries: dict[FinalBid, Entry] = {}
    units: dict[str, RegisteredUnit] = {}
    late_starts = rebids.late_starts(day, service)
    for turning, following in pairwise(_turning_periods(day)):
        start = market_time.period_end(day, turning - 1)
        registered = registration.units_at(start)
        units |= registered
        for bid, mw in _in_force(day, service, start, registered):
            first = max(turning, late_starts.get((bid.unit, bid.side, bid.participant), 1))
            if first >= following:
                continue
            listed, total_mw = entries.get(bid) or (replace(bid, first_period=first), np.zeros_like(mw))
            total_mw[first - 1 : following - 1] = mw[first - 1 : following - 1]
            entries[bid] = replace(listed, last_period=following - 1), total_mw
    made = rebids.rebids_on(day, service, units)
    counts = Counter((rebid.unit, rebid.participant, rebid.side) for rebid in made)
    ordered = sorted(entries.values(), key=lambda entry: (entry[0].unit, entry[0].side, entry[0].first_period))
    bids = [
        replace(bid, rebids=counts[bid.unit, bid.participant, bid.side], most_available_mw=_most(mw))
        for bid, mw in ordered
    ]
    grid = np.array([mw for _, mw in ordered], np.float32).reshape(-1, PERIODS_PER_DAY, BANDS)
    inflexible = rebids.inflexible_on(day, bids) if service is Service.ENERGY else []
    return ServiceDay(bids, made, inflexible), grid


def _turning_periods(day: date) -> list[int]:
    """The day's first period, each in which an owner, loss factor or price limit changes, and one past the last."""
    within = (market_time.trading_day_start(day), market_time.last_interval_start(day))
    periods = {1, PERIODS_PER_DAY + 1}
    for model in (UnitRegistration, LossFactor, Setting):
        changing = model._default_manager.filter(Q(valid_from_at__range=within) | Q(valid_to_at__range=within))
        for ends in changing.values_list("valid_from_at", "valid_to_at").distinct():
            periods |= {rebids.first_period_from(day, at) for at in ends if at and within[0] <= at <= within[1]}
    return sorted(periods)


def _in_force(day: date, service: Service, start: datetime, units: dict[str, RegisteredUnit]) -> Iterator[Entry]:
    bids = list(bidding.bids_in_force(day, at=start).filter(series__service=service))
    limits = market_settings.price_limits(start)
    for bid in bids:
        unit, side = units.get(bid.series.unit_id), Direction(bid.series.direction)
        if unit is None or side not in unit.directions(service):
            continue
        capability = unit.capability
        capacity_mw = capability.capacity_mw(side) if service is Service.ENERGY else capability.fcas_mw[service]
        mw = stacks.available_mw(bid.ranges_on(day), capacity_mw, dearest_first=stacks.buys(service, side))
        yield _listed(bid, unit, day, limits), mw


def _listed(bid: Bid, unit: RegisteredUnit, day: date, limits: PriceLimits) -> FinalBid:
    profile = bid.profile
    daily_source = "daily" if bid.trading_date == day else "rolled over"
    return FinalBid(
        *rebids.offered(bid, unit),
        bid_id=bid.pk,
        source="default" if bid.is_default else daily_source,
        bid_date=bid.trading_date,
        version=bid.version,
        submitted_at=market_time.in_market_time(bid.submission.submitted_at),
        first_period=1,
        last_period=PERIODS_PER_DAY,
        rebids=0,
        prices=tuple(map(float, bid.prices)),
        referred_prices=tuple(map(float, _referred(bid, unit, limits))),
        most_available_mw=0.0,
        daily_energy_mwh=bid.daily_energy_mwh,
        fast_start_min_load_mw=profile.min_load_mw if profile else None,
        fast_start_minutes=(profile.t1_min, profile.t2_min, profile.t3_min, profile.t4_min) if profile else None,
        kind=unit.kind.value,
    )


def _referred(bid: Bid, unit: RegisteredUnit, limits: PriceLimits) -> tuple[Decimal, ...]:
    """As dispatch refers them: by this day's loss factor, which a rolled-over bid may not have been made under."""
    if bid.series.service != Service.ENERGY:
        return bid.prices
    loss_factor = Decimal(1) if unit.kind == UnitKind.LINK else unit.loss_factors.of(Direction(bid.series.direction))
    return tuple(referred_price(price, loss_factor, limits) for price in bid.prices)


def _most(mw: stacks.Grid) -> float:
    return round(float(mw.sum(axis=1).max()), 3)
