"""What the automatic bidders offer."""

from datetime import date
from decimal import Decimal
from itertools import compress

from hypothesis import given, settings
from hypothesis import strategies as st

from apps.bidding.rules import validation
from apps.bidding.rules.bids import PeriodRange, range_holding
from apps.bidding.rules.ranges import from_period
from apps.core import market_time
from apps.core.products import PriceLimits
from apps.network.rules.losses import LossFactors
from apps.registration.rules.units import RegisteredUnit
from apps.sandbox.rules import bidder, fleet, offers, pricing
from apps.sandbox.rules.offers import Plan

DAY = date(2026, 1, 15)


def registered(plant):
    return RegisteredUnit(
        duid=plant.duid,
        name=plant.name,
        kind=plant.kind,
        fuel=plant.technology.fuel,
        participant=plant.participant,
        region=plant.region,
        schedule=plant.schedule,
        capability=plant.capability(),
        loss_factors=LossFactors(plant.loss_factor, plant.load_loss_factor or plant.loss_factor),
    )


def offering(first, last, mw):
    return PeriodRange(first, last, mw, (mw,))


@settings(max_examples=12, derandomize=True, deadline=None)
@given(st.integers(0, 1000), st.integers(0, 2), st.booleans(), st.sampled_from([300, 23_200]))
def test_every_bid_of_the_fleet_is_valid(seed, machines_out, priced_up, cap):
    limits = PriceLimits(Decimal(-1000), Decimal(cap))
    for plant in fleet.plants().values():
        unit = registered(plant)
        available_mw = plant.capacity_mw * max(plant.machines - machines_out, 0) // plant.machines
        drafts = bidder.drafts(seed, plant, unit, DAY, Plan(available_mw, priced_up), limits)
        circumstances = validation.Circumstances(market_time.parse("2026-01-14 10:00"), unit, limits)
        assert [(draft.service, draft.direction) for draft in drafts] == unit.products()
        assert [problem for draft in drafts for problem in validation.problems_with(draft, circumstances)] == []


def test_every_ladder_shares_out_all_of_its_capacity():
    for plant in fleet.plants().values():
        for ladder in filter(None, (plant.technology.generation, plant.technology.load)):
            shares = [ladder.percent, ladder.priced_up, *(window.percent for window in ladder.windows)]
            assert {(len(percent), sum(percent)) for percent in shares if percent} == {(10, 100)}


def test_a_battery_never_bids_to_buy_at_a_price_at_which_it_would_sell():
    battery = fleet.plants()["LANTRNB1"].technology
    for hour in range(24):
        buying = compress(battery.load.prices, offers.usual_percent(battery.load, hour))
        selling = compress(battery.generation.prices, offers.usual_percent(battery.generation, hour))
        assert max(buying) < min(selling)


def test_shares_become_whole_mw_that_add_up():
    assert offers.share_out(10, (33, 33, 34)) == (3, 3, 4)


def test_prices_beyond_the_cap_are_packed_a_cent_apart_below_it():
    wanted = [Decimal(price) for price in ("-inf", 0, 10, 20, 30, 40, 50, 400, 500, "inf")]
    prices = pricing.rising_within(wanted, Decimal(-1000), Decimal(300))
    assert prices == (-1000, 0, 10, 20, 30, 40, 50, Decimal("299.98"), Decimal("299.99"), 300)


def test_a_rebid_leaves_dispatched_periods_as_they_were():
    ranges = from_period(100, [offering(1, 288, 700)], [offering(1, 50, 1), offering(51, 288, 350)])
    assert ranges == (offering(1, 99, 700), offering(100, 288, 350))


def test_wanting_the_same_again_changes_nothing():
    held = (offering(1, 99, 700), offering(100, 288, 350))
    assert from_period(200, held, [offering(1, 288, 350)]) == held


def test_holding_back_moves_mw_only_at_the_height_of_the_peak():
    coal = fleet.plants()["TALLOW1"]
    usual, held_back = (
        offers.energy_ranges(coal, coal.technology.generation, Plan(2100, priced_up)) for priced_up in (False, True)
    )
    changed = [n for n in range(1, 289) if range_holding(usual, n).band_mw != range_holding(held_back, n).band_mw]
    assert changed == list(range(172, 178))  # 18:15 to 18:45


def test_a_battery_that_is_low_before_the_peak_holds_back_and_says_why():
    view = bidder.view_of(1, fleet.plants()["LANTRNB1"], DAY, bidder.PEAK_REVIEW_PERIOD, stored_mwh=400)
    assert view.plan.priced_up
    assert "State of charge only 25%" in view.reason
