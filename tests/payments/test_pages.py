import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.core import clock
from apps.core.spreadsheets import write_workbook
from apps.registration import suspensions
from apps.settlements.payments.models import Receipt
from tests.payments.books import books, final, on, receive, run_timetable

PAGES = "/operations/payments/"
API = "/api/v1/operations/payments/"
HEADER = "Date,Amount,Reference\n"


@pytest.fixture
def run(market):
    clock.set_to(on(hour=11), by=None)
    return final(ALPHA=1500, BETA=-1500)


def upload(client, address, content, **more):
    file = SimpleUploadedFile("bank.csv", content.encode() if isinstance(content, str) else content)
    return client.post(address, {"file": file, **more}, format="multipart")


def test_a_payment_day_on_pages(run, visit):
    operator = visit("operator")
    assert "Overdue" in visit("beta").get("/settlements/payments/").text
    form = {"participant": "BETA", "amount": "1000", "reference": "<b>1</b>", "received_date": "2025-03-07"}
    assert "&lt;b&gt;1" in operator.post(f"{PAGES}receipts/", form, format="multipart", follow=True).text
    assert "Pay out $1,000.00 now" in operator.get(f"{PAGES}{run.pk}/").text
    operator.post(f"{PAGES}{run.pk}/", {"expected_unpaid": "500.00"}, format="multipart")
    assert books() == {"BETA": -500, "shortfall": 500}
    assert "Reduced for a shortfall" in visit("alpha-viewer").get("/settlements/payments/").text
    assert "66.6667%" in operator.get(f"{PAGES}shortfalls/").text
    operator.post(f"{PAGES}receipts/{Receipt.objects.get().pk}/", {"reason": "Bounced"}, format="multipart")
    assert "overdrawn by $1,000.00, because of $1,000.00 of debts of weeks already" in operator.get(PAGES).text


def test_a_payment_day_by_api(run, visit):
    operator = visit("operator")

    def post(path, **body):
        return operator.post(API + path, body, format="json").json()

    mistake = post("receipts/", participant="ALPHA", amount="5", reference="x")
    assert post(f"receipts/{mistake['id']}/reverse/", reason="Wrong payer")["reversed_at"]
    post("receipts/", participant="BETA", amount="1600", reference="x")
    suspensions.suspend("ALPHA", [], on(), at=on(), by=None)
    assert post("accounts/ALPHA/withhold/", reason="Suspended")["withheld_because"] == "Suspended"
    assert operator.get(API).json()["results"][0]["paid_out_at"] is None
    assert post(f"{run.pk}/")["creditors"][0]["is_withheld"]
    assert float(post("accounts/ALPHA/release/")["amount"]) == 1500
    assert float(post("accounts/BETA/refund/")["amount"]) == 100
    assert books() == {}


@pytest.mark.parametrize("path", ["", "receipts/", "movements/", "shortfalls/"])
def test_a_rival_sees_nothing(run, visit, path):
    receive("BETA", 100)
    run_timetable(on(hour=14))
    run_timetable(on(150))
    address = f"/api/v1/settlements/payments/{path}"
    assert "BETA" not in visit("alpha").get(address).text
    assert visit("alpha").get(address, {"participant": "BETA"}).status_code == 404
    assert visit("alpha").get("/settlements/payments/", {"participant": "BETA"}).status_code == 404
    name = "ALPHA" if path == "shortfalls/" else "BETA"
    assert name in visit("operator").get(address, {"participant": name}).text


def test_a_bank_file_is_previewed_and_then_recorded_once(run, visit):
    operator, statement = visit("operator"), run.statements.get(participant="BETA")
    payments = [f"1000,stmt-{statement.pk} for alpha", "250,Beta pty", "250,Beta pty", "-9,Fee"]
    rows = "".join(f"2025-03-07,{payment}\n" for payment in payments)
    page = upload(operator, f"{PAGES}bank-file/", HEADER + rows)
    assert "Record 3 receipts, $1,500.00" in page.text
    assert not Receipt.objects.exists()
    operator.post(f"{PAGES}bank-file/", {key: page.context[key] for key in ("name", "content")}, format="multipart")
    resaved = write_workbook(
        "Bank", [["Value date", "Credit", "Narrative"], *(row.split(",") for row in rows.splitlines())]
    )
    again = upload(operator, f"{API}bank-file/", resaved).json()
    assert [row["outcome"] for row in again["rows"]] == ["already_recorded"] * 3 + ["not_a_receipt"]
    assert books() == {"ALPHA": 1500, "bank": -1500}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2025-03-07,5,Betamax", "names no statement or participant"),
        ("2025-03-07,5,Alpha or Beta", "ALPHA or BETA"),
        ("2025-03-08,5,Beta", "to today"),
        ("2025-03-07,5.001,Beta", "whole cents"),
        ("2025-03-07,five,Beta", "not a number"),
        ("2025-03-07,1,500.00,Beta", "more cells"),
        ("7/3/2025,5,Beta", "day first"),
    ],
)
def test_one_bad_row_stops_a_bank_file(run, visit, row, cause):
    answer = upload(visit("operator"), f"{API}bank-file/", f"{HEADER}2025-03-07,100,BETA\n{row}\n")
    assert answer.status_code == 422
    assert "line 3" in answer.text
    assert cause in answer.text
    assert not Receipt.objects.exists()
