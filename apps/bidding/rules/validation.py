"""The one validator of bids (NER 3.8.8). It finds every fault, and names each one's field and clause."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import pairwise

from msgspec.structs import replace

from apps.bidding.rules import quantities, ranges, rebids
from apps.bidding.rules.bids import CENT, BidDraft, referred_price, to_cents
from apps.core import market_time
from apps.core.errors import Problem
from apps.core.frozen import Frozen
from apps.core.products import BANDS, PriceLimits, Service, UnitKind
from apps.registration.rules.units import RegisteredUnit

FURTHEST_AHEAD = timedelta(days=731)
MAX_START_MINUTES, MAX_CYCLE_MINUTES = 30, 60
ENERGY_CLAUSES = {UnitKind.LOAD: "3.8.7", UnitKind.LINK: "3.8.6A"}


class Circumstances(Frozen, frozen=True):
    """What a bid is judged against. `in_force` is the bid that it would replace.

    Periods before `first_open_period` have been dispatched. `opposite_first_price` is for a network service.
    """

    at: datetime
    unit: RegisteredUnit
    limits: PriceLimits
    in_force: BidDraft | None = None
    first_open_period: int = 1
    opposite_first_price: Decimal | None = None


def problems_with(bid: BidDraft, given: Circumstances) -> list[Problem]:
    if bid.direction not in given.unit.directions(bid.service):
        detail = f"{bid.duid} is not registered to bid {bid.service} in the direction {bid.direction}."
        return [Problem("service", detail, "3.8.8(d)")]
    clause = bid_clause(bid.service, given.unit.kind)
    dispatched = ranges.between(given.in_force.ranges, 1, given.first_open_period - 1) if given.in_force else ()
    return [
        *_timing(bid, given.at),
        *_prices(bid, given, clause),
        *quantities.problems_with(bid, given.unit, clause, dispatched),
        *_profile(bid, given.unit),
        *_daily_energy(bid, given.unit),
        *_opposite_link(bid, given),
        *rebids.explanation_problems(bid, given.at, is_rebid=is_rebid(bid, given)),
    ]


def warnings_about(bid: BidDraft, given: Circumstances) -> list[Problem]:
    """What the sender of a valid bid should know."""
    warnings = [*quantities.warnings_about(bid, given.unit), *rebids.explanation_warnings(bid.explanation)]
    if ranges.joined(bid.ranges) != ranges.joined(as_stored(bid, given).ranges):
        dispatched = ranges.name_of(1, given.first_open_period - 1)
        warnings.append(Problem("ranges", f"{dispatched}: already dispatched, so left as before.", "3.8.22(b)"))
    if is_late(bid, given):
        warnings += rebids.record_warnings(bid.explanation)
    return warnings


def as_stored(bid: BidDraft, given: Circumstances) -> BidDraft:
    """The bid as dispatch will use it: periods already dispatched stay as they stood."""
    if given.in_force is None or given.first_open_period == 1:
        return bid
    return replace(bid, ranges=ranges.from_period(given.first_open_period, given.in_force.ranges, bid.ranges))


def is_late(bid: BidDraft, given: Circumstances) -> bool:
    return given.in_force is not None and rebids.is_late(bid, given.in_force, given.first_open_period, given.at)


def referred_prices(bid: BidDraft, given: Circumstances) -> tuple[Decimal, ...]:
    """The prices at the regional reference node. Those of FCAS and of a link are not referred."""
    is_referred = bid.service == Service.ENERGY and given.unit.kind != UnitKind.LINK
    loss_factor = given.unit.loss_factors.of(bid.direction) if is_referred else Decimal(1)
    return tuple(referred_price(price, loss_factor, given.limits) for price in bid.prices)


def bid_clause(service: Service, kind: UnitKind) -> str:
    """The clause that says what this kind of bid must hold."""
    return ENERGY_CLAUSES.get(kind, "3.8.6") if service == Service.ENERGY else "3.8.7A"


def is_rebid(bid: BidDraft, given: Circumstances) -> bool:
    """Whether the bid changes another after gate closure. A unit's very first bid changes none."""
    return given.in_force is not None and not bid.is_default and given.at >= market_time.gate_closure(bid.trading_date)


def price_range(bid: BidDraft, given: Circumstances) -> PriceLimits:
    """The lowest and highest price that a band may have at the connection point, rounded outwards as AEMO does."""
    if bid.service != Service.ENERGY:
        return PriceLimits(Decimal(0), given.limits.cap)
    if given.unit.kind == UnitKind.LINK:
        return given.limits
    loss_factor = given.unit.loss_factors.of(bid.direction)
    floor, cap = given.limits.floor * loss_factor, given.limits.cap * loss_factor
    return PriceLimits(floor.quantize(CENT, ROUND_FLOOR), cap.quantize(CENT, ROUND_CEILING))


def _timing(bid: BidDraft, at: datetime) -> Iterator[Problem]:
    today = market_time.trading_date_at(at)
    if bid.trading_date < today:
        yield Problem("trading_date", f"That trading day has ended. Bid for {today} or later.", "3.8.5(a)")
    if bid.trading_date > today + FURTHEST_AHEAD:
        yield Problem("trading_date", f"Bid for {today + FURTHEST_AHEAD} or earlier.", "3.8.5(a)")
    if bid.is_default and at >= market_time.gate_closure(bid.trading_date):
        detail = f"A default bid can start on {market_time.first_open_trading_date(at)} at the earliest."
        yield Problem("trading_date", detail, "3.8.9(b)")


def _prices(bid: BidDraft, given: Circumstances, clause: str) -> Iterator[Problem]:
    if len(bid.prices) != BANDS:
        yield Problem("prices", f"Give {BANDS} prices, not {len(bid.prices)}.", clause)
    elif given.in_force and is_rebid(bid, given):
        yield from _frozen_prices(bid, given.in_force.prices)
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


def _daily_energy(bid: BidDraft, unit: RegisteredUnit) -> Iterator[Problem]:
    if bid.daily_energy_mwh is None:
        return
    clause = "3.8.7(m)" if unit.kind == UnitKind.LOAD else "3.8.6(b)"
    if bid.service != Service.ENERGY or unit.kind == UnitKind.LINK:
        yield Problem("daily_energy_mwh", "Only a unit's energy bid has a daily energy limit.", clause)
    elif bid.daily_energy_mwh < 0:
        yield Problem("daily_energy_mwh", "The daily energy limit cannot be negative.", clause)


def _opposite_link(bid: BidDraft, given: Circumstances) -> Iterator[Problem]:
    """A link must not gain by being dispatched both ways at once. Prices frozen by the gate are past mending."""
    if not bid.prices or given.opposite_first_price is None or is_rebid(bid, given):
        return
    if bid.prices[0] + given.opposite_first_price < 0:
        detail = f"Band 1's price must be at least {-given.opposite_first_price:,.2f}, given the other direction's."
        yield Problem("prices.0", detail, "3.8.6A(e)")
