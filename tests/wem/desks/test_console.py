from datetime import date
from decimal import Decimal

from apps.wem.desks.operating import agenda, missing
from apps.wem.facilities.services import applications, outages
from apps.wem.rules import wem_time
from apps.wem.rules.standing import Kind, Outage, OutageKind
from tests.wem import market
from tests.wem.desks import acts
from tests.wem.market import DAY, NOW, TODAY, at


def statuses(now):
    return {step.title: step.status(now) for step in agenda.steps(wem_time.trading_date_at(now), DAY, now)}


def test_the_auction_is_to_come_then_due_then_late_until_it_is_done(wem):
    auction = "STEM auction for 2025-01-30"
    assert [statuses(at(time))[auction] for time in ("10:49", "10:50", "11:30")] == ["To come", "Due", "Late"]
    assert statuses(acts.move_to("10:50"))[auction] == "Done"


def test_a_days_steps_are_in_order(wem):
    times = [f"{wem_time.local(step.at):%H:%M}" for step in agenda.steps(DAY, DAY, NOW)]
    assert times == ["08:00", "08:50", "09:00", "09:00", "10:50", "13:00", "15:00", "17:00", "21:00", "03:00"]
    assert len(agenda.steps(TODAY, DAY, NOW)) == 6  # with no dispatch, and one LFAS gate


def test_dispatch_is_late_once_an_interval_has_no_instructions(wem):
    dispatch = "Dispatch instructions for 2025-01-30, every half-hour"
    acts.move_to("08:00", DAY)
    assert [statuses(at(time, DAY))[dispatch] for time in ("08:34", "08:35")] == ["Under way", "Late"]


def test_late_prices_and_statements_stay_on_later_days(wem):
    found = statuses(at("09:00", date(2025, 2, 10)))
    assert found["Final prices for 2025-01-30"] == found["STEM statements for the week from 30 January 2025"] == "Late"
    assert found["Provisional prices for 2025-02-09"] == "Due"


def test_what_is_missing_is_listed_by_whose_it_is(wem):
    acts.offer("DUAL", 45, 100)
    market.forecast(load=170)
    market.steady(dict.fromkeys(["COAL", "GAS", "ALONE", "DUAL", "WIND", "SMELTER"], 0))
    market.steady({"LOAD": -5}, [1])
    assert [(gap.what, gap.whose, gap.times) for gap in missing.gaps(at("09:10", DAY)) if gap.day == DAY] == [
        ("Balancing submissions", ["ALONE", "PORTFOLIO", "WIND"], "09:30 to 08:00"),
        ("LFAS submission", ["PORTFOLIO"], "20:00 to 08:00"),
        ("Forecasts", ["WIND"], "09:30 to 08:00"),
        ("Readings", ["LOAD"], "08:30 to 09:00"),
    ]
    acts.trade_in_stem()
    assert [gap.whose for gap in missing.gaps(NOW) if gap.what == "STEM submissions"] == [["HOLDER"]]


def test_the_console_leads_to_what_waits_for_a_decision(wem, visit):
    asking, later = {"at": NOW, "by": market.user("indie")}, date(2025, 3, 3)
    application = applications.apply(market.facility("MILL", "INDIE", Kind.NON_DISPATCHABLE_LOAD, 5), later, **asking)
    planned = Outage("DUAL", OutageKind.PLANNED, at("08:00", later), at("12:00", later), Decimal(40), NOW)
    outage = outages.lodge(planned, reason="An inspection", **asking)
    page = visit("operator").get("/operations/wem/").text
    assert f'<a href="{application.get_absolute_url()}">Register MILL</a>' in page
    assert f'<a href="{outage.get_absolute_url()}">Planned outage of DUAL, 40.0 MW</a>' in page
    assert visit("indie").get("/operations/wem/").status_code == 403


def test_every_link_of_the_console_and_the_desk_opens(wem, visit):
    for username, address in [("operator", "/operations/wem/"), ("indie", "/wem/desk/")]:
        client = visit(username)
        for url in client.get(address).context["pages"].values():
            assert client.get(url).status_code == 200, url


def test_with_no_wem_the_console_leads_to_opening_one(request, visit):
    request.getfixturevalue("market")
    assert 'href="/operations/wem/set-up/">Open a WEM' in visit("operator").get("/operations/wem/").text
