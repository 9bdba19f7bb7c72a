from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.bulletin.history import jobs
from apps.bulletin.history.models import SummarisedDay, Summary
from apps.core import clock
from apps.core.products import Service
from apps.dispatch.models import Price
from apps.dispatch.services import revisions
from tests.history.stored import SECRET_TARGET, TOMORROW, store, summarise
from tests.markets import at


def get(client, address):
    response = client.get(f"/api/v1/history/{address}")
    assert response.status_code == 200, response.text
    return response.json()


def revise(end, price, reason="A meter was wrong"):
    revisions.revise(end, {"NORTH": {Service.ENERGY: Decimal(price)}}, reason, at=clock.now(), by=None)


def test_every_span_weights_by_interval_and_by_demand(history, visit):
    for span in ("6h", "7d", "1y", "5y"):
        totals = get(visit(), f"regions/NORTH/?span={span}")["totals"]
        assert totals["price"] == (6 * 20 + 2 * 320) / 8
        assert totals["weighted_price"] == (600 * 20 + 600 * 320) / 1200
        assert (totals["min_price"], totals["max_price"], totals["max_demand_mw"]) == (20, 320, 300)
        assert totals["energy_mwh"] == 1200 / 12


def test_days_are_trading_days(history, visit):
    rows = get(visit(), "regions/NORTH/?span=30d")["results"]
    assert [(row["period_end"], row["intervals"], row["price"]) for row in rows] == [
        ("2025-01-03T04:00:00+10:00", 6, 20),
        ("2025-01-04T04:00:00+10:00", 2, 320),
    ]


def test_a_past_address_shows_nothing_later(history, visit):
    assert get(visit(), "regions/NORTH/?at=2025-01-03T03:43&span=1y")["totals"]["intervals"] == 3
    assert get(visit(), "intervals/?at=2025-01-03T04:05")["results"][-1]["prices"]["NORTH"] == {"ENERGY": 320}


def test_the_whole_market_has_a_coincident_peak(history, visit):
    whole = next(row for row in get(visit(), "regions/?span=30d")["results"] if row["region"] == "NEM")
    assert (whole["max_demand_mw"], whole["price"]) == (600, None)
    assert whole["weighted_price"] == pytest.approx((600 * 20 + 600 * 320 + 2400 * 100) / 3600)


def test_flows_each_way_are_kept_apart(history, visit):
    totals = get(visit(), "interconnectors/LINE/?span=30d")["totals"]
    assert (totals["forward_mwh"], totals["loss_factor"]) == (30, 1)
    assert totals["reverse_mwh"] == pytest.approx(200 / 12)
    assert totals["hours_at_limit"] == pytest.approx(1 / 6, abs=1e-5)


def test_output_is_energy_and_consumption_is_negative(history, visit):
    battery = get(visit(), "units/BAT/1%23A/?span=30d")["totals"]
    assert (battery["output_mw"], battery["consumed_mwh"], battery["weighted_price"]) == (-24, 16, None)
    alpha = get(visit(), "participants/ALPHA/?span=7d")["totals"]
    assert (alpha["produced_mwh"], alpha["wind_mw"], alpha["weighted_price"]) == (200, 60, 95)
    assert [row["unit"] for row in get(visit(), "units/?q=south")["results"]] == ["GAS", "BAT/1#A"]


@pytest.mark.parametrize("subject", ["units/COAL", "participants/ALPHA"])
def test_todays_targets_are_only_for_the_owner_and_overseers(history, visit, subject):
    store(at("04:15", TOMORROW), 4)
    if Summary.objects.exists():
        summarise()
    for user, may_see in {None: False, "beta": False, "alpha-viewer": True, "regulator": True}.items():
        client = visit(user)
        for span in ("6h", "7d", "1y"):
            yesterday, *_, today = get(client, f"{subject}/?span={span}")["results"]
            assert yesterday["target_mw"] == SECRET_TARGET
            assert today["output_mw"] >= 240
            assert (today["target_mw"] is not None) == (today["available_mw"] is not None) == may_see


def test_a_page_holds_no_confidential_target(market, visit):
    store(at("10:05"), 6)
    summarise()
    for address in ("/history/units/COAL/", "/history/units/COAL/?span=1y", "/history/participants/ALPHA/?span=7d"):
        assert "271.0" not in visit("beta").get(address).text
        assert "271.0" in visit("alpha").get(address).text


def test_the_buyer_of_a_unit_sees_only_its_own_part_of_the_day(market, visit):
    store(at("10:05"), 6)
    store(at("10:35"), 6, owners={"COAL": "BETA"})
    summarise()
    targets = [row["target_mw"] for row in get(visit("beta"), "units/COAL/?span=3d")["results"]]
    assert targets == [None, SECRET_TARGET]


def test_a_revision_shows_at_once_and_is_then_summarised(two_days, visit):
    summarise()
    revise(at("03:40", TOMORROW), 80)
    assert get(visit(), "regions/NORTH/?span=1y")["results"][0]["price"] == 30
    summarise()
    Price.objects.filter(version=2).update(energy=9999)  # only a summary can now give the right answer
    assert get(visit(), "regions/NORTH/?span=1y")["results"][0]["price"] == 30


def test_every_version_stays_visible(two_days, visit):
    revise(at("03:40", TOMORROW), 80, "<b>First</b>")
    revise(at("03:40", TOMORROW), 90, "=Second")
    rows = get(visit(), "revised-prices/")["results"]
    assert [(row["energy"], row["reason"]) for row in rows] == [(90, "=Second"), (80, "<b>First</b>"), (20, None)]
    page = visit().get("/history/regions/NORTH/").text
    assert "&lt;b&gt;First" in page
    assert "$20.00 → $80.00" in page
    assert "'=Second" in visit().get("/api/v1/history/revised-prices/?format=csv").text


def test_the_job_takes_short_turns_and_then_only_reads(market):
    store(at("04:05"), 40)
    jobs.run_due(clock.now())
    assert SummarisedDay.objects.get().through_at == at("06:00")
    jobs.run_due(clock.now())
    assert SummarisedDay.objects.get().through_at == at("07:00")
    now = clock.now()
    with CaptureQueriesContext(connection) as idle:
        jobs.run_due(now)
    assert [query["sql"].split()[0] for query in idle] == ["SELECT"] * 4
