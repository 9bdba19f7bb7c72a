"""COAL is held to 200 MW, so NORTH pays GAS's $100 while COAL's own price is $20: a marginal value of $80."""

from datetime import date, timedelta
from urllib.parse import quote

import pytest

from apps.bulletin.congestion import jobs, urls
from apps.bulletin.congestion.models import Progress
from apps.bulletin.rules.congestion.windows import Window
from apps.core import clock
from apps.dispatch.rules.constraints import Definition
from apps.dispatch.services import constraints, invocations, running
from apps.forecasting.models import ForecastKind
from apps.network.outages import services as outages
from tests.markets import LONG_AGO, NOW, SET_UP, TODAY, at, forecast

NAME = "N>>COAL^#1:A"
TOMORROW = TODAY + timedelta(days=1)
PAGES = [f"/congestion/{route.pattern}".replace("<path:constraint_id>", quote(NAME)) for route in urls.pages]


def limit(equation, from_at=None, **invoked):
    changed = {"at": from_at or LONG_AGO, "by": None}
    constraints.write(Definition(NAME, "A limit", equation, 30, None), **changed)
    if from_at is None:
        constraints.write_set("SET", "A set", [NAME], **changed)
        invocations.invoke("SET", **invoked, **changed)


def dispatch(*ends):
    for end in ends:
        running.dispatch_interval(end, at=end - timedelta(minutes=5))
    while jobs.run_due(NOW):
        pass


def end_the_day(day=TODAY):
    clock.set_to(at("04:00", day + timedelta(days=1)), by=None)


@pytest.fixture
def get(market, visit):
    client = visit()

    def rows(path, **query):
        response = client.get(f"/api/v1/congestion/{path}/", query)
        assert response.status_code == 200, response.text
        body = response.json()
        return body["results"] if isinstance(body, dict) else body

    return rows


def test_results_are_withheld_until_their_day_ends(get, visit):
    limit('unit("COAL") <= 200')
    dispatch(at("10:05"))
    for path in ("constraints", "intervals", "mispricing", f"constraints/{quote(NAME)}"):
        for span in ("1h", "1y"):
            assert get(path, at="2025-01-03 04:00" if span == "1y" else "2025-01-02 10:30", span=span) == []
    page = visit().get(PAGES[-1], {"at": "2025-01-02 10:30"}).text
    assert "public at 2025-01-03 04:00" in page
    assert "$80.00" not in page
    end_the_day()
    [row] = get("intervals")
    assert (row["constraint"], row["lhs"], row["rhs"], row["marginal_value"]) == (NAME, 200, 200, -80)
    [point] = get("mispricing")
    assert (point["connection_point"], point["units"]) == ("CP-COAL", ["COAL"])
    assert (point["positive_hours"], point["positive_mean"], point["negative_mean"]) == (0.083, 80, None)
    assert all(visit().get(address).status_code == 200 for address in PAGES)
    assert "$80.00" in visit().get(PAGES[-1]).text


def test_a_unit_forced_on_is_negatively_mispriced(get):
    limit('unit("GAS") >= 120')  # the line is no longer full, so SOUTH pays COAL's $20 and GAS's price is $100
    dispatch(at("10:05"))
    end_the_day()
    assert [(row["connection_point"], row["negative_mean"]) for row in get("mispricing")] == [("CP-GAS", -80)]
    assert get("mispricing", region="NORTH") == []


def test_long_ranges_weigh_each_interval_alike(get):
    """Three intervals at $80 on one day, and one that does not bind on the next."""
    limit('unit("COAL") <= 200')
    dispatch(at("10:05"), at("10:10"), at("10:15"))
    limit('unit("COAL") <= 400', from_at=at("11:00"))
    for region in ("NORTH", "SOUTH"):
        forecast(ForecastKind.DEMAND, region, 150, first=at("10:05", TOMORROW))
    dispatch(at("10:05", TOMORROW))
    end_the_day(TOMORROW)
    [year] = get("constraints", span="1y")
    assert (year["invoked_hours"], year["binding_hours"]) == (0.333, 0.25)
    assert (year["mean_marginal_value"], year["marginal_value_sum"]) == (80, 240)
    [cut] = get("constraints", since="2025-01-02 10:15")
    assert (cut["invoked_hours"], cut["marginal_value_sum"]) == (0.167, 80)
    days = get(f"constraints/{quote(NAME)}", span="30d", at="2025-01-03 12:00")
    assert [(day["rhs"], day["marginal_value"], day["binding_hours"]) for day in days] == [(200, 80, 0.25), (400, 0, 0)]
    assert len(get("intervals", span="7d", state="binding")) == 3
    pages = [get("intervals", span="7d", page_size=2, page=page) for page in (1, 2)]
    assert [[row["interval_end"][8:16] for row in page] for page in pages] == [
        ["03T10:05", "02T10:15"],
        ["02T10:10", "02T10:05"],
    ]


def test_violations_are_listed_once_even_if_a_turn_is_repeated(get, django_assert_num_queries):
    limit('flow("LINE") >= 130')
    dispatch(at("10:05"))
    running.record_missed(at("10:10"), at=NOW)
    Progress.objects.all().delete()
    dispatch()
    assert get("violations", at="2025-01-02 10:30") == []
    end_the_day()
    assert [(row["subject"], row["mw"]) for row in get("violations")] == [(NAME, 30)]
    [total] = get("constraints", state="violated")
    assert (total["invoked_hours"], total["largest_violation_mw"]) == (0.083, 30)
    with django_assert_num_queries(2):
        assert not jobs.run_due(NOW)


def test_an_outage_shows_its_sets_but_not_its_reason(get, visit):
    outage = outages.enter("Line <b>1</b>", "A private matter", at("12:00"), at("14:00"), **SET_UP)
    limit('flow("LINE") <= 50', outage_id=outage.pk)
    [row] = get("outages")
    assert (row["status"], row["sets"]) == ("planned", [{"set_id": "SET", "constraints": [NAME]}])
    page = visit().get("/congestion/outages/").text
    assert "Line &lt;b&gt;1" in page
    assert "A private matter" not in page + str(row)
    end_the_day()
    assert (get("outages"), len(get("outages", status="completed"))) == ([], 1)


@pytest.mark.parametrize("query", [{"span": "2y"}, {"at": "noon"}, {"since": "2025-01-02", "at": "2025-01-01"}])
def test_a_bad_range_names_its_field(market, visit, query):
    response = visit().get("/api/v1/congestion/constraints/", query)
    assert (response.status_code, response.json()["errors"][0]["source"]) == (400, next(iter(query)))
    assert visit().get("/congestion/", query).status_code == 400


def test_an_unknown_constraint_is_not_found(market, visit):
    assert visit().get("/congestion/constraints/NO/SUCH/").status_code == 404


def test_a_window_splits_into_whole_days_and_their_ends():
    last_day = date(2025, 1, 5)
    window = Window(at("10:05"), at("04:05", last_day))
    assert window.whole_days == (date(2025, 1, 3), date(2025, 1, 4))
    assert window.part_days == [Window(at("10:05"), at("04:00", TOMORROW)), Window(window.last, window.last)]
    assert Window(at("04:05"), at("04:00", TOMORROW)).part_days == []
