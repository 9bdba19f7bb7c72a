import io

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.operations import timetable
from tests.markets import advance, energy_bid, submit


def test_prices_come_newest_first_in_market_time(market, visit):
    advance(1)
    page = visit().get("/api/v1/prices/?region=SOUTH&page_size=1").json()
    assert (page["count"], bool(page["next"])) == (2, True)
    newest = {"interval_end": "2025-01-02T10:10:00+10:00", "region": "SOUTH", "price": 100, "raw_price": 100}
    assert page["results"] == [newest | {"steps": []}]


def test_prices_download_as_csv(market, visit):
    advance(1)
    assert visit().get("/api/v1/prices/?format=csv&until=2025-01-02 10:05").text.splitlines() == [
        "interval_end,region,price,raw_price,steps",
        "2025-01-02T10:05:00+10:00,NORTH,20.0,20.0,[]",
        "2025-01-02T10:05:00+10:00,SOUTH,100.0,100.0,[]",
    ]


@pytest.mark.parametrize(("query", "source"), [("region=MARS", "region"), ("since=1/2/2025", "since")])
def test_a_bad_filter_is_named(market, visit, query, source):
    response = visit().get(f"/api/v1/prices/?{query}")
    assert (response.status_code, response.json()["errors"][0]["source"]) == (400, source)


def test_the_desk_values_a_target_at_its_regions_price(market, visit):
    timetable.dispatch_next()
    assert visit("alpha").get("/desk/").context["dollars_per_hour"] == 250 * 20


def test_a_unit_whose_id_holds_a_slash_and_a_hash_has_an_editor(market, visit):
    beta = visit("beta")
    link = "/desk/bids/2025-01-02/BAT/1%23A/"
    assert link in beta.get("/desk/").text
    assert beta.get(f"{link}?service=ENERGY&direction=LOAD").context["editor"]["bid"]["direction"] == "LOAD"


def test_a_settings_refusal_stands_at_its_field_and_keeps_what_was_typed(market, visit):
    change = {"key": "price_cap", "value": "9000", "valid_from_at": "2025-01-01T00:00"}
    form = visit("operator").post("/operations/settings/", change, format="multipart").context["form"]
    assert (list(form.errors), form["value"].value()) == (["valid_from_at"], "9000")


@pytest.mark.parametrize(
    ("username", "path"),
    [
        (None, "/"),
        (None, "/api/v1/prices/"),
        (None, "/api/v1/intervals/recent/"),
        ("alpha", "/desk/"),
        ("alpha", "/desk/history/"),
        ("alpha", "/api/v1/bids/"),
        ("operator", "/operations/"),
        ("operator", "/operations/runs/"),
        ("operator", "/operations/audit/"),
    ],
)
def test_more_rows_take_no_more_queries(market, visit, username, path):
    client, counts = visit(username), []
    for _ in range(2):
        submit(energy_bid("COAL", {20: 400}, reason="Again"))
        advance(2)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(path).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_menu_asks_each_policy_once(market, visit, django_assert_max_num_queries):
    client = visit("alpha")
    with django_assert_max_num_queries(12):
        client.get("/api/docs/")


def test_an_unknown_endpoint_answers_in_the_shape_of_every_error(visit):
    assert visit().get("/api/v1/nope/").json()["errors"][0]["detail"] == "There is no such endpoint."


def test_an_empty_market_says_what_to_do(visit):
    assert "serve --demo" in visit().get("/").text


def test_the_api_description_is_valid_and_whole_and_works_out_no_answers(db):
    schema = io.StringIO()
    with CaptureQueriesContext(connection) as queries:
        call_command("spectacular", "--validate", "--fail-on-warn", stdout=schema)
    assert [query["sql"] for query in queries if "dispatch_price" in query["sql"] or "ledger_" in query["sql"]] == []
    assert "/api/v1/bids/" in schema.getvalue()
