"""The Monte Carlo on systems small enough to work exactly. Each covers one week."""

from datetime import date, timedelta
from itertools import product
from math import prod
from statistics import NormalDist

import numpy as np
import pytest

from apps.forecasting.rules.sampling import Climate, RegionClimate, Resource
from apps.pasa.rules.reliability import calendars
from apps.pasa.rules.reliability.energy import limit_for
from apps.pasa.rules.reliability.findings import Kind, Scenario
from apps.pasa.rules.reliability.study import assess
from apps.pasa.rules.reliability.system import Limitation, Plant, Storage, System, Transfer

SUNDAY = date(2025, 4, 6)
WEEK = tuple(SUNDAY + timedelta(days=day) for day in range(7))
ONES = np.ones((7, 48))
EVENING = np.arange(48) >= 40  # four hours


def plant(region, mw, *, machines=1, rate=0.0, weekly_mwh=None, storage=None, duid="UNIT"):
    limits = {} if weekly_mwh is None else {SUNDAY: weekly_mwh}
    return Plant(duid, "OWNER", region, np.full(7, float(mw)), mw / machines, rate, limits, storage)


def line(one, other, mw):
    return [Transfer(one, other, mw * ONES), Transfer(other, one, mw * ONES)]


def system(demand_mw, plants, transfers=(), *, seed=1, spread_mw=0, **more):
    calm = Resource(0 * ONES, 0 * ONES)
    regions = {
        region: RegionClimate((mw + spread_mw) * ONES, mw * ONES, (mw - spread_mw) * ONES, calm, calm)
        for region, mw in demand_mw.items()
    }
    return System(Climate(WEEK, seed, regions), np.ones(7), np.ones(7), tuple(plants), tuple(transfers), **more)


def years(case, samples=2, scenario=Scenario.NORMAL):
    return {year.region: year for year in assess(case, [scenario], samples, 0.002).years}


def unserved(case, **more):
    return {region: year.unserved_mwh for region, year in years(case, **more).items()}


def test_it_agrees_with_every_combination_of_outages_counted_exactly():
    plants = [plant("A", 300, machines=3, rate=0.1), plant("B", 120, machines=2, rate=0.2)]
    found = years(system({"A": 180, "B": 100}, plants, line("A", "B", 50)), samples=1500)
    exact_mwh = {"A": 0.0, "B": 0.0}
    for running in product((0, 1), repeat=5):
        chance = prod(1 - rate if on else rate for on, rate in zip(running, (0.1, 0.1, 0.1, 0.2, 0.2), strict=True))
        a_mw, b_mw = 100 * sum(running[:3]) - 180, 60 * sum(running[3:]) - 100
        exact_mwh["A"] += chance * 168 * max(-a_mw - min(max(b_mw, 0), 50), 0)
        exact_mwh["B"] += chance * 168 * max(-b_mw - min(max(a_mw, 0), 50), 0)
    for region, mwh in exact_mwh.items():
        assert found[region].low_mwh < mwh < found[region].high_mwh
        assert found[region].high_mwh - found[region].low_mwh < 0.3 * mwh


def test_it_agrees_with_the_normal_loss_integral_when_only_demand_varies():
    case = system({"A": 100}, [plant("A", 100)], spread_mw=10 * NormalDist().inv_cdf(0.9))
    assert unserved(case, samples=1500)["A"] == pytest.approx(168 * 10 * NormalDist().pdf(0), rel=0.08)


def test_the_seed_alone_decides_the_result():
    def study(seed):
        return years(system({"A": 90}, [plant("A", 100, machines=4, rate=0.3)], seed=seed, spread_mw=5), samples=20)

    assert study(7) == study(7) != study(8)


def test_help_passes_through_a_region_up_to_the_weakest_line():
    case = system({"A": 0, "B": 10, "C": 100}, [plant("A", 500)], line("A", "B", 70) + line("B", "C", 80))
    assert unserved(case) == {"A": 0, "B": 0, "C": 40 * 168}


