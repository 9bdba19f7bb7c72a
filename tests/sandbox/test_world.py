"""Weather, demand and forecasts."""

import math
from datetime import timedelta
from statistics import mean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.core.market_time import INTERVAL, parse
from apps.sandbox.rules import chance, demand, fleet, forecasts, grid, resource, weather

NSW, SA = grid.regions()["NSW1"], grid.regions()["SA1"]
FARMS = [plant for plant in fleet.plants().values() if plant.is_intermittent]
NEW_YEAR = parse("2026-01-01 00:00")
seeds = st.integers(0, 1000)
instants = st.integers(0, 365 * 288).map(lambda intervals: NEW_YEAR + intervals * INTERVAL)
quickly = settings(max_examples=60, derandomize=True, deadline=None)


def each_day_at(first, days=60):
    return [parse(first) + timedelta(days=day) for day in range(days)]


def test_the_same_seed_gives_the_same_demand_whatever_was_asked_before():
    times = each_day_at("2026-03-01 18:00", days=5)
    forwards = [demand.demand_mw(1, NSW, at) for at in times]
    chance.draw.cache_clear()
    backwards = [demand.demand_mw(1, NSW, at) for at in reversed(times)]
    assert forwards == backwards[::-1]
    assert forwards != [demand.demand_mw(2, NSW, at) for at in times]


@quickly
@given(seeds, instants)
def test_drift_is_bounded_and_smooth(seed, at):
    now, soon = chance.drift(seed, "x", at, 10), chance.drift(seed, "x", at + INTERVAL, 10)
    assert -1 <= now <= 1
    assert abs(soon - now) <= math.pi / 120  # a half cosine from -1 to 1 over 120 intervals, at its steepest


@pytest.mark.parametrize(
    ("at", "elevation_degrees"),
    [("2026-12-21 12:02", 90 - 33 + 23.44), ("2026-06-21 12:02", 90 - 33 - 23.44), ("2026-12-21 00:00", 0)],
)
def test_the_sun_stands_where_latitude_and_season_put_it(at, elevation_degrees):
    expected = math.sin(math.radians(elevation_degrees))
    assert weather.sun_height(NSW, parse(at)) == pytest.approx(expected, abs=0.002)


def test_the_sun_sets_later_in_the_west():
    dusk = parse("2026-03-21 18:20")
    assert weather.sun_height(NSW, dusk) == 0
    assert weather.sun_height(SA, dusk) > 0


@pytest.mark.parametrize(("speed", "share"), [(2, 0), (3, 0), (7.5, 0.5**1.7), (12, 1), (20, 1)])
def test_wind_farms_run_from_cut_in_to_rated_speed(speed, share):
    assert resource.wind_share(speed) == pytest.approx(share)


def test_cooling_adds_its_share_for_each_degree_above_21():
    assert demand.cooling_share(SA, 20) == 0
    assert demand.cooling_share(SA, 31) == pytest.approx(10 * SA.cooling)


def test_the_daily_shape_runs_straight_across_midnight():
    assert demand.daily_shape(23.5) == pytest.approx((0.95 + 0.89) / 2)


def test_demand_dips_at_midday_and_peaks_in_the_evening():
    def usual_mw(hour):
        return mean(demand.demand_mw(1, SA, at) for at in each_day_at(f"2026-09-01 {hour}"))

    assert usual_mw("12:30") < usual_mw("03:00") < usual_mw("19:00")


def test_winter_evenings_need_more_than_spring_evenings():
    winter = mean(demand.demand_mw(1, NSW, at) for at in each_day_at("2026-06-15 18:30"))
    spring = mean(demand.demand_mw(1, NSW, at) for at in each_day_at("2026-10-01 18:30"))
    assert winter > 1.05 * spring


def test_weekends_need_less_than_weekdays():
    noons = each_day_at("2026-04-01 12:00", days=140)
    weekend = mean(demand.consumption_mw(1, NSW, at) for at in noons if at.weekday() >= 5)
    weekday = mean(demand.consumption_mw(1, NSW, at) for at in noons if at.weekday() < 5)
    assert weekend < 0.96 * weekday


@quickly
@given(seeds, instants, st.sampled_from(FARMS), st.integers(0, 7 * 288))
def test_a_farm_and_its_forecast_stay_within_its_capacity(seed, at, farm, lead):
    assert 0 <= resource.resource_mw(seed, farm, at) <= farm.capacity_mw
    assert 0 <= forecasts.resource_mw(seed, farm, at, made_at=at - lead * INTERVAL) <= farm.capacity_mw


def test_forecast_error_doubles_when_the_lead_is_four_times_as_long():
    at = parse("2026-05-05 18:00")

    def error_mw(hours):
        forecast_mw = forecasts.demand_mw(1, NSW, at, made_at=at - timedelta(hours=hours))
        return forecast_mw - demand.demand_mw(1, NSW, at)

    assert error_mw(6) != 0
    assert error_mw(24) == pytest.approx(2 * error_mw(6))
