"""The one validator of bids (NER 3.8.8). It finds every fault, and names each one's field and clause."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise

from apps.bidding.rules import quantities
from apps.bidding.rules.bids import BidDraft, to_cents
from apps.core import market_time
from apps.core.errors import Problem
from apps.core.frozen import Frozen
from apps.core.products import BANDS, PriceLimits, Service, UnitKind
from apps.registration.rules.units import RegisteredUnit

MAX_REASON_LENGTH = 500
FURTHEST_AHEAD = timedelta(days=731)
MAX_START_MINUTES, MAX_CYCLE_MINUTES = 30, 60
ENERGY_CLAUSES = {UnitKind.LOAD: "3.8.7", UnitKind.LINK: "3.8.6A"}


class Circumstances(Frozen, frozen=True):
    """What a bid is judged against. `prices_in_force` are those of the bid that it would replace."""

    at: datetime
    unit: RegisteredUnit
    limits: PriceLimits
    prices_in_force: tuple[Decimal, ...] | None = None


def problems_with(bid: BidDraft, given: Circumstances) -> list[Problem]:
    if bid.direction not in given.unit.directions(bid.service):
        detail = f"{bid.duid} is not registered to bid {bid.service} in the direction {bid.direction}."
        return [Problem("service", detail, "3.8.8(d)")]
    clause = bid_clause(bid.service, given.unit.kind)
    return [
        *_timing(bid, given.at),
        *_prices(bid, given, clause),
        *quantities.problems_with(bid, given.unit, clause),
        *_profile(bid, given.unit),
        *_explanation(bid, given),
    ]


def bid_clause(service: Service, kind: UnitKind) -> str:
    """The clause that says what this kind of bid must hold."""
    return ENERGY_CLAUSES.get(kind, "3.8.6") if service == Service.ENERGY else "3.8.7A"


def is_rebid(bid: BidDraft, given: Circumstances) -> bool:
    """Whether the bid changes another after gate closure. A unit's very first bid changes none."""
    return given.prices_in_force is not None and given.at >= market_time.gate_closure(bid.trading_date)


def price_range(bid: BidDraft, given: Circumstances) -> PriceLimits:
    """The lowest and highest price that a band may have at the connection point."""
    if bid.service != Service.ENERGY:
        return PriceLimits(Decimal(0), given.limits.cap)
    if given.unit.kind == UnitKind.LINK:
        return given.limits
    loss_factor = given.unit.loss_factors.of(bid.direction)
    return PriceLimits(to_cents(given.limits.floor * loss_factor), to_cents(given.limits.cap * loss_factor))


def _timing(bid: BidDraft, at: datetime) -> Iterator[Problem]:
    today = market_time.trading_date_at(at)
    if bid.trading_date < today:
        yield Problem("trading_date", f"That trading day has ended. Bid for {today} or later.", "3.8.5(a)")
    if bid.trading_date > today + FURTHEST_AHEAD:
        yield Problem("trading_date", f"Bid for {today + FURTHEST_AHEAD} or earlier.", "3.8.5(a)")


def _prices(bid: BidDraft, given: Circumstances, clause: str) -> Iterator[Problem]:
    if len(bid.prices) != BANDS:
        yield Problem("prices", f"Give {BANDS} prices, not {len(bid.prices)}.", clause)
    elif given.prices_in_force and is_rebid(bid, given):
        yield from _frozen_prices(bid, given.prices_in_force)
    else:
        yield from _new_prices(bid.prices, price_range(bid, given), clause)


def _frozen_prices(bid: BidDraft, in_force: tuple[Decimal, ...]) -> Iterator[Problem]:
    closed = market_time.show(market_time.gate_closure(bid.trading_date))
    for band, (price, frozen) in enumerate(zip(bid.prices, in_force, strict=True)):
        if price != frozen:
            detail = f"Band {band + 1}'s price has been fixed at ${frozen} since {closed}. Move MW instead."
            yield Problem(f"prices.{band}", detail, "3.8.22(a)")


def _new_prices(prices: tuple[Decimal, ...], allowed: PriceLimits, clause: str) -> Iterator[Problem]:
    for band, price in enumerate(prices):
        if not allowed.floor <= price <= allowed.cap:
            detail = f"Band {band + 1}'s price must be from {allowed.floor:,.2f} to {allowed.cap:,.2f} dollars."
            yield Problem(f"prices.{band}", detail, clause)
        elif price != to_cents(price):
            yield Problem(f"prices.{band}", f"Band {band + 1}'s price must be in whole cents.", clause)
    for band, (lower, price) in enumerate(pairwise(prices), start=1):
        if price <= lower:
            yield Problem(f"prices.{band}", f"Band {band + 1}'s price must be above band {band}'s.", clause)


def _profile(bid: BidDraft, unit: RegisteredUnit) -> Iterator[Problem]:
    profile = bid.fast_start
    if profile is None:
        return
    if bid.service != Service.ENERGY or not unit.capability.fast_start:
        yield Problem("fast_start", "Only a fast-start unit's energy bid has a profile.", "3.8.19(d)")
        return
    capacity_mw = unit.capability.capacity_mw(bid.direction)
    times = (profile.t1_min, profile.t2_min, profile.t3_min, profile.t4_min)
    if not 0 <= profile.min_load_mw <= capacity_mw:
        yield Problem("fast_start.min_load_mw", f"Minimum load must be 0 to {capacity_mw} MW.", "3.8.19(e)(2)")
    if min(times) < 0:
        yield Problem("fast_start", "T1 to T4 cannot be negative.", "3.8.19(e)(5)")
    if profile.t1_min + profile.t2_min > MAX_START_MINUTES:
        yield Problem("fast_start", f"T1 + T2 must be at most {MAX_START_MINUTES} minutes.", "3.8.19(e)(6)")
    if sum(times) >= MAX_CYCLE_MINUTES:
        yield Problem("fast_start", f"T1 to T4 must add up to under {MAX_CYCLE_MINUTES} minutes.", "3.8.19(e)(7)")


def _explanation(bid: BidDraft, given: Circumstances) -> Iterator[Problem]:
    reason = bid.explanation.reason.strip() if bid.explanation else ""
    event_at = bid.explanation.event_at if bid.explanation else None
    if len(reason) > MAX_REASON_LENGTH:
        yield Problem("explanation.reason", f"Keep the reason to {MAX_REASON_LENGTH} characters.", "3.8.22(c)(2)")
    if not reason and is_rebid(bid, given):
        yield Problem("explanation.reason", "A rebid needs a brief, specific reason.", "3.8.22(c)(2)(i)")
    elif not reason and any(periods.fixed_load_mw is not None for periods in bid.ranges):
        yield Problem("explanation.reason", "Fixed loading needs a reason.", "3.8.19(b)(1)")
    if event_at is None and is_rebid(bid, given):
        yield Problem("explanation.event_at", "A rebid needs the time of its event.", "3.8.22(c)(2)(ii)")
    if event_at is not None and event_at > given.at:
        detail = f"The event cannot be later than now, {market_time.show(given.at)}."
        yield Problem("explanation.event_at", detail, "3.8.22(c)(2)(ii)")
