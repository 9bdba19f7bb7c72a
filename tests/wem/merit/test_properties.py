"""Seeded offers, against a second-by-second simulation."""

import random
from decimal import Decimal

import numpy as np
import pytest
from msgspec.structs import replace

from apps.wem.rules.merit import compensation
from apps.wem.rules.submissions import BalancingRange, Tranche
from tests.wem.merit.test_hand_worked import GAS, LIMITS

MINUTES = (np.arange(1800) + 0.5) / 60


def cases(seed):
    dice = random.Random(seed)
    for _ in range(150):
        pairs = [Tranche(Decimal(dice.randrange(-20, 100, 10)), Decimal(dice.randint(1, 60))) for _ in range(5)]
        capacity = sum(pair.mw for pair in pairs)
        offer = BalancingRange(1, 48, Decimal(dice.randint(1, 80)) / 10, tuple(pairs))
        given = {
            "price": Decimal(dice.randrange(-30, 110, 5)),
            "start_mw": Decimal(dice.randint(0, int(capacity))),
            "limits": LIMITS,
        }
        yield replace(GAS, capacity_mw=capacity), offer, given, dice.randint(0, int(capacity))


def path_towards(target, offer, given):
    start, reach = float(given["start_mw"]), float(offer.ramp_mw_per_minute) * MINUTES
    return np.clip(float(target), start - reach, start + reach)


def profit(path, offer, price):
    """At the balancing price, if each MW costs what it was offered at."""
    total, bottom = 0.0, 0.0
    for pair in sorted(offer.tranches, key=lambda pair: pair.price):
        total += np.clip(path - bottom, 0, float(pair.mw)).mean() / 2 * float(price - pair.price)
        bottom += float(pair.mw)
    return total


def test_the_schedules_are_the_energy_of_following_the_merit_order():
    for facility, offer, given, _ in cases(1):
        found = compensation(facility, offer, sent_out_mwh=Decimal(0), **given)
        most = sum(pair.mw for pair in offer.tranches if pair.price <= given["price"])
        least = sum(pair.mw for pair in offer.tranches if pair.price < given["price"])
        assert float(found.max_tes_mwh) == pytest.approx(path_towards(most, offer, given).mean() / 2, abs=1e-4)
        assert float(found.min_tes_mwh) == pytest.approx(path_towards(least, offer, given).mean() / 2, abs=1e-4)


def test_compensation_restores_the_profit_of_running_in_merit():
    paid = 0
    for facility, offer, given, target in cases(2):
        actual = path_towards(target, offer, given)
        in_merit = path_towards(sum(pair.mw for pair in offer.tranches if pair.price < given["price"]), offer, given)
        strict = replace(facility, tolerance_range_mw=Decimal(0))
        found = compensation(strict, offer, sent_out_mwh=Decimal(actual.mean() / 2), **given)
        lost = profit(in_merit, offer, given["price"]) - profit(actual, offer, given["price"])
        assert float(found.on_dollars + found.off_dollars) == pytest.approx(lost, abs=0.01)
        paid += lost > 1
    assert paid > 50


def test_no_more_is_paid_for_than_qualifies_and_never_both_ways():
    for facility, offer, given, number in cases(3):
        services = {"lfas_up_mw": Decimal(number % 7), "lfas_down_mw": Decimal(number % 5)}
        available = facility.capacity_mw - number % 3 * 20
        found = compensation(
            facility, offer, sent_out_mwh=Decimal(number) / 2, available_mw=available, **services, **given
        )
        assert not (found.upwards_mwh and found.downwards_mwh)
        assert sum(part.mwh for part in found.on) <= found.upwards_mwh - found.non_qualifying_on_mwh
        assert sum(part.mwh for part in found.off) <= found.downwards_mwh - found.non_qualifying_off_mwh
        assert all(part.mwh > 0 and part.price > 0 for part in found.on + found.off)
