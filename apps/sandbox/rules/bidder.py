"""An automatic bidder: what it knows, when it thinks again, and the bids that follow."""

from datetime import date, datetime, timedelta

from apps.bidding.rules.bids import BidDraft
from apps.core import market_time
from apps.core.frozen import Frozen
from apps.core.products import Direction, PriceLimits, Service
from apps.registration.rules.units import RegisteredUnit
from apps.sandbox.rules import forecasts, grid, offers, outages, pricing
from apps.sandbox.rules.fleet import Plant
from apps.sandbox.rules.offers import Plan

# Periods of the trading day.
DAY_AHEAD_PERIOD = 73  # starts at 10:00
PEAK_REVIEW_PERIOD = 151  # starts at 16:30
PEAK_PERIOD = 174  # ends at 18:30

NOTABLE_DEMAND_RISE = 0.016
LOW_CHARGE = 0.4
# Days between evenings on which all of a region's bidders ask thousands. Queensland can import too little to escape.
SQUEEZE_EVERY_DAYS = {"QLD1": 3, "SA1": 7}


class View(Frozen, frozen=True):
    """A bidder's plan for a trading day, and the latest news that shaped it."""

    plan: Plan
    reason: str


def has_news(seed: int, plant: Plant, trading_date: date, period: int) -> bool:
    """Whether a bidder looks at today's bid again as this period starts."""
    if period == 1 or (period == PEAK_REVIEW_PERIOD and _can_hold_back(plant)):
        return True
    trip = outages.trip_on(seed, plant, trading_date)
    return trip is not None and period in (trip.first, trip.last + 1)


def view_of(seed: int, plant: Plant, trading_date: date, period: int, stored_mwh: float | None = None) -> View:
    """What a bidder knows as a period starts; period 0 is any time before the day.

    It never knows of a trip beforehand, nor when the repair will end.
    """
    trip = outages.trip_on(seed, plant, trading_date)
    tripped = trip is not None and trip.covers(period)
    available_mw = outages.available_mw(seed, plant, trading_date, tripped=tripped)
    holding_back, squeezing = None, False
    if period >= PEAK_REVIEW_PERIOD and _can_hold_back(plant):
        holding_back = _reason_to_hold_back(seed, plant, trading_date, stored_mwh)
        squeezing = is_squeezed(seed, plant.region, trading_date)
        if squeezing and not holding_back:
            holding_back = f"{plant.region} price outlook for 18:30 revised up: MW to higher bands"
    reason = holding_back or f"Daily review of plant: {available_mw:,} MW available"
    if trip and tripped and (period == trip.first or not holding_back):
        reason = f"Machine tripped ({trip.cause}): {available_mw:,} MW available"
    elif trip and period == trip.last + 1:
        reason = f"Machine returned to service: {available_mw:,} MW available"
    return View(Plan(available_mw, priced_up=holding_back is not None, squeezing=squeezing), reason)


def is_squeezed(seed: int, region: str, trading_date: date) -> bool:
    days = SQUEEZE_EVERY_DAYS.get(region)
    return days is not None and (trading_date.toordinal() + seed) % days == 0


def drafts(
    seed: int, plant: Plant, unit: RegisteredUnit, trading_date: date, plan: Plan, limits: PriceLimits
) -> list[BidDraft]:
    """A bid for each service and side that the unit is registered for and the plant can supply."""
    technology = plant.technology
    bids = []
    for service, side in unit.products():
        ladder = technology.load if side == Direction.LOAD else technology.generation
        if service == Service.ENERGY and ladder:
            prices = pricing.energy_prices(seed, ladder, unit, side, trading_date, limits)
            ranges = offers.energy_ranges(plant, ladder, plan)
            profile = offers.fast_start_profile(plant)
            bids.append(BidDraft(plant.duid, trading_date, service, side, prices, ranges, profile))
        elif service in plant.fcas_mw() and technology.fcas:
            prices = pricing.fcas_prices(seed, technology.fcas, plant.duid, service, limits)
            ranges = (offers.fcas_range(plant, technology.fcas, service, side, plan),)
            bids.append(BidDraft(plant.duid, trading_date, service, side, prices, ranges))
    return bids


def _can_hold_back(plant: Plant) -> bool:
    ladder = plant.technology.generation
    return ladder is not None and ladder.priced_up is not None


def _reason_to_hold_back(seed: int, plant: Plant, trading_date: date, stored_mwh: float | None) -> str | None:
    if plant.storage_mwh and stored_mwh is not None and stored_mwh < LOW_CHARGE * plant.storage_mwh:
        return f"State of charge only {stored_mwh / plant.storage_mwh:.0%}: energy saved for higher prices"
    region = grid.regions()[plant.region]
    peak = market_time.period_end(trading_date, PEAK_PERIOD)
    day_ahead = _start_of(trading_date - timedelta(days=1), DAY_AHEAD_PERIOD)
    expected_mw = forecasts.demand_mw(seed, region, peak, made_at=day_ahead)
    latest_mw = forecasts.demand_mw(seed, region, peak, made_at=_start_of(trading_date, PEAK_REVIEW_PERIOD))
    rise_mw = latest_mw - expected_mw
    if rise_mw > NOTABLE_DEMAND_RISE * region.demand_mw:
        return f"{region.id} demand forecast for 18:30 up {rise_mw:,.0f} MW since yesterday: MW to higher bands"
    return None


def _start_of(trading_date: date, period: int) -> datetime:
    return market_time.period_end(trading_date, period - 1)
