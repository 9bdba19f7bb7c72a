from datetime import date
from decimal import Decimal

import pytest
from msgspec.structs import replace

from apps.core.models import Message
from apps.wem.facilities import selectors, services
from apps.wem.facilities.doors import write_record
from apps.wem.rules.facilities.register import problems_in
from apps.wem.rules.standing import PORTFOLIO, Kind
from tests.wem.facilities.helpers import DESK, NEXT, OPERATE, PUBLIC, faults, results, send
from tests.wem.market import DAY, FACILITIES, SET_UP, change

ENTER = "/wem/desk/facilities/enter/"
LATER = date(2025, 3, 1)
PEAKER = {
    "code": "peaker",
    "name": "Peaker",
    "participant": "INDIE",
    "kind": "scheduled_generator",
    "fuel": "liquid",
    "capacity_mw": 30,
    "minimum_mw": 0,
    "ramp_mw_per_minute": 7.5,
    "from_day": NEXT,
}
GIVEN = {"loss_factor": "0.95", "capacity_credits_mw": 25, "obligation_mw": 25, "standing": "meets"}


def entry(code, **changes):
    return {"facility": write_record(FACILITIES[code]) | changes, "from_day": NEXT}


@pytest.mark.parametrize(
    ("code", "changes", "source"),
    [
        ("DUAL", {"in_portfolio": True}, "in_portfolio"),
        ("LOAD", {"in_portfolio": True, "participant": "HOLDER"}, "in_portfolio"),
        ("LOAD", {"provides_lfas": True}, "provides_lfas"),
        ("GAS", {"code": PORTFOLIO}, "code"),
        ("GAS", {"kind": Kind.BALANCING_PORTFOLIO, "in_portfolio": False}, "kind"),
        ("GAS", {"loss_factor": Decimal(0)}, "loss_factor"),
        ("GAS", {"capacity_credits_mw": Decimal(101)}, "capacity_credits_mw"),
    ],
)
def test_unsound_standing_data(code, changes, source):
    assert [problem.source for problem in problems_in(replace(FACILITIES[code], **changes), "HOLDER")] == [source]


def test_a_generator_made_stand_alone_leaves_the_portfolio_from_that_day(wem, visit):
    assert visit("operator").post(OPERATE + "facilities/", entry("GAS", in_portfolio=False)).status_code == 201
    before, after = (selectors.balancing_facilities_on(day) for day in (DAY, NEXT))
    assert set(before) == {"ALONE", "DUAL", "WIND", PORTFOLIO} == set(after) - {"GAS"}
    assert (before[PORTFOLIO].capacity_mw, before[PORTFOLIO].ramp_mw_per_minute) == (300, 15)
    assert (after[PORTFOLIO].capacity_mw, after[PORTFOLIO].members) == (200, ("COAL",))


def test_retirement_cancels_later_versions(wem):
    change("WIND", LATER, capacity_mw=Decimal(80))
    services.retire("WIND", NEXT, **SET_UP)
    assert ["WIND" in selectors.facilities_on(day) for day in (DAY, NEXT, LATER)] == [True, False, False]


def test_a_trader_applies_on_the_page_and_the_operator_gives_the_rest(wem, visit):
    page = send(visit("indie"), ENTER, act="save", capacity_credits_mw=30, **PEAKER)
    assert "Registration of PEAKER" in page.text
    address = page.request["PATH_INFO"]
    assert visit("retail").get(address).status_code == 404
    assert send(visit("indie"), address, act="approve", from_day=NEXT, **GIVEN).status_code == 403
    assert "PEAKER" not in selectors.facilities_on(NEXT)

    send(visit("operator"), address, act="approve", from_day=NEXT, **GIVEN)
    peaker = selectors.facilities_on(NEXT)["PEAKER"]
    assert (peaker.capacity_mw, peaker.loss_factor, peaker.capacity_credits_mw) == (30, Decimal("0.95"), 25)
    assert Message.objects.get(user__username="indie").subject == "Application 1 for PEAKER was approved"
    assert ["7.5" in visit(who).get("/wem/facilities/PEAKER/").text for who in ("indie", "retail")] == [True, False]


def test_an_approved_change_keeps_what_the_operator_entered_meanwhile(wem, visit):
    asked = entry("DUAL", ramp_mw_per_minute=12, loss_factor=1.1)
    assert visit("indie").post(DESK + "facility-applications/", asked).json()["purpose"] == "change"
    change("DUAL", NEXT, capacity_mw=Decimal(110))
    assert visit("operator").post(OPERATE + "facility-applications/1/approve/", {}).status_code == 200
    dual = selectors.facilities_on(NEXT)["DUAL"]
    assert (dual.ramp_mw_per_minute, dual.capacity_mw, dual.loss_factor) == (12, 110, Decimal("0.9"))
    assert visit("operator").post(OPERATE + "facility-applications/1/approve/", {}).status_code == 409
    assert len(results(visit("indie"), DESK + "facilities/DUAL/versions/")) == 3
    assert results(visit("retail"), DESK + "facilities/DUAL/versions/") == []


def test_nobody_applies_for_anothers_facility(wem, visit):
    path, retail = DESK + "facility-applications/", visit("retail")
    assert retail.post(path, entry("DUAL", name="Mine")).status_code == 403
    assert visit("indie-viewer").post(path, entry("DUAL", name="Mine")).status_code == 403
    assert "is taken" in faults(retail.post(path, entry("DUAL", participant="RETAIL")))["code"]
    assert retail.post(path + "retirement/", {"code": "DUAL", "from_day": NEXT}).status_code == 403
    assert retail.get(ENTER + "?code=DUAL").status_code == 404


def test_a_retirement_is_refused_withdrawn_and_then_approved(wem, visit):
    indie, operator = visit("indie"), visit("operator")
    outcomes = [
        (operator, OPERATE + "facility-applications/1/refuse/", {"reason": "Needed for the summer"}),
        (indie, DESK + "facility-applications/2/withdraw/", {}),
        (operator, OPERATE + "facility-applications/3/approve/", {"from_day": LATER}),
    ]
    for client, path, body in outcomes:
        send(indie, ENTER + "?code=WIND", act="retire", from_day=NEXT)
        client.post(path, body)
    statuses = [row["status"] for row in results(indie, DESK + "facility-applications/")]
    assert statuses == ["approved", "withdrawn", "refused"]
    assert ["WIND" in selectors.facilities_on(day) for day in (NEXT, LATER)] == [True, False]


def test_the_operators_page_changes_a_facility_but_never_overwrites_one_as_new(wem, visit):
    operator = visit("operator")
    assert "already registered" in send(operator, ENTER, act="save", **PEAKER | GIVEN | {"code": "DUAL"}).text
    send(operator, ENTER + "?code=DUAL", act="save", **PEAKER | GIVEN)
    public = {row["code"]: row for row in results(visit(), f"{PUBLIC}facilities/?trading_date={NEXT}")}
    assert public["DUAL"]["loss_factor"] == 0.95
    assert "ramp_mw_per_minute" not in public["DUAL"]
    assert [row["code"] for row in results(visit("indie"), DESK + "facilities/")] == ["DUAL", "WIND"]
