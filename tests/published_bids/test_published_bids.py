import csv
import io
from datetime import timedelta
from decimal import Decimal

import pytest
from msgspec.structs import replace

from apps.bidding.services.archives import load_history
from apps.bulletin.bids import jobs, urls
from apps.core import clock
from apps.core.products import Direction
from apps.dispatch.models import Departure
from apps.dispatch.services import running
from apps.forecasting.rules.telemetry import Quantity
from apps.network import services as network
from apps.network.models import ConnectionPoint
from apps.operations import timetable
from tests.markets import LONG_AGO, NOW, SET_UP, TODAY, at, energy_bid, measure, submit

TOMORROW = TODAY + timedelta(days=1)
PAGES = [f"/published-bids/{route.pattern}" for route in urls.pages]
LISTS = [f"/api/v1/published-bids/{route.pattern}" for route in urls.lists]
TO_10_05 = 73


def rebid(mw_by_price, reason="A mill tripped", time="10:02", **periods):
    """After the interval to 10:05 has been dispatched."""
    timetable.dispatch_next()
    submit(energy_bid("COAL", mw_by_price, reason=reason, **periods), at=at(time))


def test_a_day_is_withheld_until_it_ends_and_says_when(public):
    rebid({20: 400}, "Secret reason")
    clock.set_to(at("03:59", TOMORROW), by=None)
    public.summarise()
    for address in PAGES + LISTS:
        response = public.client.get(address, {"day": TODAY, "at": "2025-01-02 10:05"})
        assert response.status_code == (404 if address in LISTS else 200)
        assert "confidential until 2025-01-03 04:00" in response.text
        assert "Secret reason" not in response.text
    public.end_the_day()
    assert [row["reason"] for row in public.rows("rebids/")] == ["Secret reason"]


def test_later_days_bids_lodged_on_a_public_day_stay_confidential(public):
    submit(energy_bid("COAL", {300: 400}, day=TOMORROW, reason="Secret reason"), at=at("13:00"))
    submit(replace(energy_bid("GAS", {300: 200}, day=TOMORROW), is_default=True))
    public.end_the_day()
    assert public.layers(288) == {"$0 to $50": 400, "$100 to $150": 200}
    for address in PAGES + LISTS:
        response = public.client.get(address, {"at": "2025-01-03 04:00"})
        assert response.status_code == 200
        assert "Secret reason" not in response.text
    assert {row["bid_date"] for row in public.rows()} == {"2025-01-02"}
    public.end_the_day(2)
    assert public.layers(1) == {"$300 to $500": 600}
    assert [(row["unit"], row["source"]) for row in public.rows()] == [("COAL", "daily"), ("GAS", "default")]


def test_each_interval_has_the_bid_that_was_in_force(public):
    rebid({20: 100, 5000: 300}, max_avail_mw=350)
    public.end_the_day(2)
    assert public.layers(TO_10_05, day=TODAY, unit="coal") == {"$20.00": 300, "$40.00": 100, "$5,000.00": 0}
    assert public.layers(TO_10_05 + 1, day=TODAY, unit="coal") == {"$20.00": 100, "$40.00": 0, "$5,000.00": 250}
    assert public.layers(1, unit="COAL") == {"$20.00": 100, "$5,000.00": 250}
    assert public.rows(unit="COAL")[0]["source"] == "rolled over"
    assert public.rows("quantities/", unit="COAL")[0]["band_mw"] == [0, 0, 100, 0, 0, 0, 0, 0, 300, 0]
    [row] = public.rows("rebids/", day=TODAY)
    assert row["submitted_at"] == "2025-01-02T10:02:00+10:00"
    assert row["changes"] == [
        "10:10 to 04:00: -200 MW at $20.00, -100 MW at $40.00, +300 MW at $5,000.00; availability 400 → 350 MW"
    ]


def test_a_units_first_bid_counts_only_from_when_it_was_lodged(public):
    submit(energy_bid("WIND", {20: 100}, reason="New plant"), at=at("10:02"))
    public.end_the_day()
    assert [public.layers(period, unit="WIND") for period in (TO_10_05, TO_10_05 + 1)] == [
        {"$25.00": 0},
        {"$25.00": 100},
    ]


def test_prices_are_referred_by_the_loss_factor_of_each_interval(public):
    submit(energy_bid("WIND", {40: 100}), at=LONG_AGO)
    point = ConnectionPoint.objects.get(id="CP-WIND")
    network.set_loss_factor(point, Decimal(1), valid_from_at=at("00:00", TOMORROW), **SET_UP)
    public.end_the_day()
    assert public.layers(240, fuel="wind") == {"$0 to $50": 0, "$50 to $100": 100}
    assert public.layers(241, fuel="wind") == {"$0 to $50": 100, "$50 to $100": 0}


