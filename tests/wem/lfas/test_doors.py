import pytest

from apps.core import clock
from tests.wem.lfas.offers import offer, run, submit
from tests.wem.market import DAY, at

pytestmark = pytest.mark.usefixtures("wem")
SUBMISSIONS = "/api/v1/wem/desk/lfas-submissions/"
AMOUNT = {"facility": "DUAL", "direction": "up", "first": 1, "last": 1, "mw": 20, "reason": "A mill tripped"}


@pytest.fixture
def closed(wem):
    submit("PORTFOLIO", offer((60, 18), (30, 25), backup=40), standing_from=DAY)
    submit("DUAL", offer((60, 10)), standing_from=DAY)
    clock.set_to(at("03:00", DAY), by=None)
    run(clock.now())


def test_a_trader_checks_submits_reads_and_withdraws(visit):
    indie, holder = visit("indie"), visit("holder")
    ranges = [{"first": 1, "last": 48, "up": [{"price": 10, "mw": 60}]}]
    body = {"facility": "DUAL", "standing_from": str(DAY), "ranges": ranges}
    assert indie.post(f"{SUBMISSIONS}?check=true", body, format="json").status_code == 200
    assert [each.post(SUBMISSIONS, body, format="json").status_code for each in (holder, visit("indie-viewer"))] == [
        403
    ] * 2
    number = indie.post(SUBMISSIONS, body, format="json").json()["id"]
    assert [len(each.get(SUBMISSIONS).json()["results"]) for each in (indie, holder)] == [1, 0]
    in_force = f"{SUBMISSIONS}in-force/?facility=DUAL&trading_date={DAY}"
    assert indie.get(in_force).json()["ranges"][0]["up"] == [{"price": 10, "mw": 60}]
    assert [each.post(f"{SUBMISSIONS}{number}/withdraw/").status_code for each in (holder, indie)] == [403, 204]
    assert indie.get(in_force).json()["ranges"] == []
    early = indie.post(SUBMISSIONS, body | {"standing_from": None, "trading_date": str(DAY)}, format="json")
    assert (early.status_code, early.json()["errors"][0]["clause"]) == (422, "WEM 7B.2.1(b)")


def test_the_public_sees_prices_and_no_names(closed, visit):
    answer, page = visit().get("/api/v1/wem/lfas/"), visit().get("/wem/lfas/")
    first = answer.json()[0]
    assert (first["interval_start"], first["price"], first["enabled_mw"]) == ("2025-01-30T08:00:00+08:00", 18, 85)
    assert first["merit_order"] == [{"price": 10, "mw": 60}, {"price": 18, "mw": 60}, {"price": 25, "mw": 30}]
    assert "$18.00" in page.text
    assert "DUAL" not in page.text + answer.text
    assert visit().get("/wem/lfas/?interval=49").status_code == 422


def test_advice_and_backup_on_pages(closed, visit):
    indie, operator, desk = visit("indie"), visit("operator"), "/wem/desk/lfas-enablements/"
    indie.default_format = operator.default_format = "multipart"
    assert "7B.2.18" in indie.post(desk, AMOUNT | {"mw": 70}).context["form"].errors["mw"][0]
    assert "A mill tripped" in indie.post(desk, AMOUNT, follow=True).text
    assert "DUAL" not in visit("holder").get(desk).text
    assert "falls short in 1 final interval: 08:00. Record" in operator.get("/operations/wem/lfas/").text
    backup = AMOUNT | {"kind": "backup", "facility": "PORTFOLIO", "mw": 40}
    assert operator.post("/operations/wem/lfas/", backup, follow=True).context["short"] == []


def test_advice_and_records_through_the_api(closed, visit):
    indie, holder, operator = visit("indie"), visit("holder"), visit("operator")
    body, desk, operations = (
        AMOUNT | {"trading_date": str(DAY)},
        "/api/v1/wem/desk/lfas-",
        "/api/v1/operations/wem/lfas/",
    )
    statuses = [each.post(f"{desk}advice/", body, format="json").status_code for each in (holder, operator, indie)]
    assert statuses == [422, 422, 201]
    assert indie.post(f"{operations}enablements/", body, format="json").status_code == 403
    operator.post(f"{operations}enablements/", body | {"mw": 15}, format="json")
    operator.post(f"{operations}backup/", body | {"facility": "PORTFOLIO"}, format="json")
    assert operator.get(operations).json()[0]["shortfall_mw"] == 25
    own = indie.get(f"{desk}enablements/").json()
    assert ({row["facility"] for row in own}, own[0]["enabled_mw"], own[0]["provided_mw"]) == ({"DUAL"}, 60, 15)
    assert [row["kind"] for row in indie.get(f"{desk}records/").json()["results"]] == ["enablement", "advice"]
