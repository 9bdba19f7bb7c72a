"""The unconstrained intermittent generation forecast (NER 3.7B). WIND is 100 MW, and loses 12% by default."""

from datetime import date, timedelta

import numpy as np
import pytest

from apps.core.market_time import trading_day_start
from apps.forecasting import outlook, selectors
from apps.forecasting.models import Forecast, ForecastKind, LatestReading, Measure
from apps.forecasting.rules import conversion, intermittent
from apps.forecasting.rules.conversion import ConversionModel
from apps.forecasting.rules.series import HALF_HOUR, Anchor, Series, seconds_of
from apps.forecasting.rules.telemetry import Quantity
from apps.forecasting.selectors import accuracy
from apps.forecasting.services import history
from tests.markets import FIRST_INTERVAL, NOW, TODAY, at, measure

LATER = date(2025, 1, 6)
MODEL = "/api/v1/forecasts/units/WIND/model/"


def wind(*ends):
    return outlook.intermittent(ends, at=NOW)["WIND"]


def send_wind(client, subject, values, first="2025-01-06T10:00"):
    series = {"subject": subject, "first_interval_end": first, "step_minutes": 60, "values": values}
    return client.post("/api/v1/forecasts/weather/", {"kind": "wind_speed", "forecasts": [series]}).status_code


def limit(client, mw, start="2025-01-02T10:00", end="2025-01-07T00:00"):
    entry = {"duid": "WIND", "from_at": start, "to_at": end, "available_mw": mw}
    return client.post("/api/v1/forecasts/availability/", {"entries": [entry]}).status_code


def test_weather_goes_through_the_power_curve_and_a_units_own_overrides_its_regions(market, visit):
    assert send_wind(visit("operator"), "NORTH", [2, 8, 15, 26]) == 204
    ends = [at(f"{hour}:00", LATER) for hour in range(10, 14)]
    assert wind(*ends) == pytest.approx((0, 48 * 0.88, 88, 0), abs=1e-6)
    assert send_wind(visit("alpha"), "WIND", [6]) == 204
    assert wind(*ends[:2]) == pytest.approx((20 * 0.88, 48 * 0.88))
    assert (send_wind(visit("alpha"), "NORTH", [6]), send_wind(visit("alpha"), "WIND", [200])) == (422, 422)


def test_beyond_the_weather_is_the_curves_mean_over_the_sites_winds(market, visit):
    curve = {"power_curve": [[10, 100], [80, 100]], "losses_percent": 0, "mean_wind_m_per_s": 10}
    assert visit("alpha").patch(MODEL, curve).status_code == 200
    assert wind(at("12:00", date(2030, 1, 1))) == pytest.approx((100 * np.exp(-np.pi / 4),), abs=0.3)
    assert visit("alpha").patch(MODEL, {"power_curve": [[9, 0], [3, 100]]}).status_code == 422


def test_ten_days_of_calm_history_halve_the_climatology(market):
    (before_mw,) = wind(at("12:00", LATER))
    calm = Series("NORTH", trading_day_start(TODAY - timedelta(days=10)) + HALF_HOUR, (0,) * 474, 30)
    history.record_history(Measure.WIND, [calm], at=NOW, by=None)
    assert wind(at("12:00", LATER)) == pytest.approx((before_mw / 2,), rel=0.02)


def test_availability_scales_the_markets_forecast_and_caps_the_owners(market, visit):
    alpha = visit("alpha")
    send_wind(alpha, "WIND", [15])
    series = {"subject": "WIND", "first_interval_end": "2025-01-02T10:10", "values_mw": [90, 30]}
    alpha.post("/api/v1/forecasts/", {"kind": "intermittent", "forecasts": [series]})
    assert limit(alpha, 50) == 204
    assert wind(FIRST_INTERVAL, at("10:10"), at("10:15"), at("10:00", LATER)) == pytest.approx((40, 50, 30, 44))
    assert selectors.forecasts_mw(ForecastKind.INTERMITTENT, FIRST_INTERVAL) == {"WIND": 40}
    assert (limit(alpha, 101), limit(alpha, 5, end="2025-01-01T00:00"), limit(visit("beta"), 5)) == (422, 422, 422)
    limit(alpha, 100)
    assert wind(FIRST_INTERVAL) == (80,)


