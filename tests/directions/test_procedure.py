from datetime import date

import msgspec
import pytest

from apps.core import alerts, clock
from apps.core.errors import Refused
from apps.core.models import Message, Notice
from apps.interventions.directions import jobs, reports, services
from apps.interventions.directions.models import Direction, Event
from apps.interventions.directions.services import reporting
from apps.pasa.assessments.models import Declaration
from apps.pasa.rules.adequacy.conditions import Condition
from tests.directions.events import acting, directed, dispatch_to, foreseen, rebid, target
from tests.markets import NOW, at

pytestmark = pytest.mark.usefixtures("market")
TOMORROW = date(2025, 1, 3)
TERMS = {
    "duid": "GAS",
    "service": "ENERGY",
    "sense": ">=",
    "mw": 120,
    "start_at": "2025-01-02T10:00",
    "end_at": "2025-01-02T10:30",
}
BLANKS = {"market_response": "No rebid came.", "inquiries": "Beta answered at once."}
API = "/api/v1/operations/directions/"


def run_jobs(when):
    while jobs.run_due(when):
        pass
    return [alert.message for alert in alerts.open_alerts() if alert.key.startswith(("intervention", "direction"))]


def ended():
    event = directed(end="10:15").event
    dispatch_to("10:20")
    run_jobs(at("10:15"))
    event.refresh_from_db()
    return event


def test_the_operator_is_warned_as_the_latest_time_nears_and_passes():
    event = foreseen()
    services.set_latest_time(event, at("11:00"), "GAS takes an hour.", **acting())
    assert run_jobs(at("10:29:59")) == []
    assert "SOUTH is" in run_jobs(at("10:30"))[0]
    assert "SOUTH was" in run_jobs(at("11:00"))[0]
    services.set_latest_time(event, at("13:00"), "Demand fell.", at=at("11:00"), by=None)
    assert run_jobs(at("11:00")) == []
    revised = Notice.objects.latest("number")
    assert (revised.title, revised.refers_to.title) == (
        "Revised latest time to intervene in SOUTH",
        "Latest time to intervene in SOUTH",
    )


def test_acts_out_of_turn_are_refused_with_the_clause():
    event = foreseen(passes=None)
    with pytest.raises(Refused, match=r"3\.9\.3\(d\)"):
        services.direct(event, "GAS", "ENERGY", 120, NOW, at("11:00"), **acting())
    with pytest.raises(Refused, match=r"4\.8\.5A\(b\)"):
        services.set_latest_time(event, at("09:59"), "Late.", **acting())
    services.end_event(event, **acting())
    assert (event.standing, event.notice.cancels) == ("withdrawn", True)
    with pytest.raises(Refused, match=r"4\.8\.5A\(a\)"):
        services.record_test(event, True, "Regional.", **acting())
    with pytest.raises(Refused, match=r"3\.13\.6A"):
        reporting.save_report(event, {}, **acting())


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"mw": 200}, 201),
        ({"mw": 200.1}, 422),
        ({"mw": -1}, 422),
        ({"mw": "nan"}, 400),
        ({"duid": "NONE"}, 422),
        ({"service": "RAISE6SEC"}, 422),
        ({"service": "?"}, 422),
        ({"sense": "<"}, 422),
        ({"end_at": "2025-01-02T10:00"}, 422),
        ({"end_at": "2025-02-02T10:00"}, 201),
        ({"end_at": "2025-02-02T10:05"}, 422),
    ],
)
def test_the_limits_of_a_direction(visit, change, status):
    answer = visit("operator").post(f"{API}{foreseen().pk}/issue/", TERMS | change, format="json")
    assert (answer.status_code, Direction.objects.count()) == (status, status == 201)


def test_a_unit_cannot_be_held_twice_at_once():
    directed()
    with pytest.raises(Refused, match="already held"):
        directed(mw=10, sense="<=")


def test_variation_and_cancellation_act_from_the_next_interval():
    direction = directed()
    services.acknowledge(direction, **acting())
    assert target(dispatch_to("10:10"), "GAS") == 120
    services.vary(direction, 140, at("11:00"), **acting())
    assert direction.acknowledged_at is None
    assert target(dispatch_to("10:15"), "GAS") == 140
    services.cancel(direction, **acting())
    assert target(dispatch_to("10:20"), "GAS") == 50
    run_jobs(at("10:15"))
    assert (direction.end_at, Event.objects.get().end_at) == (at("10:15"), at("10:15"))
    assert Message.objects.filter(user__username="beta", subject__startswith="Direction to GAS").count() == 3
    with pytest.raises(Refused, match=r"4\.8\.9"):
        services.cancel(direction, **acting())


def test_only_its_participant_and_the_operator_see_a_direction(visit):
    direction = directed()
    page, api = f"/directions/{direction.pk}/", f"/api/v1/directions/{direction.pk}/"
    assert "GAS is directed to at least 120 MW" in visit("beta").get("/desk/").text
    assert "is directed" not in visit("alpha").get("/desk/").text
    assert (visit("alpha").get(page).status_code, visit("alpha").get("/api/v1/directions/").json()["count"]) == (404, 0)
    assert visit("beta").post(f"{api}cancellation/", {"reason": "No."}, format="json").status_code == 403
    assert visit("operator").post(f"{api}acknowledgement/", {}, format="json").status_code == 403
    for prefix in ("", "/api/v1"):
        assert "GAS" not in visit().get(f"{prefix}/interventions/events/{direction.event_id}/").text
    assert not Notice.objects.filter(body__contains="GAS").exists()


