import pytest

from apps.forecasting import selectors
from apps.forecasting.models import ForecastKind
from apps.forecasting.rules.telemetry import Source
from tests.markets import NOW, at

pytestmark = pytest.mark.usefixtures("market")


def send(client, *readings):
    return client.post("/api/v1/telemetry/", {"readings": [{"source": "unit", "value": 5} | each for each in readings]})


def coal_mw(when=NOW):
    return selectors.telemetry_at(when).fresh(Source.UNIT, "COAL")


def test_a_reading_is_fresh_for_one_interval(visit):
    assert send(visit("alpha"), {"subject": "COAL"}).status_code == 204
    assert [coal_mw(at("10:04:59")), coal_mw(at("10:05"))] == [5, None]


def test_a_reading_that_arrives_late_does_not_replace_a_newer_one(visit):
    assert send(visit("alpha"), {"subject": "COAL", "measured_at": "2025-01-02T09:59"}).status_code == 204
    assert coal_mw() == 240


@pytest.mark.parametrize(
    ("reading", "field"),
    [
        ({"subject": "GAS"}, "subject"),
        ({"subject": "COAL", "value": 491}, "value"),
        ({"subject": "COAL", "value": -91}, "value"),
        ({"subject": "COAL", "quantity": "ramp_up_mw_per_min", "value": -1}, "value"),
        ({"source": "region", "subject": "NORTH"}, "subject"),
        ({"source": "point", "subject": "RATING", "quantity": "value"}, "subject"),
        ({"subject": "COAL", "quantity": "value"}, "quantity"),
        ({"subject": "COAL", "measured_at": "2025-01-02T10:01"}, "measured_at"),
    ],
)
def test_a_bad_reading_refuses_the_batch(visit, reading, field):
    response = send(visit("alpha"), {"subject": "COAL"}, reading)
    assert [error["source"] for error in response.json()["errors"]] == [f"readings.1.{field}"]
    assert coal_mw() == 240


@pytest.mark.parametrize(("values_mw", "status"), [([100], 204), ([], 422), ([-1], 422), ([50, 100_000], 422)])
def test_a_units_forecast_must_be_one_that_it_could_produce(visit, values_mw, status):
    series = {"subject": "WIND", "first_interval_end": "2025-01-02T10:10", "values_mw": values_mw}
    assert (
        visit("alpha").post("/api/v1/forecasts/", {"kind": "intermittent", "forecasts": [series]}).status_code == status
    )


def test_a_time_at_the_edge_of_the_calendar_is_refused(visit):
    assert send(visit("alpha"), {"subject": "COAL", "measured_at": "0001-01-01T00:00"}).status_code == 400


def test_the_newest_forecast_holds_where_two_overlap(visit):
    series = {"subject": "NORTH", "first_interval_end": "2025-01-02T10:10", "values_mw": [170, 180]}
    body = {"kind": "demand", "forecasts": [series]}
    assert visit("alpha").post("/api/v1/forecasts/", body).status_code == 422
    assert visit("operator").post("/api/v1/forecasts/", body).status_code == 204
    ends = ("10:05", "10:10", "10:15", "10:20")
    assert [selectors.forecasts_mw(ForecastKind.DEMAND, at(end))["NORTH"] for end in ends] == [150, 170, 180, 150]
