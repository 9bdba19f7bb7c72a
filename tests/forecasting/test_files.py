"""Files of forecasts, weather, history and availability."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.forecasting import outlook
from apps.forecasting.models import Forecast, Measure
from apps.forecasting.selectors import accuracy
from tests.markets import NOW, at

pytestmark = pytest.mark.usefixtures("market")


def send(client, content, text, url="/api/v1/forecasts/upload/"):
    file = SimpleUploadedFile("sent.csv", text.encode("utf-16"))
    return client.post(url, {"content": content, "file": file}, format="multipart")


def test_rows_in_any_order_become_forecasts_and_a_gap_is_left_to_the_model(visit):
    text = (
        "Our forecast\nRegion;Interval end;POE50 MW;POE10 MW\n"
        "north;13/01/2025 11:00;260,5;\nNORTH;13/01/2025 10:30;200,5;240\nNORTH;13/01/2025 15:00;300;\n"
    )
    assert send(visit("operator"), "demand_forecasts", text).json() == {"rows": 3}
    ends = [at(time, date(2025, 1, 13)) for time in ("10:30", "10:45", "13:00", "15:00")]
    found = outlook.demand(ends, at=NOW)["NORTH"]
    assert (found.poe50_mw, found.poe10_mw[0]) == ((200.5, 230.5, 150, 300), 240)


def test_aemos_columns_are_read_as_history(visit):
    text = "REGION,SETTLEMENTDATE,TOTALDEMAND\nNORTH,2025/01/01 04:00:00,90\nNORTH,2025/01/01 04:30:00,95\n"
    assert send(visit("operator"), "demand_history", text).status_code == 201
    assert list(accuracy.actuals_mw(Measure.DEMAND, "NORTH", at("00:00", date(2025, 1, 1)), NOW).values()) == [90, 95]


def test_the_page_takes_weather_and_availability_and_lists_what_holds(visit):
    alpha, page = visit("alpha"), "/forecast-files/"
    send(alpha, "weather", "site,interval_end,wind_m_per_s\nWIND,2025-01-06 10:00,15", page)
    send(alpha, "plant_availability", "duid,from,to,available_mw\nWIND,2025-01-06,2025-01-07,25", page)
    assert outlook.intermittent([at("10:00", date(2025, 1, 6))], at=NOW)["WIND"] == pytest.approx((22,))
    assert "Withdraw all for WIND" in alpha.get(page).text
    assert "WIND" not in visit("beta").get(page).text


@pytest.mark.parametrize(
    ("content", "text", "cause"),
    [
        ("demand_forecasts", "region,interval_end,poe50_mw\nNORTH,2025-01-03 10:00,5", "line 2, region"),
        ("unit_forecasts", "duid,interval_end,forecast_mw\nWIND,2025-01-03 10:01,5", "line 2, interval_end"),
        ("unit_forecasts", "duid,time,forecast_mw\nWIND,2025-01-03,5\nWIND,2025-01-03,6", "line 3, forecast_mw"),
        ("unit_forecasts", "duid,interval_end,mw\nWIND,2025-01-03 10:00,5", "no row has a value under forecast_mw"),
        ("weather", "site,time,wind_m_per_s,irradiance_w_per_m2\nWIND,2025-01-03,5,9000", "9,000 for 2025-01-03"),
        ("plant_availability", "duid,from,to,available_mw\nWIND,2025-01-04,2025-01-03,5", "line 2, to"),
    ],
)
def test_a_fault_is_named_and_nothing_is_stored(visit, content, text, cause):
    response = send(visit("alpha"), content, text)
    assert response.status_code == 422
    assert cause in response.json()["errors"][0]["detail"]
    assert not Forecast.objects.filter(is_automatic=False).exists()