def test_a_flow_is_turned_back_when_that_serves_more():
    """In the chain A-B-C-D, whichever of B and D is helped first by C, A and C can serve both."""
    lines = line("A", "B", 50) + line("B", "C", 50) + line("C", "D", 50)
    case = system({"A": 50, "B": 0, "C": 50, "D": 0}, [plant("B", 50), plant("D", 50)], lines)
    assert sum(unserved(case, samples=10).values()) == 0


def test_a_link_that_is_out_carries_nothing():
    cable = Transfer("A", "B", 100 * ONES, link=plant("B", 100, rate=1.0))
    assert unserved(system({"A": 0, "B": 30}, [plant("A", 100)], [cable]))["B"] == 30 * 168


@pytest.mark.parametrize(("weekly_mwh", "expected_mwh"), [(1400, 0), (1000, 400), (0, 1400)])
def test_limited_energy_is_kept_for_the_peaks(weekly_mwh, expected_mwh):
    plants = [plant("A", 100), plant("A", 80, weekly_mwh=weekly_mwh)]
    assert unserved(system({"A": 100 + 50 * EVENING}, plants))["A"] == pytest.approx(expected_mwh)


def test_a_neighbours_water_is_used_when_a_regions_own_runs_out():
    plants = [plant("A", 100, weekly_mwh=680), plant("B", 100, weekly_mwh=700)]
    assert unserved(system({"A": 10, "B": 0}, plants, line("A", "B", 50)))["A"] == pytest.approx(1680 - 1380)


@pytest.mark.parametrize(
    ("size_mwh", "night_spare_mw", "daily_mwh"),
    [(300, 50, 0), (120, 50, 80), (300, 5, 200 - 5 * 20 * 0.8), (300, 0, 200)],
)
def test_a_store_gives_no_more_than_it_holds_or_could_charge(size_mwh, night_spare_mw, daily_mwh):
    plants = [plant("A", 100), plant("A", 60, storage=Storage(size_mwh, 60, 0.8))]
    demand_mw = np.where(EVENING, 150, 100 - night_spare_mw)
    assert unserved(system({"A": demand_mw}, plants))["A"] == pytest.approx(7 * daily_mwh)


def test_demand_response_is_not_unserved_energy():
    assert unserved(system({"A": 130}, [plant("A", 100)], response_mw={"A": 20}))["A"] == 10 * 168


def test_a_shared_monthly_limit_binds_only_in_its_scenario():
    plants = [plant("A", 100, duid="UPPER"), plant("A", 50, duid="LOWER")]
    dry = Limitation(Scenario.DROUGHT, ("UPPER", "LOWER"), {"2025-04": 30 * 900})
    case = system({"A": 50}, plants, limitations=(dry,))
    assert unserved(case)["A"] == 0
    assert unserved(case, scenario=Scenario.DROUGHT)["A"] == pytest.approx(7 * (1200 - 900))


@pytest.mark.parametrize(("short_mw", "fails"), [(1.0, False), (1.1, True)])
def test_part_of_a_year_is_judged_against_a_whole_years_allowance(short_mw, fails):
    """0.002% of 1,000 MW for a year is 175.2 MWh, and the week has 168 hours."""
    assert years(system({"A": 1000}, [plant("A", 1000 - short_mw)]))["A"].fails_standard == fails


def test_the_last_twelve_months_of_a_limit_repeat():
    limits = {"2025-03": 1, "2025-11": 2, "2026-03": 3}
    days = (date(2025, 3, 1), date(2030, 3, 1), date(2030, 11, 1), date(2030, 5, 1))
    assert [limit_for(day, limits) for day in days] == [1, 3, 2, np.inf]


def test_the_outlooks_weeks_stand_for_every_day_of_ten_whole_years():
    weights = calendars.weighted_days(Kind.TEN_YEAR_OUTLOOK, date(2025, 6, 20))
    assert sum(weights.values()) == pytest.approx((date(2035, 7, 1) - date(2025, 7, 1)).days)
