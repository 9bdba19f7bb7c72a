import csv
import io
import shutil
from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse
from pypdf import PdfReader

from apps.core import clock
from apps.registration.models import Participant
from apps.settlements.amounts import selectors as amounts
from apps.settlements.billing import selectors, services
from tests.billing import weeks
from tests.billing.weeks import FINAL_AT, WEEK
from tests.markets import at

pytestmark = pytest.mark.usefixtures("market")
RUNS = "/api/v1/operations/billing/"


@pytest.fixture(autouse=True)
def market_time(monkeypatch):
    monkeypatch.setattr(clock, "now", lambda: FINAL_AT)


def address(run, participant="ALPHA"):
    return f"/settlements/statements/{run.statements.get(participant=participant).pk}/"


def test_the_public_calendar_follows_the_dated_settings(visit):
    before, after = visit().get("/api/v1/settlement-data/calendar/?since=2026-08-05&weeks=2").json()
    days = ("preliminary_date", "final_date", "payment_date", "early_revision_date")
    assert [before[day] for day in days] == ["2026-08-14", "2026-09-02", "2026-09-04", None]
    assert [after[day] for day in days] == ["2026-08-19", "2026-08-25", "2026-08-27", "2026-09-11"]
    assert "Thu 30 Jan 2025" in visit().get("/settlement-data/calendar/").text
    for query in ("since=9999-12-31", "since=0001-01-01", "weeks=9999", "since=soon"):
        assert visit().get(f"/api/v1/settlement-data/calendar/?{query}").status_code == 400
        assert "errorlist" in visit().get(f"/settlement-data/calendar/?{query}").text


def test_nobody_but_the_operator_sees_a_draft_or_a_rivals_statement(visit):
    final = weeks.billed_week()
    draft = services.order_special_revision(WEEK, "Secret so far", at=FINAL_AT, by=None)
    beta, operator = visit("beta"), visit("operator")
    for run, participant in ((final, "ALPHA"), (draft, "BETA")):
        line = run.statements.get(participant=participant).lines.first()
        for part in ("", "pdf/", "supporting-data/", "compare/", f"lines/{line.pk}/"):
            for path in (address(run, participant) + part, f"/api/v1{address(run, participant)}{part}"):
                assert beta.get(path).status_code == 404, path
    assert "This is a draft" in operator.get(address(draft, "BETA")).text
    own, draft_id = address(final, "BETA"), draft.statements.get(participant="BETA").pk
    assert beta.get(f"{own}compare/?with={draft_id}").status_code == 404
    assert "Special revision 1" not in beta.get("/settlements/").text + beta.get(own).text
    assert [row["total"] for row in beta.get("/api/v1/settlements/statements/").json()["results"]] == [-2255] * 2
    for path in ("/settlements/", "/settlements/account/", f"/settlements/runs/{final.pk}/"):
        assert beta.get(f"{path}?participant=ALPHA").status_code == 404
    assert beta.get("/api/v1/settlements/account/?participant=ALPHA").json()["results"] == []


def test_a_participant_goes_from_what_is_due_to_a_days_intervals(visit):
    page, alpha = address(weeks.billed_week()), visit("alpha-viewer")
    assert "to receive on Mon 3 Feb 2025" in alpha.get("/settlements/").text
    sales = alpha.get(f"/api/v1{page}").json()["lines"][0]
    assert (sales["total"], sales["revision"]) == (2200, None)
    assert f"{page}lines/{sales['id']}/" in alpha.get(page).text
    (day,) = alpha.get(f"/api/v1{page}lines/{sales['id']}/").json()
    assert (day["day"], day["amount"]) == ("2025-01-02", 2000)
    assert day["trace"].replace("&", "&amp;") in alpha.get(f"{page}lines/{sales['id']}/").text
    assert alpha.get(day["trace"]).status_code == 200
    rows = csv.DictReader(alpha.get(f"/api/v1{page}supporting-data/").text.splitlines())
    assert sum(Decimal(row["amount"]) for row in rows) == 1970


