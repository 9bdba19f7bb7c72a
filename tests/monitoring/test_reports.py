"""SOUTH needs 50 MW of GAS, which at 10:00 moves from $100 to $10,000 and withdraws 20 MW."""

import io
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.management import call_command

from apps.bidding import services as bidding
from apps.bidding.models import Bid
from apps.bulletin.monitoring import jobs
from apps.bulletin.monitoring.models import Comparison, PriceReport
from apps.core import clock
from apps.core.frozen import pack
from apps.core.models import Message, User
from apps.core.products import Service
from apps.dispatch.predispatch.models import PredispatchRecord, PredispatchRun
from apps.dispatch.rules.predispatch.outputs import Outline, PriceRow
from apps.dispatch.services import revisions, running
from apps.network.models import Outage
from tests.markets import NOW, TODAY, at, energy_bid, submit

END = at("10:30")
TOMORROW = at("04:00", TODAY + timedelta(days=1))
API = "/api/v1/monitoring/"
FINDINGS = {"factors": "The line was full.", "rebidding": "It did."}
REASON = "=1+1 <b>Fuel</b>"


def dispatch(intervals=6, first=1):
    for number in range(first, first + intervals):
        running.dispatch_interval(NOW + timedelta(minutes=5 * number), at=NOW)
    jobs.run_due(END)


def revise(price, service=Service.ENERGY, minutes=(5, 10, 15, 20, 25, 30)):
    for minute in minutes:
        revisions.revise(at(f"10:{minute:02}"), {"SOUTH": {service: Decimal(price)}}, "Bad input.", at=END, by=None)
    jobs.run_due(END)


def forecast_run(ran_at, price):
    run = PredispatchRun.objects.create(
        resolution=30, trigger="timetable", status="published", due_at=ran_at, ran_at=ran_at, end_at=TOMORROW
    )
    outline = pack(Outline([PriceRow(END, "SOUTH", price, 140, 200)]))
    PredispatchRecord.objects.create(run=run, packed_outline=outline, packed_input=b"")


@pytest.fixture
def report(market):
    submit(energy_bid("GAS", {10000: 200}, max_avail_mw=180, reason=REASON))
    Outage.objects.create(equipment="Second circuit", reason="Repairs", start_at=at("10:10"))
    dispatch()
    return f"{API}reports/{PriceReport.objects.get().pk}/"


def test_a_draft_holds_what_the_rule_lists(report, visit):
    found = visit("regulator").get(report).json()
    assert (found["region"], found["price"], found["due_date"]) == ("SOUTH", 10000, "2025-03-03")
    evidence = found["evidence"]
    assert [(each["subject"], each["band"], each["share"]) for each in evidence["marginal_units"]] == [
        ("GAS", 10, 1)
    ] * 6
    (rebid,) = evidence["rebids"]
    assert (rebid["withdrawn_mw"], rebid["moved_high_mw"], rebid["is_late"], rebid["reason"]) == (20, 180, True, REASON)
    assert evidence["imports"] == [{"interconnector": "LINE", "import_mw": 100, "limit_mw": 100}]
    assert [each["equipment"] for each in evidence["outages"]] == ["Second circuit"]
    assert "&lt;b&gt;Fuel" in visit("regulator").get(report.removeprefix("/api/v1")).text
    assert Message.objects.get().user.username == "regulator"


def test_high_offers_are_compared_with_the_half_hour_before(market):
    submit(energy_bid("GAS", {100: 170, 5000: 30}, reason="First"))
    dispatch()
    submit(energy_bid("GAS", {10000: 200}, reason="Second"), at=at("10:29"))
    dispatch(first=7)
    (offer,) = PriceReport.objects.get().evidence.high_offers
    assert (offer.duid, offer.high_mw, offer.half_hour_before_mw, offer.day_before_mw) == ("GAS", 200, 30, None)


def test_exactly_5000_calls_for_no_report_until_a_revision_passes_it(market):
    submit(energy_bid("GAS", {5000: 200}, reason="Fuel"))
    dispatch(5)
    assert not Comparison.objects.exists()
    dispatch(1, first=6)
    assert (Comparison.objects.get(region="SOUTH").price, PriceReport.objects.count()) == (5000, 0)
    revise("5000.06", minutes=[10])
    drafted = PriceReport.objects.get()
    assert (drafted.price, drafted.evidence.intervals[1].note) == (
        Decimal("5000.01"),
        "Bad input. Dispatch gave $5,000.00.",
    )
    revise(5000, minutes=[10])
    assert PriceReport.objects.get().state == "lapsed"


