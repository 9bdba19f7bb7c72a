"""The automatic bidders in the running market."""

from datetime import date, timedelta

import pytest
from msgspec.structs import replace

from apps.bidding import services as bidding
from apps.bidding.models import Bid, Method
from apps.bidding.rules.bids import BidDraft, Explanation
from apps.bidding.selectors import bids_in_force
from apps.core import clock, market_time
from apps.core.market_time import parse
from apps.core.models import User
from apps.core.products import Direction, Service
from apps.sandbox.rules import fleet, outages
from apps.sandbox.services import simulation

TALLOW = fleet.plants()["TALLOW1"]  # the rival's: three machines of 700 MW


def advance(intervals):
    return list(simulation.advance(intervals))


def energy_bid(duid, trading_date):
    return bids_in_force(trading_date, duids=[duid]).get(series__service=Service.ENERGY)


def rebid(username, duid, **changes):
    now = clock.now()
    today = market_time.trading_date_at(now)
    bid = energy_bid(duid, today)
    ranges = tuple(replace(periods, **changes) for periods in bid.period_ranges)
    draft = BidDraft(
        duid, today, Service.ENERGY, Direction.GEN, bid.prices, ranges, explanation=Explanation("Test", now)
    )
    user = User.objects.get(username=username)
    return bidding.submit(fleet.plants()[duid].participant, [draft], method=Method.WEB, at=now, by=user)


def a_trip_of_tallow():
    """A day with no maintenance, and its trip, which neither starts nor ends with the day."""
    for day in (date(2026, 1, 1) + timedelta(days=n) for n in range(365)):
        trip = outages.trip_on(1, TALLOW, day)
        if trip and trip.first > 2 and trip.last < 288 and not outages.in_maintenance(1, TALLOW, day):
            return day, trip
    raise LookupError("Tallow Flat never trips")


@pytest.mark.extended
def test_tomorrows_bids_are_lodged_before_gate_closure(open_demo):
    open_demo("2026-03-10 09:55")
    tomorrow = date(2026, 3, 11)
    advance(1)
    assert not Bid.objects.filter(trading_date=tomorrow).exists()
    advance(1)
    bid = energy_bid("BRIGLW1", tomorrow)
    assert (bid.trading_date, bid.is_rebid) == (tomorrow, False)
    assert (bid.submission.submitted_at, bid.submission.method) == (parse("2026-03-10 10:00"), "AUTOMATIC")


def test_a_trip_and_its_repair_are_rebid_as_they_happen(open_demo):
    day, trip = a_trip_of_tallow()
    open_demo(market_time.period_end(day, trip.first - 2).isoformat())
    before, during = (run.units.get(unit="TALLOW1") for run in advance(2))
    assert (before.available_mw, during.available_mw) == (2100, 1400)
    assert during.initial_mw <= 1400
    assert trip.cause in energy_bid("TALLOW1", day).reason

    clock.set_to(market_time.period_end(day, trip.last - 1), by=None)
    during, after = (run.units.get(unit="TALLOW1") for run in advance(2))
    assert (during.available_mw, after.available_mw) == (1400, 2100)
    assert "returned to service" in energy_bid("TALLOW1", day).reason


def test_a_unit_that_a_person_has_bid_for_neither_trips_nor_is_rebid(open_demo):
    day, trip = a_trip_of_tallow()
    open_demo(market_time.period_end(day, trip.first - 2).isoformat())
    own = rebid("rival", "TALLOW1", max_avail_mw=2000)
    _, run = advance(2)
    assert run.units.get(unit="TALLOW1").available_mw == 2000
    assert not Bid.objects.filter(series__unit="TALLOW1", submission__gt=own.pk).exists()


@pytest.mark.extended
def test_a_traders_rebid_still_stands_the_next_day(open_demo):
    open_demo("2026-03-10 10:00")
    advance(1)  # the bidders lodge tomorrow's bids
    rebid("trader", "KESTREL1", max_avail_mw=1234)
    clock.set_to(parse("2026-03-11 04:00"), by=None)
    (run,) = advance(1)
    assert run.units.get(unit="KESTREL1").available_mw == 1234


def test_pricing_the_traders_biggest_unit_at_the_cap_lifts_the_price_and_ramps_it_down(open_demo):
    open_demo("2026-03-10 02:00")  # demand is steady or falling
    *_, before = advance(4)
    rebid("trader", "KESTREL1", band_mw=(0,) * 9 + (2640,))
    *_, after = advance(4)
    unit = after.units.get(unit="KESTREL1")
    assert round(unit.initial_mw - unit.target_mw) == 5 * 32  # its ramp rate
    assert after.prices.get(region="NSW1").energy > before.prices.get(region="NSW1").energy
