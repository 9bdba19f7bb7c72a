import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.core import accounts, clock
from apps.network.selectors import interconnectors_at, loss_factors_at
from tests.markets import FIRST_INTERVAL, NOW, PASSWORD, SET_UP, at

API = "/api/v1/operations/network"
JULY = at("00:00", "2025-07-01")
INTERVALS = b"Flow MW,MLF,NORTH demand\n-100,0.99,1000\n0,1.02,2000\n100,1.03,1000\n50,1.04,3000\n20,1.024,2000\n"


@pytest.fixture
def operator(visit):
    accounts.create_user("operator", PASSWORD, market_role="operator", **SET_UP)
    clock.start_sandbox(NOW, paused=True)
    return visit("operator")


def assert_built():
    (line,) = interconnectors_at(FIRST_INTERVAL)
    assert (line.id, line.min_mw, line.max_mw) == ("E-W", -50, 100)
    assert line.losses.points_mw == (-50, -40, -30, -20, -10, 0, 20, 40, 60, 80, 100)
    assert float(loss_factors_at(FIRST_INTERVAL)["P1"].generation) == 0.98


def test_a_network_is_built_from_nothing_by_api(operator):
    for region in ("east", "WEST"):
        operator.post(f"{API}/regions/", {"id": region, "name": region})
    operator.post(f"{API}/interconnectors/", {"id": "E-W", "name": "Tie", "from_region": "EAST", "to_region": "WEST"})
    assert operator.post(f"{API}/interconnectors/E-W/ratings/", {"min_mw": -50, "max_mw": 100}).status_code == 201
    assert operator.post(f"{API}/points/", {"id": "P1", "name": "One", "region": "EAST"}).status_code == 201
    factors = {"year": "2024-25", "store": True, "factors": [{"connection_point": "P1", "generation": 0.98}]}
    operator.post("/api/v1/operations/loss-factors/", factors)
    assert_built()


def test_a_network_is_built_from_nothing_on_the_pages(operator):
    def post(path, **form):
        return operator.post(f"/operations/{path}/", form, format="multipart", follow=True)

    for region in ("EAST", "WEST"):
        post("network", action="region", id=region, name=region, understood="on")
    post("network", action="line", id="E-W", name="Tie", from_region="EAST", to_region="WEST", regulated="on")
    post("network/interconnectors/E-W", min_mw=-50, max_mw=100, constant=1, flow_factor=0, from_region_share=0.5)
    page = post("network", action="point", id="P1", name="One", region="EAST", kind="transmission")
    offered = {name: page.context["entry"][name].value() for name in ("year", "connection_point")}
    preview = post("loss-factors", action="entry", generation="0.98", **offered)
    post("loss-factors/store", proposal=preview.context["proposal"])
    assert_built()
    assert "0.980000" in operator.get("/network/loss-factors/P1/").text


@pytest.mark.parametrize(
    ("path", "given", "source"),
    [
        ("regions", {"id": "north"}, "id"),
        ("regions", {"id": "A B"}, "id"),
        ("interconnectors", {"from_region": "NORTH", "to_region": "NORTH"}, "to_region"),
        ("points", {"region": "MARS"}, "region"),
        ("points", {"region": "NORTH", "kind": "distribution", "assigned_to": "CP-GAS"}, "assigned_to"),
        ("points", {"region": "NORTH", "kind": "virtual"}, "members"),
        ("interconnectors/LINE/ratings", {"valid_from_at": "2025-01-02T10:00"}, "valid_from_at"),
        ("interconnectors/LINE/ratings", {"min_mw": 10}, "min_mw"),
        ("interconnectors/LINE/ratings", {"flow_factor": -0.001}, "flow_factor"),
        ("interconnectors/LINE/ratings", {"points_mw": [5, 1]}, "points_mw"),
        ("interconnectors/LINE/ratings", {"demand_factors": {"MARS": 0.00001}}, "demand_factors"),
    ],
)
def test_a_fault_is_refused_at_its_field(market, visit, path, given, source):
    response = visit("operator").post(f"{API}/{path}/", {"id": "X", "name": "X", "min_mw": -1, "max_mw": 1} | given)
    assert (response.status_code, [error["source"] for error in response.json()["errors"]]) == (422, [source])


def test_a_rating_to_come_can_be_corrected(market, visit):
    for max_mw in (20, 200):
        rating = {"min_mw": -100, "max_mw": max_mw, "valid_from_at": "2025-07-01T00:00"}
        visit("operator").post(f"{API}/interconnectors/LINE/ratings/", rating)
    assert [row["max_mw"] for row in visit().get("/api/v1/network/ratings/").json()["results"]] == [200, 100]


def test_a_regression_is_shown_and_then_adopted_for_the_whole_year(market, visit):
    operator, page = visit("operator"), "/operations/network/interconnectors/LINE/"
    upgrade = {"min_mw": -100, "max_mw": 150, "valid_from_at": "2025-09-01T00:00"}
    operator.post(f"{API}/interconnectors/LINE/ratings/", upgrade)
    given = {"action": "regress", "year": "2025-26", "file": SimpleUploadedFile("line.csv", INTERVALS)}
    form = operator.post(page, given, format="multipart").context["form"]
    assert interconnectors_at(JULY)[0].losses.flow_factor == 0
    operator.post(f"{page}adopt/", {field.name: field.value() for field in form}, format="multipart")
    for when, max_mw in ((JULY, 100), (at("00:00", "2025-09-01"), 150)):
        (line,) = interconnectors_at(when)
        found = (line.max_mw, line.losses.constant, line.losses.flow_factor, line.losses.demand_factors)
        assert found == (max_mw, 1, 0.0002, {"NORTH": 0.00001})
    assert "+0.0002 × flow" in visit().get("/network/interconnectors/LINE/").text  # noqa: RUF001


def test_this_years_equation_is_not_replaced_by_regression(market, visit):
    given = {"year": "2024-25", "store": True, "file": SimpleUploadedFile("line.csv", INTERVALS)}
    response = visit("operator").post(f"{API}/interconnectors/LINE/regression/", given, format="multipart")
    assert response.json()["errors"][0]["source"] == "year"
