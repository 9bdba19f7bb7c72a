from datetime import date

import pytest

from apps.core.products import UnitKind
from apps.network.models import ConnectionPoint
from apps.operations import timetable
from apps.registration import services as registration
from apps.registration.models import Participant
from apps.registration.rules.units import Capability, Fuel, Schedule
from tests.history.stored import store
from tests.markets import LONG_AGO, SET_UP, at, measure


def results(client, address, **where):
    rows = client.get(f"/api/v1/statistics/{address}").json()["results"]
    return [row for row in rows if where.items() <= row.items()]


def test_the_daily_statistics_are_for_the_last_finished_day(history, visit):
    (north,) = results(visit(), "daily/regions/", region="NORTH")
    assert (north["price"], north["energy_mwh"], north["intervals_0_to_50"]) == (20, 50, 6)
    assert len(results(visit(), "daily/interconnectors/?by=interval")) == 6


def test_a_week_counts_its_intervals_by_price_band(history, visit):
    (north,) = results(visit(), "weekly/regions/?day=2024-12-29", region="NORTH")
    assert (north["price"], north["intervals_0_to_50"], north["intervals_300_to_5000"]) == (95, 6, 2)
    assert not results(visit(), "weekly/regions/?day=2024-12-28")


def test_a_30_minute_price_needs_all_six_spot_prices(market, visit):
    store(at("10:00"), 1, price=999)
    store(at("10:05"), 5, price=10)
    store(at("10:30"), 3, price=70)
    rows = results(visit(), "30-minute-prices/?region=NORTH")
    assert [(row["period_end"], row["price"]) for row in rows] == [("2025-01-02T10:30:00+10:00", 20)]


def test_30_minute_prices_come_a_week_to_a_page(market, visit):
    store(at("10:05"), 12)
    store(at("10:05", date(2025, 1, 9)), 6)
    first = visit().get("/api/v1/statistics/30-minute-prices/?region=NORTH").json()
    second = visit().get(first["next"]).json()
    ends = [row["period_end"][8:16] for row in first["results"] + second["results"]]
    assert (ends, second["next"]) == (["09T10:30", "02T11:00", "02T10:30"], None)


def test_annual_fcas_counts_only_public_days(history, visit):
    for user in (None, "alpha"):
        (row,) = results(visit(user), "fcas/?year=2024", region="NEM", service="RAISE6SEC")
        assert (row["enabled_mwh"], row["cost"], row["weighted_price"]) == (12, 60, 5)  # 24 MW for half an hour


@pytest.mark.parametrize(("is_measured", "inclusive_mw"), [(True, 162), (False, None)])
def test_demand_with_and_without_non_scheduled_generation(market, visit, is_measured, inclusive_mw):
    unit = registration.add_unit("MILL", "Mill", UnitKind.GENERATOR, Fuel.BIOENERGY, **SET_UP)
    owner, point = Participant.objects.get(pk="ALPHA"), ConnectionPoint.objects.get(pk="CP-COAL")
    small = Capability(10, 20)
    registration.register_unit(unit, owner, point, Schedule.NON_SCHEDULED, small, valid_from_at=LONG_AGO, **SET_UP)
    if is_measured:
        measure("MILL", 12)
    timetable.dispatch_next()
    (row,) = results(visit(), "demand/NORTH/")
    assert (row["demand_mw"], row["demand_with_non_scheduled_mw"]) == (150, inclusive_mw)


def test_a_region_without_non_scheduled_units_has_no_such_generation(history, visit):
    (north,) = results(visit(), "demand/?span=30d", region="NORTH")
    assert (north["non_scheduled_mw"], north["demand_with_non_scheduled_mw"]) == (0, 150)
