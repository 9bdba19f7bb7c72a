from decimal import Decimal

from apps.core import clock
from apps.wem.facilities import selectors
from apps.wem.rules.facilities.outages import mw_by_interval
from apps.wem.rules.standing import Outage, OutageKind
from tests.wem.facilities.helpers import DESK, OPERATE, PUBLIC, faults, results, send
from tests.wem.market import DAY, NOW, at, outage

PLANNED = {
    "facility": "DUAL",
    "kind": "planned",
    "start_at": "2025-01-30T08:30",
    "end_at": "2025-01-30T10:00",
    "mw": 40,
    "reason": "Inspection",
}


def dual_out(**options):
    return selectors.outage_mw(DAY, **options)["DUAL"][:5]


def test_part_of_an_interval_counts_in_proportion_and_the_sum_stops_at_capacity():
    outages = [
        Outage("A", OutageKind.FORCED, at("08:20", DAY), at("09:30", DAY), Decimal(60), NOW),
        Outage("A", OutageKind.PLANNED, at("09:00", DAY), at("09:45", DAY), Decimal(50), NOW),
    ]
    assert mw_by_interval(outages, DAY, Decimal(100)) == [20, 60, 100, 25, *[0] * 44]


def test_a_planned_outage_counts_from_its_approval(wem, visit):
    lodged = visit("indie").post(DESK + "outages/", PLANNED).json()
    assert (lodged["status"], lodged["start_at"]) == ("requested", "2025-01-30T08:30:00+08:00")
    assert results(visit(), PUBLIC + "outages/") == []
    assert send(visit("indie"), "/wem/desk/outages/1/", act="decide", approve="yes").status_code == 403

    clock.set_to(at("12:00"), by=None)
    send(visit("operator"), "/wem/desk/outages/1/", act="decide", approve="yes")
    assert dual_out() == [0, 40, 40, 40, 0]
    assert dual_out(known_at=at("11:59")) == dual_out(kinds=[OutageKind.FORCED]) == [0] * 5
    assert "reason" not in results(visit(), PUBLIC + "outages/?ends_after=2025-01-30 09:59")[0]
    assert results(visit(), PUBLIC + "outages/?ends_after=2025-01-30 10:00") == []
    assert "ask for another" in visit("indie").post(DESK + "outages/1/end/", {"end_at": "2025-01-30T11:00"}).text


def test_a_forced_outage_counts_at_once_and_its_past_cannot_be_rewritten(wem, visit):
    indie = visit("indie")
    send(indie, "/wem/desk/outages/", **PLANNED | {"kind": "forced"})
    clock.set_to(at("09:10", DAY), by=None)
    assert indie.post(DESK + "outages/1/withdraw/", {}).status_code == 409
    assert "have ended" in faults(indie.post(DESK + "outages/1/end/", {"end_at": "2025-01-30T08:45"}))["end_at"]

    send(indie, "/wem/desk/outages/1/", act="end", end_at="2025-01-30T09:00")
    assert dual_out() == [0, 40, 0, 0, 0]
    assert dual_out(known_at=at("09:09", DAY)) == [0, 40, 40, 40, 0]
    assert len(results(indie, DESK + "outages/1/versions/")) == 2
    assert "2025-01-30 09:00" in visit().get("/wem/outages/").text


def test_the_operator_reclassifies_and_withdraws(wem, visit):
    outage("DUAL", 30, 1, 2, kind=OutageKind.CONSEQUENTIAL)
    visit("operator").post(OPERATE + "outages/1/correct/", {"kind": "forced", "mw": 35, "reason": "Its own fault"})
    assert dual_out(kinds=[OutageKind.FORCED]) == [35, 35, 0, 0, 0]
    send(visit("operator"), "/wem/desk/outages/1/", act="withdraw")
    assert selectors.outages_on(DAY) == []


def test_only_the_owners_traders_touch_an_outage(wem, visit):
    outage("DUAL", 30)
    assert visit("retail").post(DESK + "outages/", PLANNED).status_code == 403
    assert visit("retail").post(DESK + "outages/1/withdraw/", {}).status_code == 404
    assert visit("indie-viewer").post(DESK + "outages/1/withdraw/", {}).status_code == 403
    assert results(visit("retail"), DESK + "outages/") == []
    unsound = PLANNED | {"mw": 101, "end_at": PLANNED["start_at"]}
    assert set(faults(visit("indie").post(DESK + "outages/", unsound))) == {"mw", "end_at"}
