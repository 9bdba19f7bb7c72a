import csv
import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.bidding.models import Bid
from tests.bidding import samples
from tests.markets import energy_bid, submit

UPLOAD = "/api/v1/bids/upload/"
DOWNLOAD = "/api/v1/bids/download/?trading_date=2025-01-03&as="


@pytest.fixture
def beta(market, visit):
    samples.add_plant()
    submit(*samples.every_kind())
    return visit("beta")


def upload(client, content, path=UPLOAD):
    return client.post(path, content, content_type="application/octet-stream")


def assert_gives_every_kind(client, content, path=UPLOAD):
    response = upload(client, content, path)
    assert response.status_code == 201, response.json()
    assert len(response.json()["bids"]) == len(samples.every_kind())
    assert samples.held() == samples.keyed(samples.every_kind())


def grid_of(client):
    return list(csv.reader(io.StringIO(client.get(DOWNLOAD + "csv").content.decode("utf-8-sig"))))


def saved(rows, encoding="utf-8", delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode(encoding)


@pytest.mark.parametrize("form", ["json", "zip", "csv", "xlsx"])
def test_a_download_uploads_as_exactly_the_same_bids(beta, form):
    assert_gives_every_kind(beta, beta.get(DOWNLOAD + form).content)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_saved_by_windows_reads_the_same(beta, encoding):
    assert_gives_every_kind(beta, f"\r\n{beta.get(DOWNLOAD + 'json').text}".encode(encoding))


@pytest.mark.parametrize(("encoding", "delimiter"), [("utf-16", "\t"), ("cp1252", ";")])
def test_a_grid_saved_by_excel_reads_the_same(beta, encoding, delimiter):
    header, *rows = grid_of(beta)
    mark = "," if delimiter == ";" else "."
    rows = [
        ["3-Jan-25", *(cell.lower() for cell in row[1:4]), *(cell.replace(".", mark) for cell in row[4:])]
        for row in rows
    ]
    titled = [["Bids for Friday"], [], [heading.upper() for heading in header], *reversed(rows), [""] * len(header)]
    assert_gives_every_kind(beta, saved(titled, encoding, delimiter))


def test_a_date_in_doubt_is_refused_until_its_order_is_given(beta):
    header, *rows = grid_of(beta)
    content = saved([header, *(["3/1/2025", *row[1:]] for row in rows)])
    assert "day first or month first" in upload(beta, content).json()["errors"][0]["detail"]
    assert_gives_every_kind(beta, content, UPLOAD + "?date_order=day_first")


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("bandAvail2", "lots", "not a number"),
        ("bandAvail2", "0.5", "whole MW"),
        ("price1", "-99", "differs from line 2"),
    ],
)
def test_a_fault_in_a_grid_is_named_by_line_and_column(beta, column, value, cause):
    rows = grid_of(beta)
    rows[2][rows[0].index(column)] = value
    (error,) = upload(beta, saved(rows), UPLOAD + "check/").json()["errors"]
    assert error["source"] == f"line 3, {column}"
    assert cause in error["detail"]


def test_a_zip_bomb_is_refused_unopened_and_the_refusal_has_a_page(beta):
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("bids.json", b" " * 33_000_000)
    response = beta.post(UPLOAD, {"file": SimpleUploadedFile("bomb.zip", bomb.getvalue())}, format="multipart")
    assert response.status_code == 422
    refusal = beta.get("/desk/submissions/?status=CORRUPT").context["page"][0]
    assert "bomb.zip/bids.json: unpacks to more than the limit" in beta.get(f"/desk/submissions/{refusal.pk}/").text


def test_the_page_shows_a_file_before_it_is_sent(beta, visit):
    file = SimpleUploadedFile("friday.xlsx", beta.get(DOWNLOAD + "xlsx&duid=PUMP").content)
    form = {"file": file, "is_default": "true", "reason": "New contract"}
    checked = {"checked": beta.post("/desk/files/", form, format="multipart").context["checked"]}
    assert Bid.objects.filter(series__unit="PUMP").count() == 1
    assert visit("alpha").post("/desk/files/", checked, format="multipart").status_code == 422
    submission = beta.post("/desk/files/", checked, format="multipart", follow=True).context["submission"]
    bid = submission.bids.get()
    assert (submission.filename, bid.is_default, bid.reason) == ("friday.xlsx", True, "New contract")
    assert visit("alpha").get(f"/desk/submissions/{submission.pk}/").status_code == 404


def test_a_rival_cannot_download_the_bids(beta):
    submit(energy_bid("COAL", {20: 400}, day=samples.TOMORROW))
    assert beta.get(DOWNLOAD + "csv&duid=COAL").status_code == 404
