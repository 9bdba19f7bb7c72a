from xml.etree import ElementTree

from apps.core import notices
from apps.core.models import Notice
from tests.markets import NOW

WRITE = "/api/v1/operations/notices/"
STORM = {"kind": "power_system", "title": "Storm warning", "body": "Lightning near the line.", "region": "SOUTH"}
ATOM = "{http://www.w3.org/2005/Atom}"


def test_the_page_issues_nothing_until_the_preview_is_confirmed(market, visit):
    operator = visit("operator")
    assert "Issue this notice" in operator.post("/operations/notices/", STORM, format="multipart").text
    assert operator.post(WRITE + "preview/", STORM).json()["number"] is None
    assert not Notice.objects.exists()
    for _ in range(2):
        second = operator.post("/operations/notices/", STORM | {"issue": "", "cancels": "False"}, format="multipart")
    assert "has just been issued" in second.text
    assert list(Notice.objects.values_list("title", "region", "cancels")) == [("Storm warning", "SOUTH", False)]


def test_a_cancelled_notice_says_so_and_cannot_be_followed_again(market, visit):
    operator = visit("operator")
    number = operator.post(WRITE, STORM).json()["number"]
    assert "Cancelled: Storm warning" in operator.get(f"/operations/notices/?cancel={number}").text
    assert operator.post(WRITE, STORM | {"refers_to": number, "cancels": True}).status_code == 201
    assert "Cancelled at 2025-01-02 10:00" in visit().get(f"/notices/{number}/").text
    assert "was cancelled by" in operator.post(WRITE, STORM | {"refers_to": number}).text


def test_a_bad_notice_is_refused_at_its_field(market, visit):
    cases = [
        ({"region": "WEST"}, "region"),
        ({"kind": "gossip"}, "kind"),
        ({"link": "javascript:alert(1)"}, "link"),
        ({"link": "//elsewhere.example/"}, "link"),
        ({"refers_to": 999}, "refers_to"),
        ({"cancels": True}, "refers_to"),
        ({"body": "x" * 20_001}, "body"),
        ({"title": "a\0b"}, "title"),
    ]
    for change, source in cases:
        assert [error["source"] for error in visit("operator").post(WRITE, STORM | change).json()["errors"]] == [source]
        assert not Notice.objects.exists()


def test_search_needs_every_word_in_the_title_or_the_body(market, visit):
    visit("operator").post(WRITE, STORM)
    counts = [visit().get("/api/v1/notices/", {"q": q}).json()["count"] for q in ("STORM lightning", "storm hail", "%")]
    assert counts == [1, 0, 0]


def test_the_feed_keeps_text_as_text_and_survives_control_characters(market, visit):
    notices.issue("general", "A & B\x0b<i>", "<script>x</script>\x01\uffff", at=NOW, by=None)
    notices.issue("prices", "Other", "Other", at=NOW, by=None)
    (entry,) = ElementTree.fromstring(visit().get("/notices/feed/?kind=general").content).iter(f"{ATOM}entry")
    assert entry.findtext(f"{ATOM}title") == "A & B <i>"
    assert entry.findtext(f"{ATOM}summary") == "<p>&lt;script&gt;x&lt;/script&gt;  </p>"
    assert visit().get("/notices/feed/?kind=gossip").status_code == 422


def test_a_notice_is_broadcast_in_the_shape_of_the_api(market, visit, monkeypatch):
    sent = []
    monkeypatch.setattr("apps.core.broadcast.publish", lambda *message: sent.append(message))
    number = notices.issue("general", "Title", "Body", at=NOW, by=None).number
    assert sent == [("notices", visit().get(f"/api/v1/notices/{number}/").json())]
