import pytest

from apps.core import clock
from apps.wem.stem import selectors
from apps.wem.stem.models import Extension, Submission, Suspension
from tests.wem.market import DAY, at
from tests.wem.stem.trading import hold_auction, submit_all

pytestmark = pytest.mark.usefixtures("wem")
DESK = "/api/v1/wem/desk/"
ON_THE_DAY = {"trading_date": "2025-01-30"}


def body(mwh, **days):
    ranges = [{"first": 1, "last": 48, "supply": [{"price": "40.50", "mwh": mwh}]}]
    return {"participant": "INDIE", "ranges": ranges, **(days or ON_THE_DAY)}


def test_a_trader_checks_submits_reads_back_and_withdraws(visit):
    indie, rival, address = visit("indie"), visit("holder"), f"{DESK}stem-submissions/"
    checked = indie.post(f"{address}?check=true", body(40))
    assert "Shortfall of up to 10.000 MW in intervals 1 to 48" in checked.json()["warnings"][0]
    assert indie.post(address, body(76)).json()["errors"][0]["clause"] == "WEM 6.6.2A"
    assert visit("indie-viewer").post(address, body(45)).status_code == 403
    assert not Submission.objects.exists()
    assert indie.post(address, body(45)).json() == {"id": 1, "warnings": []}
    assert float(indie.get(f"{address}in-force/", ON_THE_DAY).json()["ranges"][0]["supply"][0]["mwh"]) == 45
    assert (indie.get(address).json()["count"], rival.get(address).json()["count"]) == (1, 0)
    clock.set_to(at("13:00"), by=None)
    standing = indie.post(address, body(80, standing_from="2025-01-31")).json()
    assert "trimmed" in standing["warnings"][0]
    assert [client.post(f"{address}2/withdraw/").status_code for client in (rival, indie, indie)] == [404, 204, 409]


def test_prices_are_public_at_once_and_bids_when_the_day_ends(visit):
    submit_all()
    hold_auction()
    public = visit()
    assert public.get("/api/v1/wem/stem/").json()[0] == {
        "number": 1,
        "interval_start": "2025-01-30T08:00:00+08:00",
        "price": 60,
        "cleared_mwh": 50,
        "offered_mwh": 250,
        "bid_mwh": 170,
        "is_suspended": False,
    }
    assert "2,400.000 MWh traded for $144,000.00" in public.get("/wem/stem/").text
    clock.set_to(at("07:55", "2025-01-31"), by=None)
    for part in ("orders", "curves"):
        assert public.get(f"/api/v1/wem/stem/{part}/", ON_THE_DAY).json()["errors"][0]["clause"] == "WEM 10.5.1(i)"
    assert "cumulative_mwh" not in public.get("/wem/stem/curves/", ON_THE_DAY).text
    clock.set_to(at("08:00", "2025-01-31"), by=None)
    steps = public.get("/api/v1/wem/stem/curves/").json()
    assert [(step["price"], step["cumulative_mwh"]) for step in steps[:4]] == [(300, 50), (50, 70), (30, 170), (0, 30)]
    assert "cumulative_mwh" in public.get("/wem/stem/curves/").text
    assert len(public.get("/api/v1/wem/stem/orders/", {"number": 2}).json()) == 7


def test_a_participant_sees_only_its_own_day(visit):
    submit_all()
    retail = visit("retail")
    before = retail.get(f"{DESK}stem-positions/").json()[0]
    assert (before["bilateral_mwh"], before["net_contract_mwh"]) == (-100, None)
    hold_auction()
    assert retail.get(f"{DESK}stem-positions/").json()[0]["net_contract_mwh"] == -150
    assert retail.get(f"{DESK}stem-capabilities/").json()[0]["consumption_mwh"] == 220
    assert {each["participant"] for each in retail.get(f"{DESK}stem-orders/").json()} == {"RETAIL"}
    assert retail.get(f"{DESK}bilateral-contracts/").json()[0]["seller"] == "HOLDER"
    assert visit("indie").get(f"{DESK}bilateral-contracts/").json() == []
    assert "150.000 at $300.00" in retail.get("/wem/desk/stem-position/").text
    for address in ("/wem/desk/stem-position/", "/wem/desk/capacity/", f"{DESK}stem-orders/", f"{DESK}capacity/"):
        assert retail.get(address, {"participant": "INDIE"}).status_code == 403


def test_the_operator_sees_the_effect_before_acting(visit):
    submit_all()
    operator, page, api = visit("operator"), "/operations/wem/stem/", "/api/v1/operations/wem/stem/"
    form = {"act": "extend", "opening_minutes": 0, "closing_minutes": 40, "reason": "A failure."}
    assert "WEM 6.4.6(a)" in operator.post(page, form | {"closing_minutes": 130}, "multipart").text
    assert "close at 2025-01-29 11:30" in operator.post(page, form, "multipart").text
    asked = ON_THE_DAY | {"reason": "A failure."}
    assert "intervals 1 to 48" in operator.post(f"{api}suspend/", asked | {"preview": True}).json()["body"]
    assert (Extension.objects.count(), Suspension.objects.count()) == (0, 0)
    assert operator.post(page, form | {"confirm": ""}, "multipart").status_code == 302
    assert operator.post(f"{api}extend/", asked | {"closing_minutes": 50}).status_code == 200
    assert selectors.window_for(DAY) == (at("09:00"), at("11:40"))
    assert [bool(each["bilateral"]) for each in operator.get(api).json()] == [True, False, False]
    operator.post(page, {"act": "suspend", "first": 1, "last": 48, "reason": "A failure.", "confirm": ""}, "multipart")
    assert visit().get("/api/v1/wem/stem/timetable/").json()["suspensions"][0]["last"] == 48
    refused = visit("indie").post(f"{DESK}stem-submissions/", body(1))
    assert refused.json()["errors"][0]["clause"] == "WEM 6.10.1"