def test_the_report_is_drafted_from_the_facts():
    """70 MW for three intervals is 17.5 MWh."""
    sections = reports.sections_of(ended())
    assert "GAS: +17.5 MWh of energy.\nCOAL: -17.5 MWh of energy." in sections["outcomes"]
    assert "SOUTH averaged 20.00 $/MWh in the physical run, and 100.00 without it." in sections["outcomes"]
    assert "no latest time" in sections["departures"]
    assert {key for key, text in sections.items() if not text} == set(BLANKS)


def test_the_report_waits_until_it_is_complete_and_targets_are_public():
    event, public_at = ended(), at("04:00", TOMORROW)
    assert run_jobs(at("03:59", TOMORROW)) == []
    assert "report is due" in run_jobs(public_at)[0]
    with pytest.raises(Refused, match="inquiries"):
        reporting.publish_report(event, {}, at=public_at, by=None)
    with pytest.raises(Refused, match="confidential"):
        reporting.publish_report(event, BLANKS, at=at("03:59", TOMORROW), by=None)
    reporting.publish_report(event, BLANKS, at=public_at, by=None)
    assert run_jobs(at("04:00", date(2025, 2, 1))) == []
    with pytest.raises(Refused, match="cannot be changed"):
        reporting.save_report(event, BLANKS, at=public_at, by=None)


def test_a_reserve_condition_fills_in_the_notice(visit):
    notice = foreseen().notice
    condition = Condition(2, ((at("17:00"), at("18:00")),), at("17:30"), 10, 200)
    content = msgspec.to_builtins(condition)
    declared = Declaration.objects.create(term="short-term", region="SOUTH", content=content, notice=notice)
    initial = visit("operator").get("/operations/directions/", {"condition": declared.pk}).context["form"].initial
    assert (initial["region"], initial["start_at"]) == ("SOUTH", at("17:00"))


def test_from_notice_to_report_on_the_pages(visit):
    operator, beta = visit("operator"), visit("beta")
    operator.default_format = beta.default_format = "multipart"
    need = {"region": "SOUTH", "need": "security", "start_at": "2025-01-02T10:00", "reason": "<b>Weak</b> grid."}
    page = operator.post("/operations/directions/", need).url
    operator.post(page, {"act": "latest", "latest_at": "2025-01-02T10:20", "basis": "Start-up time."})
    operator.post(page, {"act": "test", "test-passes": "no", "test-reason": "It is local."})
    assert "Issue the direction" in operator.post(page, TERMS | {"act": "preview"}).text
    assert not Direction.objects.exists()
    operator.post(page, TERMS | {"act": "issue", "service": "OTHER"})
    direction = f"/directions/{Direction.objects.get().pk}/"
    beta.post(direction, {"act": "acknowledge"})
    beta.post(direction, {"act": "unable", "unable": "A tube leak."})
    dispatch_to("10:10")
    assert (
        "registered for 0 to 200"
        in operator.post(direction, {"act": "vary", "mw": 900, "end_at": TERMS["end_at"]}).text
    )
    assert beta.get(direction).context["track"][0][1:] == (120, 50)
    operator.post(page, {"act": "end"})
    clock.set_to(at("04:00", TOMORROW), by=None)
    draft = operator.get(f"{page}report/").context["form"].initial
    public = operator.post(f"{page}report/", draft | BLANKS | {"act": "publish"}, follow=True).request["PATH_INFO"]
    text = visit().get(public).text
    for fact in ("system strength", "A tube leak.", "pricing does not apply", "No rebid came.", "&lt;b&gt;Weak"):
        assert fact in text
    assert "Published" in visit().get("/interventions/events/").text


def test_from_notice_to_report_by_api(visit):
    operator = visit("operator")

    def post(path, body, client=operator):
        answer = client.post(path, body, format="json")
        assert answer.status_code in (200, 201), answer.text
        return answer.json()

    rebid("GAS", {100: 200}, max_avail_mw=80)
    dispatch_to("10:10")
    number = post(API, {"region": "SOUTH", "need": "reliability", "start_at": "2025-01-02T10:10", "reason": "Hot."})[
        "id"
    ]
    event = f"{API}{number}/"
    post(f"{event}latest-time/", {"latest_at": "2025-01-02T10:20", "basis": "Start-up time."})
    post(f"{event}node-test/", {"passes": True, "reason": "Regional."})
    options = operator.get(f"{event}options/").json()
    assert (options["offered_mw"], options["unoffered_mw"], options["units"][0]["duid"]) == (30, 120 + 50, "GAS")
    preview = post(f"{event}preview/", TERMS)
    assert preview["targets"][0] == {"duid": "GAS", "service": "ENERGY", "before_mw": 50, "after_mw": 120}
    assert preview["prices"][1] == {
        "region": "SOUTH",
        "service": "ENERGY",
        "before": 100,
        "physical": 20,
        "published": 100,
    }
    direction = f"/api/v1/directions/{post(f'{event}issue/', TERMS)['id']}/"
    assert post(f"{direction}acknowledgement/", {}, visit("beta"))["acknowledged_at"]
    assert post(f"{direction}variation/", {"mw": 130, "end_at": "2025-01-02T11:00"})["mw"] == 130
    dispatch_to("10:15")
    post(f"{direction}cancellation/", {"reason": "Cooler."})
    assert post(f"{event}end/", {})["standing"] == "ended"
    clock.set_to(at("04:00", TOMORROW), by=None)
    assert "issued by then" in operator.get(f"{event}report/").json()["sections"]["departures"]
    post(f"{event}report/", {"sections": BLANKS, "publish": True})
    public = f"/api/v1/interventions/events/{number}/"
    assert "GAS: +6.7 MWh" in visit().get(public).json()["report"]["sections"]["outcomes"]
    assert "SOUTH,20.0,100.0" in visit().get(f"{public}prices/?format=csv").text
