import pytest

from apps.bulletin.history.models import EmissionFactor
from apps.registration.models import Unit

OPERATIONS = "/api/v1/operations/emission-factors/"
FACTOR = {"duid": "COAL", "tonnes_per_mwh": 0.5, "source": "A stack test", "from_date": "2025-01-03"}


@pytest.fixture
def rated(history):
    Unit.objects.filter(duid="COAL").update(emission_factor=1)
    Unit.objects.filter(duid="WIND").update(emission_factor=0)


def index(client):
    return {(row["day"], row["region"]): row for row in client.get("/api/v1/emissions/").json()["results"]}


def test_energy_without_a_factor_is_counted_apart(rated, visit):
    days = index(visit())
    whole = days["2025-01-02", "NEM"]
    assert (whole["energy_mwh"], whole["tonnes"], whole["index"]) == (210, 120, 120 / 150)
    assert whole["unrated_percent"] == pytest.approx(100 * 60 / 210)
    assert days["2025-01-02", "SOUTH"]["index"] is None
    assert "28.6% of this energy" in visit().get("/emissions/").text


def test_a_factor_holds_from_its_day_and_the_newest_wins(rated, visit):
    operator = visit("operator")
    assert operator.post(OPERATIONS, FACTOR | {"tonnes_per_mwh": 5}).status_code == 201
    assert operator.post("/operations/emission-factors/", FACTOR, format="multipart").status_code == 302
    days = index(visit())
    assert [days[day, "NORTH"]["index"] for day in ("2025-01-02", "2025-01-03")] == [0.8, 0.4]
    assert [row["tonnes_per_mwh"] for row in operator.get(OPERATIONS).json()["results"]] == [0.5, 5]
    (coal,) = visit().get("/api/v1/emissions/factors/?q=black_coal").json()["results"]
    assert (coal["tonnes_per_mwh"], coal["source"]) == (0.5, "A stack test")


def test_a_bad_factor_is_refused_with_its_place(market, visit):
    operator = visit("operator")
    for field, value in [("duid", "NONE"), ("tonnes_per_mwh", -1), ("source", " "), ("from_date", "0001-01-01")]:
        assert operator.post(OPERATIONS, FACTOR | {field: value}).json()["errors"][0]["source"] == field
        page = operator.post("/operations/emission-factors/", FACTOR | {field: value}, format="multipart")
        assert list(page.context["form"].errors) == [field]
    assert visit("alpha").post(OPERATIONS, FACTOR).status_code == 403
    assert not EmissionFactor.objects.exists()