def test_a_revision_says_what_changed_and_its_adjustment_links_back(visit):
    weeks.billed_week()
    revision, alpha = weeks.revise(200, FINAL_AT), visit("alpha")
    comparison = alpha.get(f"/api/v1{address(revision)}compare/").json()
    assert (comparison["before"]["version"], comparison["change"]) == ("Final", 2167)
    assert [line["change"] for line in comparison["lines"]] == [2200, -33]
    assert "COAL000001" in comparison["days"][0]["causes"][0]
    assert "COAL000001" in alpha.get(f"{address(revision)}compare/").text
    assert [row["gst"] for row in alpha.get("/api/v1/settlements/carried/").json()["results"]] == [197]
    later = weeks.issue_final(at("12:00", date(2025, 3, 3)), date(2025, 1, 5))
    assert f'href="{address(revision)}"' in alpha.get(address(later)).text
    assert f'href="{address(later)}"' in alpha.get(address(revision)).text

    entries = alpha.get("/api/v1/settlements/account/").json()["results"]
    assert [entry["balance"] for entry in entries] == [4341.12, 2167]  # 30 days at 4% on 2,167 is 7.12
    assert "$4,341.12" in alpha.get("/settlements/account/").text
    assert alpha.get(f"/settlements/runs/{later.pk}/").url == address(later)
    operator = visit("operator")
    assert (
        sum(Decimal(str(row["balance"])) for row in operator.get("/api/v1/operations/ledger/trial-balance/").json())
        == 0
    )
    assert operator.get("/api/v1/operations/ledger/postings/?account=carried").json()["count"] == 2
    assert "Balances to the cent" in operator.get("/operations/ledger/").text


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler's pdftotext")
def test_the_pdf_keeps_any_name_as_text(visit):
    name = "<b>Énergie</b> **Ωмега** {nb} 電"
    Participant.objects.filter(pk="ALPHA").update(name=name)
    page = address(weeks.billed_week())
    Participant.objects.filter(pk="ALPHA").update(name="Renamed since")
    pdf = visit("alpha").get(f"/api/v1{page}pdf/", HTTP_ACCEPT="application/pdf").content
    text = PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
    assert name.replace("電", "[U+96FB]") in text
    assert "On 2025-02-03, the market pays ALPHA $2,167.00." in text


def test_only_a_final_that_must_be_paid_gives_its_deadline_and_reference(visit):
    final = weeks.billed_week()
    debt = final.statements.get(participant="BETA").pk
    words = f"by 2025-02-03 10:30 Sydney time, with the reference STMT-{debt} "
    page = f"/settlements/statements/{debt}/"
    beta = visit("beta")
    assert words in beta.get(page).text
    assert words in beta.get(f"/api/v1{page}").json()["how_to_pay"]
    assert words in PdfReader(io.BytesIO(beta.get(f"{page}pdf/").content)).pages[0].extract_text()
    preliminary = final.previous.statements.get(participant="BETA").pk
    assert "STMT-" not in beta.get(f"/settlements/statements/{preliminary}/").text
    assert "STMT-" not in visit("alpha").get(address(final)).text


def test_an_interval_of_many_lines_lists_them_and_each_opens_its_working(visit, monkeypatch):
    monkeypatch.setattr("apps.settlements.amounts.views.tracing.MOST_WORKINGS_OPEN", 1)
    settled = weeks.billed_week().days.get()
    page = reverse("trace-interval", args=[settled.pk, "ALPHA", amounts.intervals_of(settled)[0]])
    alpha, choice = visit("alpha"), "?kind=energy_sales&region=NORTH&detail="
    listed = alpha.get(page).text
    assert choice.replace("&", "&amp;") in listed
    assert "Meter COAL000001" not in listed
    assert "Meter COAL000001" in alpha.get(page + choice).text


def test_the_operator_drafts_holds_and_issues_on_a_page(visit):
    weeks.trade()
    operator = visit("operator")

    def post(path, **values):
        return operator.post(path, values, format="multipart", follow=True).text

    assert "Issue the preliminary" in post("/operations/billing/", week_start_date=WEEK, kind="final")
    assert "Sums to zero" in post("/operations/billing/", week_start_date=WEEK, kind="preliminary")
    run = selectors.drafts().get()
    page = f"/operations/billing/{run.pk}/"
    assert "Nothing has changed" in post(page, act="redraft")
    assert "Held:" in post(page, act="hold", reason="Wait")
    assert "Held:" not in post(page, act="release")
    assert "changed since it was reviewed" in post(page, act="issue", reviewed="an older draft")
    assert "is issued." in post(page, act="issue", reviewed=run.inputs)
    assert "already issued" in post(page, act="hold", reason="Too late")


def test_the_operator_revises_through_the_api(visit):
    weeks.billed_week()
    weeks.deliver(110, at=FINAL_AT)
    operator, asked = visit("operator"), {"week_start_date": str(WEEK), "kind": "special_revision"}
    for bad in (asked, asked | {"kind": "soon"}, asked | {"week_start_date": "9999-12-26"}, []):
        assert operator.post(RUNS, bad, format="json").status_code in (400, 422)
    run = operator.post(RUNS, asked | {"reason": "Misread"}, format="json").json()
    assert [move["change"] for move in run["moves"]] == [-225.5, 216.7]
    assert operator.post(f"{RUNS}{run['id']}/hold/", {"reason": "Wait"}, format="json").json()["hold_reason"] == "Wait"
    assert operator.delete(f"{RUNS}{run['id']}/hold/").json()["hold_reason"] == ""
    assert operator.get(f"{RUNS}?draft=true").json()["count"] == 1
    assert operator.post(f"{RUNS}{run['id']}/issue/", {"reviewed": "older"}, format="json").status_code == 409
    assert operator.post(f"{RUNS}{run['id']}/issue/", {"reviewed": run["inputs"]}, format="json").json()["issued_at"]
