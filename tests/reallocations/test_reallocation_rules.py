from datetime import date
from decimal import Decimal

import pytest
from msgspec.structs import replace

from apps.settlements.rules import reallocation as rules
from apps.settlements.rules.reallocation import Basis, DayType, Profile, Terms
from apps.settlements.rules.reallocation_value import likely_value
from tests.markets import TODAY, at

ENERGY = Terms("ALPHA", "BETA", Basis.ENERGY, TODAY, TODAY, "NORTH", quantity=Decimal(12))
DOLLARS = replace(ENERGY, basis=Basis.DOLLARS, region="", quantity=Decimal(1000))


def test_a_flat_profile_loses_nothing_to_rounding():
    values = rules.interval_values(replace(ENERGY, quantity=Decimal(100)))
    assert (values[0], sum(values[:12]), sum(values)) == (Decimal("8.333333"), 100, 2400)
    assert set(rules.interval_values(DOLLARS)) == {Decimal("3.47"), Decimal("3.48")}
    assert sum(rules.interval_values(DOLLARS)) == 1000


def test_peak_is_seven_to_ten():
    assert rules.interval_values(replace(ENERGY, profile=Profile.PEAK)) == (0,) * 84 + (1,) * 180 + (0,) * 24
    assert max(rules.interval_values(replace(DOLLARS, profile=Profile.PEAK, quantity=Decimal(360)))) == 2


def test_own_values_are_mw_or_dollars_in_each_period():
    own = {"profile": Profile.OWN, "quantity": None, "own_values": tuple(map(Decimal, [0, 24] + [0] * 46))}
    assert rules.interval_values(replace(ENERGY, **own))[:13] == (0,) * 6 + (2,) * 6 + (0,)
    assert rules.interval_values(replace(DOLLARS, **own))[:13] == (0,) * 6 + (4,) * 6 + (0,)


@pytest.mark.parametrize(("day_type", "days"), [(DayType.BUSINESS_DAYS, [2, 3, 6]), (DayType.OTHER_DAYS, [1, 4, 5])])
def test_new_years_day_is_not_a_business_day(day_type, days):
    terms = replace(ENERGY, first_day=date(2025, 1, 1), last_day=date(2025, 1, 6), day_type=day_type)
    assert [day.day for day in terms.days()] == days


@pytest.mark.parametrize(("ends", "intervals"), [("10:00", 120), ("10:00:01", 121), ("10:05", 121)])
def test_the_interval_under_way_at_deregistration_still_moves(ends, intervals):
    assert sum(rules.on_day(1, ENERGY, TODAY, at(ends)).energy_mwh) == intervals


def test_the_deadline_steps_over_a_holiday():
    """The week ends on Saturday 25 January, and Monday the 27th is Australia Day's holiday."""
    assert rules.lodging_deadline(date(2025, 1, 20)) == at("00:00", date(2025, 1, 30))


def test_value_takes_known_prices_then_typical_ones():
    before = date(2025, 1, 1)
    recent = {at("00:05", before): Decimal(10), at("00:10", before): Decimal(30), at("00:15", before): Decimal(110)}
    value = likely_value(ENERGY, {at("00:05"): Decimal(-5)}, recent)
    assert (value.energy_mwh, value.dollars) == (288, -5 + 30 + 110 + 285 * 50)
    assert likely_value(ENERGY, {}, {}).dollars is None
    assert likely_value(replace(DOLLARS, last_day=date(2025, 1, 4)), {}, {}).dollars == 3000
