"""Demand forecasts, and demand side participation."""

import pickle
from datetime import date, timedelta

import numpy as np
import pytest

from apps.core import alerts
from apps.core.errors import Invalid, Refused
from apps.core.market_time import trading_day_start
from apps.forecasting import outlook, selectors
from apps.forecasting.models import Forecast, ForecastKind, Issue, Measure
from apps.forecasting.rules.accuracy import Score, scores
from apps.forecasting.rules.demand import Assumptions, DayType, day_type
from apps.forecasting.rules.outlook import ResponseStep
from apps.forecasting.rules.series import HALF_HOUR, Series
from apps.forecasting.rules.telemetry import Source
from apps.forecasting.selectors import accuracy
from apps.forecasting.services import demand, history, issuing
from tests.markets import FIRST_INTERVAL, NOW, TODAY, at, forecast, measure

pytestmark = pytest.mark.usefixtures("market")


def remember(days, mw_on):
    """NORTH's history: the same MW all through each of the last `days`."""
    dates = [TODAY - timedelta(days=back) for back in range(1, days + 1)]
    past = [Series("NORTH", trading_day_start(day) + HALF_HOUR, (mw_on(day),) * 48, 30) for day in dates]
    history.record_history(Measure.DEMAND, past, at=NOW, by=None)


def north(*ends):
    return outlook.demand(ends, at=NOW)["NORTH"]


def noon(text):
    return at("12:00", date.fromisoformat(text))


def test_a_new_market_holds_its_last_known_demand_and_grows_less_sure():
    found = north(FIRST_INTERVAL, noon("2025-03-03"))
    assert found.poe50_mw == (150, 150)
    assert found.poe10_mw == pytest.approx((150, 150 * (1 + 1.28155 * 0.06)), abs=0.01)
    assert found.poe90_mw == pytest.approx((150, 150 * (1 - 1.28155 * 0.06)), abs=0.01)


def test_a_region_with_nothing_to_forecast_from_is_named_to_the_operator():
    Forecast.objects.filter(subject="SOUTH").delete()
    with pytest.raises(Refused, match="SOUTH has no demand forecast"):
        north(FIRST_INTERVAL)
    issuing.issue_due(NOW)
    assert "SOUTH" in Issue.objects.get().error
    assert "SOUTH" in alerts.open_alerts().get().message


def test_weekends_and_holidays_follow_their_own_kind_of_day():
    remember(60, lambda day: 1000 if day_type("NORTH", day) == DayType.WORKING else 600)
    tuesday, sunday, australia_day = noon("2025-01-14"), noon("2025-01-12"), noon("2025-01-27")
    assert north(tuesday, sunday, australia_day).poe50_mw == pytest.approx((1000, 600, 600), abs=5)


def test_a_region_keeps_its_own_states_holidays():
    melbourne_cup = date(2025, 11, 4)
    assert day_type("VIC1", melbourne_cup) == DayType.SUNDAY_OR_HOLIDAY
    assert day_type("NSW1", melbourne_cup) == DayType.WORKING


def test_seasons_and_growth_come_from_history_unless_the_operator_gives_growth():
    remember(730, lambda day: (1500 if 5 <= day.month <= 9 else 1000) * 1.03 ** ((day - TODAY).days / 365.25))
    ends = noon("2026-01-02"), noon("2026-07-16")
    assert north(*ends).poe50_mw == pytest.approx((1030, 1500 * 1.03**1.533), rel=0.005)
    demand.set_assumptions("NORTH", Assumptions(10, non_scheduled_mw=25), at=NOW, by=None)
    found = north(noon("2026-01-06"), noon("2027-01-06"))
    assert found.poe50_mw[1] / found.poe50_mw[0] == pytest.approx(1.1, abs=0.002)
    assert found.non_scheduled_mw == (25, 25)


def test_one_day_in_ten_is_above_the_ten_percent_level():
    random = np.random.default_rng(1)
    remember(1000, lambda day: random.normal(1000, 100))
    found = north(noon("2025-06-10"))
    assert (found.poe10_mw[0], found.poe90_mw[0]) == pytest.approx((1128, 872), abs=30)


def test_dispatch_falls_back_on_the_model_which_sets_out_from_the_latest_measurement():
    Forecast.objects.filter(subject="NORTH").delete()
    remember(14, lambda day: 1000)
    assert "NORTH" not in selectors.forecasts_mw(ForecastKind.DEMAND, FIRST_INTERVAL)
    measure("NORTH", 1100, at("09:57"), Source.REGION)
    found = north(FIRST_INTERVAL, at("18:00"), noon("2025-01-09")).poe50_mw
    assert found == pytest.approx((1099.4, 1000 + 100 / np.e, 1000), abs=0.5)
    assert selectors.forecasts_mw(ForecastKind.DEMAND, FIRST_INTERVAL)["NORTH"] == pytest.approx(found[0], abs=1e-9)