def test_publication_waits_for_the_day_to_end_and_for_findings(report, visit):
    regulator, page = visit("regulator"), report.removeprefix("/api/v1")
    clock.set_to(TOMORROW - timedelta(seconds=1), by=None)
    assert "confidential until 2025-01-03 04:00" in regulator.post(report + "publish/").text
    assert "confidential until" in regulator.post(page + "publish/", follow=True).text
    clock.set_to(TOMORROW, by=None)
    assert [each["source"] for each in regulator.post(report + "publish/").json()["errors"]] == list(FINDINGS)
    assert visit().get("/api/v1/documents/").json()["count"] == 0
    assert "It did." in regulator.post(page, FINDINGS | {"preview": ""}, format="multipart", follow=True).text
    assert "GAS energy band 10, 1.00 MW at $10,000.00" in visit().get(regulator.post(page + "publish/").url).text
    (document,) = visit().get("/api/v1/documents/").json()["results"]
    assert f"'{REASON}" in visit().get(document["file_url"]).content.decode()

    revise(4000, minutes=[5])
    assert regulator.get(API).json()["reports"] == 1
    again = regulator.post(report + "publish/").json()
    assert (again["id"], again["version"], "price was $9,000.00" in again["text"]) == (document["id"], 2, True)


def test_an_fcas_draft_may_be_closed_but_not_one_on_energy(report, visit):
    regulator = visit("regulator")
    revise(6000, Service.RAISE6SEC)
    fcas = f"{API}reports/{PriceReport.objects.get(service='RAISE6SEC').pk}/"
    for each in (report, fcas):
        regulator.patch(each, FINDINGS)
    assert regulator.post(report + "close/").status_code == 422
    assert regulator.post(fcas + "close/").json()["state"] == "closed"


def test_forecasts_are_the_last_made_4_and_12_hours_before_and_make_the_quarters_report(market, visit):
    for ran_at, price in [(at("22:00", "2025-01-01"), 400), (at("05:30"), 70), (at("06:00"), 90), (at("06:05"), 100)]:
        forecast_run(ran_at, price)
    dispatch()
    regulator, quarter = visit("regulator"), f"{API}quarters/2025-02-01/"
    (row,) = regulator.get(API + "variations/?significant=true").json()["results"]
    assert [row[name] for name in ("price", "price_4h", "price_12h", "demand_mw")] == [100, 90, 400, 150]
    south = regulator.get(quarter).json()[1]
    assert [south[name] for name in ("significant", "price_error_12h", "demand_error_4h_mw")] == [1, 300, 10]
    assert "has not ended" in regulator.post(quarter, {"findings": "Mild weather."}).text
    for end in (at("23:55", "2025-03-31"), at("00:00", "2025-04-01")):
        running.record_missed(end, at=end)
    jobs.run_due(end)
    assert [each["due_date"] for each in regulator.get(API).json()["quarters"]] == ["2025-04-28"]
    page = regulator.post("/monitoring/quarters/", {"findings": "Mild weather."}, format="multipart", follow=True)
    assert "SOUTH: 1 of the 1 half hours" in page.text
    assert regulator.get(API).json()["quarters"] == []


def test_the_regulator_sees_late_rebids_with_their_records_and_searches_the_audit_trail(market, visit):
    regulator = visit("regulator")
    submit(energy_bid("GAS", {300: 200}, reason="Fuel"))
    assert regulator.get(API + "late-rebids/?lacks_record=true").json()["count"] == 1
    bid = Bid.objects.get(is_late=True)
    bidding.add_to_record(bid, conditions="Low pipeline pressure", aware_at=NOW, at=END, by=None)
    assert regulator.get(API).json()["unrecorded"] == 0
    assert "Low pipeline pressure" in regulator.get("/monitoring/late-rebids/?duid=gas").text
    heading, line = regulator.get(API + "audit/?q=user.created+market_role+regulator&format=csv").text.splitlines()
    assert (heading, line.split(",")[5]) == ("id,at,recorded_at,user,action,subject,details", "regulator")


def test_a_live_market_can_have_a_regulator(db, monkeypatch):
    monkeypatch.setattr("apps.core.storage.prepare", lambda: None)
    monkeypatch.setattr("sys.stdin", io.StringIO("a long enough password\n"))
    call_command("create_operator", "watchdog", "--regulator", stdout=io.StringIO())
    assert User.objects.get().market_role == "regulator"
