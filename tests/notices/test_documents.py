from xml.etree import ElementTree

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.bulletin.documents import services
from apps.bulletin.documents.models import Attachment, Document
from tests.markets import NOW

PUBLISH = "/api/v1/operations/documents/"
GUIDE = {"title": "Rebidding guide", "category": "guideline", "clause": "3.8.22", "text": "Give a reason."}
PAGE = b"<script>alert(1)</script>\xff\x00"


def test_old_versions_and_their_files_stay_visible(market, visit):
    operator, public = visit("operator"), visit()
    first = operator.post(PUBLISH, GUIDE | {"file": SimpleUploadedFile("guide.html", PAGE)}, format="multipart").json()
    second = GUIDE | {"text": "Give a time too.", "keep_file": "True", "change": "Times"}
    operator.post(f"/operations/documents/{first['id']}/", second, format="multipart")
    operator.post(f"{PUBLISH}{first['id']}/versions/", GUIDE | {"text": "No file now."})
    versions = public.get(f"/api/v1/documents/{first['id']}/versions/").json()["results"]
    assert [(each["version"], each["file_name"]) for each in versions] == [
        (3, None),
        (2, "guide.html"),
        (1, "guide.html"),
    ]
    old = public.get(f"/documents/{first['id']}/versions/1/").text
    assert "Give a reason." in old
    assert "has been replaced" in old
    assert [public.get("/api/v1/documents/", {"q": q}).json()["count"] for q in ("file NOW", "reason")] == [1, 0]
    assert len(ElementTree.fromstring(public.get("/documents/feed/").content).findall("{*}entry")) == 3


def test_a_file_is_only_ever_a_download(market, visit):
    file = SimpleUploadedFile("règles.html", PAGE, "text/html")
    visit("operator").post("/operations/documents/", GUIDE | {"text": "", "file": file}, format="multipart")
    response = visit().get(visit().get("/api/v1/documents/").json()["results"][0]["file_url"])
    assert (response.content, response["Content-Type"]) == (PAGE, "application/octet-stream")
    assert response["Content-Disposition"] == "attachment; filename*=utf-8''r%C3%A8gles.html"
    assert response["X-Content-Type-Options"] == "nosniff"


def test_a_bad_document_stores_nothing(market, visit):
    cases = [({"text": ""}, "text"), ({"category": "novel"}, "category"), ({"clause": "3" * 41}, "clause")]
    for change, source in cases:
        assert visit("operator").post(PUBLISH, GUIDE | change).json()["errors"][0]["source"] == source
        assert not Document.objects.exists()


def test_a_file_over_the_limit_is_refused(market, visit):
    file = SimpleUploadedFile("big.bin", bytes(10 * 2**20 + 1))
    assert "larger than 10 MB" in visit("operator").post(PUBLISH, GUIDE | {"file": file}, format="multipart").text
    assert not Attachment.objects.exists()


def test_an_app_that_repeats_itself_publishes_once(db):
    drafts = [
        services.Draft("Limits", "report", file=services.File("a.csv", content)) for content in (b"1", b"1", b"2")
    ]
    assert [services.publish(draft, key="limits", at=NOW, by=None).number for draft in drafts] == [1, 1, 2]
    assert Document.objects.count() == 1


@pytest.mark.parametrize(
    "address",
    [
        "/documents/{}/",
        "/documents/{}/versions/1/",
        "/documents/{}/versions/1/file/",
        "/operations/documents/{}/",
        "/api/v1/documents/{}/",
        "/api/v1/documents/{}/versions/",
    ],
)
def test_an_id_too_large_for_the_database_is_not_found(market, visit, address):
    assert visit("operator").get(address.format(10**30)).status_code == 404
