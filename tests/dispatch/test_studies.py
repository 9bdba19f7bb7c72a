"""Explanations and what-ifs of the first interval of `tests.markets`."""

import io

import pytest

from apps.core import clock
from apps.core.models import AuditEntry
from apps.dispatch.models import DispatchRun, Price
from apps.operations import timetable
from tests.markets import TODAY, at
from tests.nemde.cases import TEXT, zipped
from tests.sample_data import sample

API = "/api/v1/explore/202501021005"
PAGE = "/explore/202501021005"
NEXT_DAY = TODAY.replace(day=3)


@pytest.fixture(autouse=True)
def dispatched(market):
    timetable.dispatch_next()


def why(client, region):
    return client.get(f"{API}/price/?region={region}").json()


def setters(explanation):
    return [(each["subject"], each["band"], each["price"], round(each["share"], 4)) for each in explanation["setters"]]


def prices_if(client, *changes):
    response = client.post(f"{API}/what-if/", {"changes": changes})
    assert response.status_code == 200, response.text
    return {row["subject"]: row["after"] for row in response.json()["energy_prices"]}


def upload(client, content, name="case.xml"):
    file = io.BytesIO(content)
    file.name = name
    return client.post("/api/v1/explore/cases/", {"file": file}, format="multipart")


def test_the_owner_sees_its_marginal_band_and_its_part_of_the_stack(visit):
    explanation = why(visit("alpha"), "NORTH")
    assert (setters(explanation), explanation["undisclosed_cost"]) == ([("COAL", 3, 20, 1)], None)
    stack = [(block["price"], block["mw"], block["dispatched_mw"]) for block in explanation["stack"]]
    assert stack == [(20, 300, 250), (40, 100, 0)]


@pytest.mark.parametrize("username", [None, "beta"])
def test_others_see_no_bid_until_the_trading_day_has_ended(visit, username):
    client = visit(username)
    clock.set_to(at("03:59:59", NEXT_DAY), by=None)
    hidden = why(client, "NORTH")
    assert (hidden["setters"], hidden["stack"], hidden["undisclosed_cost"]) == ([], [], 20)
    assert "COAL" not in client.get(f"{PAGE}/?region=NORTH").text + client.get(f"{PAGE}/what-if/?kind=trip").text
    assert client.get(f"{API}/units/COAL/").status_code == 404
    assert client.post(f"{API}/what-if/", {"changes": []}).status_code == 403

    clock.set_to(at("04:00", NEXT_DAY), by=None)
    assert setters(why(client, "NORTH")) == [("COAL", 3, 20, 1)]
    assert "It was marginal" in client.get(f"{PAGE}/units/COAL/").text
    assert prices_if(client) == {"NORTH": 20, "SOUTH": 100}


@pytest.mark.parametrize(
    ("change", "north", "south"),
    [
        ({"kind": "demand", "region": "NORTH", "mw": 60}, 40, 100),
        ({"kind": "trip", "duid": "GAS"}, 20, 17_500),
        ({"kind": "band", "duid": "GAS", "band": 5, "price": 150}, 20, 150),
        ({"kind": "availability", "duid": "COAL", "mw": 200}, 100, 100),
        ({"kind": "interconnector", "interconnector": "LINE", "max_mw": 0, "min_mw": -50}, 20, 100),
    ],
)
def test_a_what_if_moves_the_prices_and_leaves_the_market_alone(visit, change, north, south):
    operator = visit("operator")
    before = list(Price.objects.values()), DispatchRun.objects.count(), AuditEntry.objects.count()
    assert prices_if(operator, change) == {"NORTH": north, "SOUTH": south}
    assert (list(Price.objects.values()), DispatchRun.objects.count(), AuditEntry.objects.count()) == before


@pytest.mark.parametrize(
    ("change", "source"),
    [
        ({"kind": "trip", "duid": "NOBODY"}, "changes.0.duid"),
        ({"kind": "demand", "region": "NORTH", "mw": "lots"}, "changes.0.mw"),
        ({"kind": "demand", "region": "NORTH", "mw": "nan"}, "changes.0.mw"),
        ({"kind": "magic"}, "changes.0.kind"),
    ],
)
def test_a_bad_change_is_named(visit, change, source):
    response = visit("operator").post(f"{API}/what-if/", {"changes": [change]})
    assert (response.status_code, response.json()["errors"][0]["source"]) == (422, source)


def test_the_page_gathers_changes_in_its_address(visit):
    operator = visit("operator")
    first = operator.get(f"{PAGE}/what-if/?kind=demand&region=NORTH&mw=60&add=1", follow=True)
    query = {"kind": "trip", "duid": "GAS", "add": 1, "changes": first.context["changes_json"]}
    second = operator.get(f"{PAGE}/what-if/", query, follow=True)
    assert [row.after for row in second.context["comparison"].energy_prices] == [40, 17_500]
    assert "GAS trips" in second.text


def test_anyone_can_study_an_uploaded_case(visit):
    key = upload(visit(), zipped({"case.xml": TEXT}), "case.zip").json()["key"]
    page = visit().get(f"/explore/{key}/")
    assert page.context["why"].setters
    assert sum(setter.cost for setter in page.context["why"].setters) == pytest.approx(page.context["why"].price)


def test_the_real_case_is_set_by_the_band_that_aemo_names(visit):
    key = upload(visit(), sample("nemde/NEMSPDOutputs_2019011009700.zip").read_bytes()).json()["key"]
    explanation = visit().get(f"/api/v1/explore/{key}/price/?region=NSW1").json()
    assert ("POAT220", 5, 107.54, 0.8807) in setters(explanation)


@pytest.mark.parametrize("content", [TEXT[:900].encode(), b"a,b", zipped({"a.xml": TEXT, "b.xml": TEXT}), zipped({})])
def test_a_bad_upload_is_refused_by_name(visit, content):
    response = upload(visit(), content, "mine.zip")
    assert response.status_code == 422
    assert "mine.zip" in response.json()["errors"][0]["detail"]


def test_uploads_have_a_rate_limit(visit):
    assert [upload(visit(), b"x").status_code for _ in range(11)][-2:] == [422, 429]