def test_dispatch_falls_back_on_what_a_capped_farm_could_produce(market):
    Forecast.objects.filter(subject="WIND").delete()
    measure("WIND", 10)
    assert selectors.forecasts_mw(ForecastKind.INTERMITTENT, FIRST_INTERVAL) == pytest.approx({"WIND": 10})
    measure("WIND", 70, quantity=Quantity.POSSIBLE_MW)
    assert selectors.forecasts_mw(ForecastKind.INTERMITTENT, FIRST_INTERVAL) == {"WIND": wind(FIRST_INTERVAL)[0]}
    assert wind(FIRST_INTERVAL) == pytest.approx((70,))
    assert accuracy.actuals_mw(Measure.WIND, "NORTH", NOW, NOW) == {NOW: 70}
    LatestReading.objects.all().delete()
    assert selectors.forecasts_mw(ForecastKind.INTERMITTENT, FIRST_INTERVAL) == {}


def test_the_sun_is_where_the_almanac_puts_it_at_noon_on_the_solstices():
    noons = seconds_of([at("12:00", date(2025, 12, 21)), at("12:00", date(2025, 6, 21))])
    degrees = np.degrees(np.arcsin(conversion.sun_height(-33, 150, noons)))
    assert degrees == pytest.approx([90 - 33 + 23.44, 90 - 33 - 23.44], abs=0.2)


def test_a_solar_farm_is_clipped_at_its_capacity_and_dark_at_night_whatever_it_did_by_day():
    model = ConversionModel(-33, 150, losses_percent=20, tracks_sun=False)
    assert model.solar_share(np.array([500, 1200]), np.array([0.5, 1])) == pytest.approx([0.5, 1])
    farm = intermittent.Farm("SUN", "NORTH", True, 100, model)
    evening = intermittent.Climatology(seconds_of([at("17:05"), at("21:00")]))
    soon_mw, night_mw = intermittent.modelled_mw(farm, [], evening, 1, Anchor(at("17:00").timestamp(), 90))
    assert (85 < soon_mw < 90, night_mw) == (True, 0)


@pytest.mark.parametrize("part", ["forecast", "accuracy", "model"])
def test_a_units_forecast_is_for_its_owner_and_the_operator(market, visit, part):
    statuses = [visit(name).get(f"/api/v1/forecasts/units/WIND/{part}/").status_code for name in ("alpha", "beta")]
    assert statuses == [200, 404]
    assert visit("operator").get("/farms/WIND/?horizon=hour").status_code == 200
    assert visit("beta").get("/farms/WIND/").status_code == 404
    assert visit("alpha-viewer").patch(MODEL, {"losses_percent": 5}).status_code == 403


def test_the_owner_enters_availability_and_a_curve_on_the_units_page(market, visit):
    def post(**fields):
        return visit("alpha").post("/farms/WIND/", fields, format="multipart")

    outage = {"form": "availability", "from_at": "2025-01-02T10:00", "to_at": "2025-01-03T10:00"}
    assert "can have 0 to 100 MW" in post(**outage, available_mw=500).text
    assert post(**outage, available_mw=25).status_code == 302
    assert wind(FIRST_INTERVAL) == (20,)
    model = {"form": "model", "losses_percent": 0, "mean_wind_m_per_s": 8}
    assert "Line 2" in post(**model, power_curve="3 0\nfast").text
    assert post(**model, power_curve="3, 0\n12\t100%").status_code == 302
    assert visit("alpha").get(MODEL).json()["power_curve"] == [[3, 0], [12, 100]]
