"""Forecasts, dispatch and prices, as the timetable makes them."""

from datetime import timedelta
from decimal import Decimal

import pytest

from apps.core import alerts, inbox
from apps.core.errors import Invalid
from apps.core.models import Notice
from apps.wem.balancing import jobs, selectors, services
from apps.wem.rules.submissions import Cause
from tests.wem import market
from tests.wem.balancing.offers import OUTPUT, offer, run, start, submit, submit_usual
from tests.wem.market import DAY, at

FRIDAY, SATURDAY, MONDAY = (DAY + timedelta(days=count) for count in (1, 2, 4))


@pytest.fixture
def offered(wem):
    submit_usual()
    market.forecast(load=260, wind=40)


def price_of(number, day=DAY):
    row = selectors.prices_on(day)[number - 1]
    return row and (row.price, row.basis, row.is_final)


def test_with_no_wem_nothing_is_due(db, django_assert_max_num_queries):
    with django_assert_max_num_queries(2):
        assert not jobs.run_due(market.NOW)


def test_the_forecast_follows_the_horizon_and_holds_what_it_saw(offered):
    assert not jobs.run_due(at("12:59"))
    run(at("13:00"))
    latest = selectors.latest_forecasts()
    assert [each.interval_start for each in latest] == [start(number) for number in range(1, 49)]
    assert (latest[0].price, latest[0].load_mw, latest[0].non_scheduled_mw) == (50, 260, 40)

    submit("ALONE", offer((30, 50)), when=at("13:00"))
    expected = selectors.forecast_quantities(["INDIE"])
    assert {code: by_start[start(1)] for code, by_start in expected.items()} == {"DUAL": 20, "WIND": 40}

    run(at("13:30"))
    assert [each.price for each in selectors.forecasts_of(start(1))] == [50, 30]
    assert selectors.forecast_quantities(["INDIE"])["DUAL"][start(1)] == 0
    assert [rung.facility for rung in selectors.merit_order(start(1))][:3] == ["WIND", "PORTFOLIO", "ALONE"]
    run(at("13:00", DAY))
    assert len(selectors.latest_forecasts()) == 85  # 43 hours, less the interval under way


def test_a_price_waits_for_readings_and_takes_corrections_until_it_is_final(offered, django_assert_max_num_queries):
    run(start(2))
    assert selectors.targets_at(start(1)) == {"PORTFOLIO": 200, "ALONE": 0, "DUAL": 20, "WIND": 40}
    with django_assert_max_num_queries(2):
        assert not jobs.run_due(start(2))
    assert price_of(1) is None

    market.steady(OUTPUT, [1, 2], when=start(2))
    run(start(2))
    row = selectors.prices().get()
    assert (row.price, row.dispatch_quantity_mw, row.scheduled_mw, row.non_scheduled_mw) == (50, 260, 220, 40)

    market.steady({"DUAL": 50}, [1], when=start(2))  # 290 MW, so the next comes from ALONE
    run(at("07:59", SATURDAY))
    assert [price_of(number) for number in (1, 2, 3)] == [(50, "readings", False), (50, "readings", False), None]
    run(at("08:00", SATURDAY))
    assert price_of(4) == (50, "forecasts", False)

    run(at("10:00", MONDAY))
    assert [price_of(number) for number in (1, 2)] == [(60, "readings", True), (50, "readings", True)]
    assert [(each.price, each.observed.end_mw["DUAL"]) for each in selectors.workings_of(start(1))] == [
        (50, 20),
        (60, 50),
    ]
    assert price_of(1, FRIDAY) == (60, "similar_day", True)  # Friday's are final on Monday too
    assert selectors.dispatch_at(start(1, FRIDAY)).borrowed_from == DAY
    assert selectors.targets_at(start(1, FRIDAY))["PORTFOLIO"] == 200
    assert price_of(1, SATURDAY) is None  # there has been no day like it

    market.steady({"DUAL": 0}, [1], when=at("10:00", MONDAY))
    services.finalise_day(DAY, at=at("10:00", MONDAY), by=None)
    assert price_of(1) == (60, "readings", True)


def test_a_trip_after_the_gate_reaches_dispatch_and_the_price(offered):
    run(at("07:30", DAY))
    submit("DUAL", offer(unavailable=100, last=1), when=at("07:50", DAY), cause=Cause.INTERNAL_CONSTRAINT)
    market.steady(OUTPUT | {"DUAL": 0, "ALONE": 20}, [1], when=start(2))
    run(start(2))
    assert selectors.targets_at(start(1)) == {"PORTFOLIO": 200, "ALONE": 20, "DUAL": 0, "WIND": 40}
    assert price_of(1) == (60, "readings", False)


def test_the_operator_instructs_out_of_merit_within_the_times_of_7_7_5(offered):
    def instruct(target, when):
        services.instruct("ALONE", DAY, 1, 2, target, "A line is out", at=when, by=market.user("operator"))

    for when, clause in ((at("17:59"), r"7\.7\.5\(a\)"), (start(2), r"7\.7\.5\(b\)")):
        with pytest.raises(Invalid, match=clause):
            instruct(Decimal(30), when)
    with pytest.raises(Invalid, match="from 0 to 50 MW"):
        instruct(Decimal(51), at("18:00"))

    instruct(Decimal(30), at("18:00"))
    run(start(1))
    assert selectors.targets_at(start(1)) == {"PORTFOLIO": 190, "ALONE": 30, "DUAL": 0, "WIND": 40}
    assert "instructed to 30 MW" in inbox.messages_of(market.user("holder")).first().subject
    instruct(None, at("08:10", DAY))
    assert selectors.targets_at(start(1))["ALONE"] == 0
    advisory = Notice.objects.get(title__contains="out of merit").body
    assert "from 2025-01-30 08:00 to 2025-01-30 09:00 WEM time" in advisory
    assert "ALONE" not in advisory


def test_a_shortfall_raises_an_alert(offered):
    market.forecast(load=500)
    run(start(1))
    assert "10.0 MW short" in alerts.open_alerts().get(key="wem-dispatch-short").message


def test_the_operator_finalises_early_and_prices_what_no_rule_can(wem):
    submit_usual(last=47)
    market.steady(OUTPUT)
    with pytest.raises(Invalid, match="not a finished trading day"):
        services.finalise_day(DAY, at=start(48), by=None)
    ended = {"at": start(1, FRIDAY), "by": None}

    assert services.finalise_day(DAY, **ended) == [48]
    assert alerts.open_alerts().filter(key="wem-unpriced-2025-01-30").exists()
    with pytest.raises(Invalid, match="last_resort"):
        services.finalise_day(DAY, last_resort=Decimal(739), **ended)
    assert services.finalise_day(DAY, last_resort=Decimal(44), **ended) == []

    run(ended["at"])
    assert (price_of(47), price_of(48)) == ((50, "readings", True), (44, "operator", True))
    assert not alerts.open_alerts().filter(key="wem-unpriced-2025-01-30").exists()