def test_stacks_curve_and_targets_of_a_dispatched_interval(public):
    submit(energy_bid("WIND", {0: 100}), at=LONG_AGO)
    measure("COAL", 90, quantity=Quantity.RAMP_UP_MW_PER_MIN)
    timetable.dispatch_next()
    public.end_the_day()
    assert public.layers(TO_10_05, by="fuel") == {"black_coal": 400, "gas": 200, "wind": 80}
    assert public.layers(TO_10_05, by="region", participant="alpha") == {"NORTH": 480}
    stack = public.get("stack/", region="SOUTH")
    assert (stack["dispatched_mw"][TO_10_05 - 1], stack["spot"][0]["prices"][TO_10_05 - 1]) == (50, 100)
    curve = [
        (step["unit"], step["price"], step["cumulative_mw"]) for step in public.get("curve/", at="2025-01-02 10:05")
    ]
    assert curve == [("WIND", 0, 80), ("COAL", 20, 380), ("COAL", 40, 480), ("GAS", 100, 680)]
    targets = {row["unit"]: row for row in public.rows("targets/")}
    assert (targets["COAL"]["target_mw"], targets["COAL"]["telemetered_ramp_up_mw_per_min"]) == (170, 90)
    assert (targets["WIND"]["forecast_mw"], targets["WIND"]["semi_dispatch_cap"]) == (80, False)
    assert [(row["region"], row["forecast_mw"]) for row in public.rows("semi-scheduled/")] == [("NORTH", 80)]


def test_a_load_is_stacked_apart_and_from_its_dearest_band(public):
    load = energy_bid("BAT/1#A", {-100: 30, 0: 20}, direction=Direction.LOAD, max_avail_mw=25)
    submit(load, at=LONG_AGO)
    public.end_the_day()
    assert sum(public.layers(1).values()) == 600
    assert [(step["price"], step["mw"]) for step in public.get("curve/", at="2025-01-02 12:00", side="load")] == [
        (0, 20),
        (-100, 5),
    ]


def test_inflexibility_keeps_the_reason_that_set_it(public):
    rebid({20: 300, 40: 100}, "Boiler test", fixed_load_mw=200)
    rebid({20: 400}, "Price outlook", time="11:00", fixed_load_mw=200)
    public.end_the_day(2)
    [spell] = public.rows("inflexibility/", day=TODAY)
    assert (spell["first_interval"], spell["fixed_load_mw"]) == ("2025-01-02T10:10:00+10:00", 200)
    assert spell["reason"] == "Boiler test"
    assert "Boiler test" in public.client.get("/published-bids/inflexibility/", {"day": TODAY}).text
    assert public.rows("inflexibility/") == []


def test_a_reason_stays_text(public):
    reason = "=1+1<script>alert(1)</script>"
    rebid({20: 400}, reason)
    public.end_the_day()
    for page in ("", "rebids/"):
        assert "=1+1&lt;script&gt;" in public.client.get(f"/published-bids/{page}").text
    text = public.client.get("/api/v1/published-bids/rebids/?format=csv").text
    assert next(csv.DictReader(io.StringIO(text)))["reason"] == f"'{reason}"


def test_csv_has_a_column_for_each_band(public):
    public.end_the_day()
    quantities, stack = (
        next(csv.DictReader(io.StringIO(public.client.get(f"/api/v1/published-bids/{name}/?format=csv").text)))
        for name in ("quantities", "stack")
    )
    assert (quantities["band_mw_3"], stack["$0 to $50"]) == ("300.0", "400.0")


def test_irregularities_tell_nothing_of_the_next_day(public):
    timetable.dispatch_next()
    running.record_missed(at("10:10"), at=NOW)
    facts = {
        "service": "ENERGY",
        "standing": "non_conforming",
        "started_at": at("11:00"),
        "ended_at": at("05:30", TOMORROW),
    }
    Departure.objects.create(unit_id="COAL", participant_id="ALPHA", declared_at=at("11:30"), **facts)
    Departure.objects.create(unit_id="GAS", participant_id="BETA", declared_at=at("04:10", TOMORROW), **facts)
    clock.set_to(at("06:00", TOMORROW), by=None)
    assert [(row["kind"], row["unit"], row["ended_at"]) for row in public.rows("irregularities/")] == [
        ("failed run", None, "2025-01-02T10:10:00+10:00"),
        ("non-conformance", "COAL", None),
    ]


def test_summaries_give_the_same_answers_in_few_queries_and_follow_archives(public, django_assert_max_num_queries):
    rebid({20: 400})
    running.record_missed(at("04:00", TOMORROW), at=NOW)
    public.end_the_day()
    asked = {"at": "2025-01-02 10:05"}
    unsummarised = [public.client.get(address, asked).json() for address in LISTS]
    public.summarise()
    for address, expected in zip(LISTS, unsummarised, strict=True):
        with django_assert_max_num_queries(5):
            assert public.client.get(address, asked).json() == expected
    now = clock.now()
    with django_assert_max_num_queries(4):
        assert not jobs.run_due(now)
    load_history("BETA", [energy_bid("GAS", {100: 120})], at=now)
    public.summarise()
    assert public.layers(1, unit="GAS") == {"$100.00": 120}


@pytest.mark.parametrize(
    "query",
    [
        {"day": "soon"},
        {"day": "9999-12-31"},
        {"service": "TEA"},
        {"region": "MOON"},
        {"at": "2025-01-01 12:00", "day": TODAY},
    ],
)
def test_a_bad_query_names_its_field(public, query):
    response = public.client.get("/api/v1/published-bids/quantities/", query)
    assert (response.status_code, response.json()["errors"][0]["source"]) == (400, next(iter(query)))
    assert public.client.get("/published-bids/quantities/", query).status_code == 400


def test_a_day_with_no_bids_is_empty(public):
    for address in PAGES + LISTS:
        assert public.client.get(address, {"at": "2020-01-01 12:00"}).status_code == 200
    assert public.rows(day="2020-01-01") == []
