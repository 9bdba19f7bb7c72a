import re

import pytest
from django.core.mail.backends.locmem import EmailBackend

from apps.bulletin.inbox import jobs
from apps.core import alerts, notices
from apps.core.models import User
from apps.registration.models import Membership
from tests.inbox.conftest import subjects
from tests.markets import NOW, energy_bid, submit

ADDRESS = "/api/v1/inbox/email/"


@pytest.fixture
def link(watch, visit, wall, mailoutbox):
    """alpha-viewer has asked for email, and has been sent this link."""
    watch("alpha-viewer", "notice", by_email=True)
    visit("alpha-viewer").post("/inbox/email/", {"email": "desk@alpha.example"}, format="multipart")
    jobs.run_due(NOW)
    return re.search(r"http://testserver(/\S+)", mailoutbox.pop().body)[1]


@pytest.fixture
def confirmed(link, visit):
    visit("alpha-viewer").post(link)


def announce(title="News"):
    notices.issue("general", title, "Body", at=NOW, by=None)
    jobs.run_due(NOW)


def fail(*_):
    raise ConnectionRefusedError("no server")


def test_nothing_is_emailed_until_the_user_confirms(link, visit, mailoutbox, settings):
    settings.SITE_URL = "https://market.example"
    assert "desk@alpha.example" in visit("alpha-viewer").get(link).text
    assert "another user" in visit("beta").post(link, follow=True).text
    assert "not a link that we sent" in visit("alpha-viewer").post(link[:-3] + "/", follow=True).text
    announce("Before")
    assert visit("alpha-viewer").post(ADDRESS + "confirm/", {"token": link.split("/")[-2]}).json()["confirmed"]
    announce("After\nBcc: x@y.example")
    (email,) = mailoutbox
    assert (email.recipients(), email.subject.split(": ", 1)[1]) == (["desk@alpha.example"], "After Bcc: x@y.example")
    assert "https://market.example/notices/" in email.body


def test_a_link_expires_and_a_new_address_voids_it(link, visit, wall):
    client = visit("alpha-viewer")
    wall.wait(24 * 3600 + 1)
    assert "24 hours old" in client.post(link, follow=True).text
    client.put(ADDRESS, {"email": "other@alpha.example"})
    assert "replaced it" in client.post(link, follow=True).text
    assert client.get(ADDRESS).json() == {"email": "other@alpha.example", "confirmed": False}


def test_confirmations_to_one_address_are_limited_across_users(link, visit):
    asked = [visit(name).put(ADDRESS, {"email": "DESK@alpha.example"}) for name in ("alpha", "beta", "outsider")]
    assert [response.status_code for response in asked] == [200, 200, 429]


def test_past_the_hourly_limit_the_inbox_alone_has_them(confirmed, mailoutbox, wall, monkeypatch):
    monkeypatch.setattr("apps.bulletin.inbox.mail.EMAILS_PER_HOUR", 2)
    for _ in range(3):
        announce()
    assert (len(subjects("alpha-viewer")), len(mailoutbox)) == (3, 2)
    assert "the limit" in mailoutbox[1].body
    wall.wait(3601)
    announce()
    assert len(mailoutbox) == 3


def test_a_failing_server_loses_nothing_and_repeats_nothing(confirmed, mailoutbox, wall, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(EmailBackend, "send_messages", fail)
        announce("One")
        announce("Two")
    assert (len(subjects("alpha-viewer")), mailoutbox) == (2, [])
    assert alerts.open_alerts().get().count == 1
    for _ in range(3):
        wall.wait(3600)
        jobs.run_due(NOW)
    assert sorted(email.subject[-3:] for email in mailoutbox) == ["One", "Two"]
    assert not alerts.open_alerts().exists()


def test_waiting_email_is_dropped_when_its_user_leaves(confirmed, watch, mailoutbox):
    watch("alpha-viewer", "rebid", by_email=True)
    submit(energy_bid("COAL", {40: 400}, reason="Mill trip"), by=User.objects.get(username="alpha"))
    jobs.check_alerts(NOW)
    Membership.objects.filter(user__username="alpha-viewer").delete()
    assert (len(subjects("alpha-viewer")), mailoutbox) == (1, [])