def test_what_the_operator_supplies_holds_over_feeds_and_the_model_until_withdrawn(visit):
    operator = visit("operator")
    for kind, values_mw in {"demand": [200, 260], "demand_poe10": [300, 250], "non_scheduled": [7, 7]}.items():
        series = {"subject": "NORTH", "first_interval_end": "2025-01-02T10:30", "step_minutes": 30}
        body = {"kind": kind, "forecasts": [series | {"values_mw": values_mw}]}
        assert operator.post("/api/v1/forecasts/", body).status_code == 204
    forecast(ForecastKind.DEMAND, "NORTH", 170)
    found = north(FIRST_INTERVAL, at("10:45"), at("11:00"))
    assert (found.poe50_mw, found.poe10_mw, found.non_scheduled_mw) == ((200, 230, 260), (300, 275, 260), (7, 7, 7))
    assert visit("alpha").post("/api/v1/forecasts/withdraw/", {"subject": "NORTH"}).status_code == 403
    assert operator.post("/api/v1/forecasts/withdraw/", {"subject": "NORTH"}).status_code == 204
    assert north(FIRST_INTERVAL).poe50_mw == (170,)


def test_history_cannot_run_into_the_future():
    with pytest.raises(Invalid, match="future"):
        history.record_history(Measure.DEMAND, [Series("NORTH", NOW, (1, 2), 30)], at=NOW, by=None)


def test_forecasts_are_scored_against_what_was_measured():
    for now in (NOW, NOW + timedelta(minutes=10)):
        issuing.issue_due(now)
    measure("NORTH", 120, at("11:00"), Source.REGION)
    assert Issue.objects.count() == 1
    assert scores(accuracy.outcomes(Measure.DEMAND, "NORTH", at("11:00"))) == [Score(1, 1, 30, 25, 30, 30)]


def test_sampled_days_repeat_by_seed_and_agree_with_the_forecasts():
    dates = [date(2026, 1, 1) + timedelta(days=ahead) for ahead in range(400)]
    climate = pickle.loads(pickle.dumps(outlook.sample_days(dates, 7, at=NOW)))
    draws = [climate.draw(sample)["NORTH"] for sample in range(25)]
    assert np.array_equal(draws[3].wind_mw, climate.draw(3)["NORTH"].wind_mw)
    expected = north(noon("2026-02-02")).poe10_mw[0]
    assert np.mean([drawn.demand_mw > expected for drawn in draws]) == pytest.approx(0.1, abs=0.02)
    wind_mw = np.array([drawn.wind_mw for drawn in draws])
    assert wind_mw.mean() == pytest.approx(outlook.intermittent([noon("2026-02-02")], at=NOW)["WIND"][0], rel=0.06)
    assert 0 <= wind_mw.min() < 5 < 95 < wind_mw.max() <= 100


def test_demand_response_is_confidential_and_published_in_bands(visit):
    url = "/api/v1/forecasts/demand-response/"
    alpha, beta = visit("alpha"), visit("beta")
    for client, name, mw, price in [(alpha, "Mill", 5, 310), (alpha, "Mill", 10, 350), (beta, "Pumps", 4, 420)]:
        assert client.post(url, {"region": "NORTH", "name": name, "mw": mw, "price": price}).status_code == 201
    last = beta.post(url, {"region": "NORTH", "name": "Smelter", "mw": 30}).json()["id"]
    assert alpha.post(url, {"region": "NORTH", "name": "Mill", "mw": -1}).status_code == 422
    assert visit("alpha-viewer").post(url, {"region": "NORTH", "name": "Mill", "mw": 1}).status_code == 403
    steps = (ResponseStep(350, 10), ResponseStep(420, 4), ResponseStep(17_500, 30))
    assert outlook.demand_response(NOW) == {"NORTH": steps, "SOUTH": ()}
    public = visit().get("/api/v1/demand-forecast/response/").json()["results"]
    assert [(row["price"], row["mw"]) for row in public] == [(500, 14), (17_500, 30)]
    assert [row["name"] for row in alpha.get(url).json()["results"]] == ["Mill"]
    assert (alpha.delete(f"{url}{last}/").status_code, beta.delete(f"{url}{last}/").status_code) == (404, 204)
    assert outlook.demand_response(NOW)["NORTH"] == steps[:2]


def test_pages_take_returns_and_assumptions_and_show_the_forecast(visit):
    sent = {"participant": "ALPHA", "region": "NORTH", "name": "Mill", "mw": 12, "price": 900}
    assert "Mill" in visit("alpha").post("/demand-response/", sent, format="multipart", follow=True).text
    sent = {"region": "NORTH", "growth_percent_per_year": 50, "non_scheduled_mw": 4321}
    assert "within ±20%" in visit("operator").post("/operations/demand-assumptions/", sent, format="multipart").text
    visit("operator").post("/operations/demand-assumptions/", sent | {"growth_percent_per_year": ""}, "multipart")
    for horizon, count in {"hour": 12, "week": 336, "two_years": 730}.items():
        assert "4,321" in visit().get(f"/demand-forecast/?region=NORTH&horizon={horizon}").text
        assert visit().get(f"/api/v1/demand-forecast/?region=NORTH&horizon={horizon}").json()["count"] == count


def test_the_public_sees_the_error_of_a_forecast_once_its_time_has_come(visit, monkeypatch):
    issuing.issue_due(NOW)
    measure("NORTH", 120, at("11:00"), Source.REGION)
    monkeypatch.setattr("apps.core.clock.now", lambda: at("11:00"))
    (score,) = visit().get("/api/v1/demand-forecast/accuracy/").json()["results"]
    assert (score["subject"], score["lead_hours"], score["bias_mw"]) == ("NORTH", 1, 30)
    assert '<td class="n">25.0</td>' in visit().get("/demand-forecast/accuracy/?region=NORTH").text
