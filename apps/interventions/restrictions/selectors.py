from collections.abc import Collection, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from apps.bidding import selectors as bidding
from apps.bidding.reservations import reserved_on
from apps.bidding.rules import reservations
from apps.bidding.rules.bids import PeriodRange, range_holding
from apps.core import market_settings, market_time
from apps.core.market_time import INTERVAL, PERIODS_PER_DAY
from apps.core.models import User
from apps.core.money import ZERO, to_cents
from apps.core.products import Direction, Service, UnitKind
from apps.dispatch.models import UnitDispatch
from apps.dispatch.pricing.models import PeriodKind
from apps.dispatch.pricing.selectors import administered_periods
from apps.interventions.contracting.reckoning import traded
from apps.interventions.restrictions.models import Offer, Restriction
from apps.interventions.rules.restrictions import acceptance, funding
from apps.registration import selectors as registration
from apps.registration.models import Participant
from apps.registration.rules.categories import Category
from apps.registration.rules.units import RegisteredUnit, Schedule


def restrictions() -> QuerySet[Restriction]:
    return Restriction.objects.order_by("-pk")


def offers_visible_to(user: User) -> QuerySet[Offer]:
    return Offer.objects.filter(participant__in=registration.visible_participant_ids(user)).order_by("pk")


def eligible_units(restriction: Restriction, user: User | None, at: datetime) -> dict[str, RegisteredUnit]:
    """The region's scheduled generators for which a user trades (NER 3.12A.1(b)(8))."""
    units = registration.units_at(at, participants=registration.trading_participant_ids(user) if user else None)
    wanted = (restriction.region_id, UnitKind.GENERATOR, Schedule.SCHEDULED)
    return {duid: unit for duid, unit in units.items() if (unit.region, unit.kind, unit.schedule) == wanted}


def customer_ids(restriction: Restriction) -> set[str]:
    liable = {Category.CUSTOMER, Category.BIDIRECTIONAL_PROVIDER}
    everyone = Participant.objects.values_list("pk", flat=True)
    return {each for each in everyone if liable & registration.categories_at(each, restriction.start_at)}


def available_mw(restriction: Restriction, duids: Collection[str], at: datetime) -> dict[str, list[int]]:
    """What each unit's own bid makes available above any fixed loading, in each interval of the period."""
    count = restriction.half_hours * acceptance.INTERVALS_PER_HALF_HOUR
    ends = [restriction.start_at + (index + 1) * INTERVAL for index in range(count)]
    bids = {day: _bid_ranges(day, duids) for day in {market_time.trading_date_of(end) for end in ends}}
    units = registration.units_at(at)
    available: dict[str, list[int]] = {duid: [] for duid in duids}
    for end in ends:
        ranges, period = bids[market_time.trading_date_of(end)], market_time.period_of(end)
        for duid in duids:
            part = range_holding(ranges.get(duid, ()), period)
            bid_mw = reservations.offered_mw(part) - (part.fixed_load_mw or 0) if part else 0
            available[duid].append(int(min(bid_mw, units[duid].capability.generation_mw if duid in units else 0)))
    return available


def own_mw_today(duid: str, from_at: datetime, revoked_mw: int) -> list[float]:
    """What is left to a unit's own bands for the rest of the trading day, without accepted or revoked capacity."""
    day = market_time.trading_date_at(from_at)
    ranges = reservations.applied(_bid_ranges(day, [duid]).get(duid, ()), reserved_on(day).get(duid, []))
    own_mw = []
    for period in range(market_time.period_of(from_at + INTERVAL), PERIODS_PER_DAY + 1):
        part = range_holding(ranges, period)
        own_mw.append(max(reservations.offered_mw(part) - max(part.band_mw[-1], revoked_mw), 0) if part else 0)
    return own_mw


def _bid_ranges(day: date, duids: Collection[str]) -> dict[str, tuple[PeriodRange, ...]]:
    bids = bidding.bids_in_force(day, duids=duids).filter(
        series__service=Service.ENERGY, series__direction=Direction.GEN
    )
    return {bid.series.unit_id: bid.ranges_on(day) for bid in bids}


def caps(restriction: Restriction) -> list[Decimal]:
    """The highest possible price in each interval (NER 3.12A.7(b1))."""
    periods = administered_periods(restriction.start_at, restriction.end_at).exclude(kind=PeriodKind.ADMINISTERED_FCAS)
    administered = [each for each in periods if each.region_id == restriction.region_id]
    highest = []
    for index in range(restriction.intervals_before(restriction.end_at)):
        start = restriction.start_at + index * INTERVAL
        if index % acceptance.INTERVALS_PER_HALF_HOUR == 0:
            settings = market_settings.values_at(start)
        is_administered = any(each.start_at <= start < (each.end_at or restriction.end_at) for each in administered)
        highest.append(settings["administered_price_cap" if is_administered else "price_cap"])
    return highest


def trading_amounts(restriction: Restriction, offers: Sequence[Offer]) -> dict[int, Decimal]:
    """By offer, what its unit earned from the dispatch of its accepted capacity (NER 3.12A.7(a))."""
    duids = {each.unit_id for each in offers if any(each.accepted_mw)}
    earned, amounts = traded(duids, restriction.region_id, restriction), {each.pk: ZERO for each in offers}
    during = {"interval_end_at__gt": restriction.start_at, "interval_end_at__lte": restriction.end_at}
    targets = UnitDispatch.objects.filter(unit__in=duids, **during)
    for duid, end, target_mw, available in targets.values_list("unit", "interval_end_at", "target_mw", "available_mw"):
        index = restriction.intervals_before(end) - 1
        accepted = {each.pk: each.accepted_mw[index] for each in offers if each.unit_id == duid}
        total_mw = sum(accepted.values())
        if total_mw and (duid, end) in earned:
            dollars = earned[duid, end].dollars * funding.restricted_share(target_mw, available, total_mw)
            for offer_id, mw in accepted.items():
                amounts[offer_id] += dollars * mw / total_mw
    return {offer_id: to_cents(dollars) for offer_id, dollars in amounts.items()}


class HalfHour(NamedTuple):
    start_at: datetime
    schedule_mw: int
    accepted_mw: float  # the mean of its intervals


def half_hours(restriction: Restriction) -> list[HalfHour]:
    accepted = list(restriction.offers.values_list("accepted_mw", flat=True))
    size, rows = acceptance.INTERVALS_PER_HALF_HOUR, []
    for index, mw in enumerate(restriction.schedule_mw):
        held_mw = sum(sum(each[index * size : (index + 1) * size]) for each in accepted) / size
        rows.append(HalfHour(restriction.start_at + index * acceptance.HALF_HOUR, mw, held_mw))
    return [row for row in rows if row.start_at < restriction.end_at]


class Stretch(NamedTuple):
    start_at: datetime
    end_at: datetime
    price: Decimal
    offered_mw: int
    accepted_mw: int


def stretches(offer: Offer) -> list[Stretch]:
    """An offer in the fewest rows."""
    start_at, terms = offer.restriction.start_at, offer.terms
    runs = acceptance.stretches(list(zip(terms.prices, terms.offered_mw, terms.accepted_mw, strict=True)))
    return [
        Stretch(start_at + first * INTERVAL, start_at + end * INTERVAL, *each) for first, end, each in runs if each[1]
    ]
