import pytest

from apps.bulletin.inbox.consumers import InboxConsumer
from apps.core import inbox
from apps.core.models import Message, User
from apps.registration.messages import tell_participant
from tests.markets import NOW

MESSAGES = "/api/v1/inbox/messages/"


@pytest.fixture
def told(market):
    return tell_participant("ALPHA", "Margin <b>call</b>\r\nBcc: x", "Pay today.", "/desk/", "call:1", NOW)[0]


def test_a_participants_users_are_told_once(told):
    assert tell_participant("ALPHA", "Again", "", "", "call:1", NOW) == []
    assert sorted(Message.objects.values_list("user__username", flat=True)) == ["alpha", "alpha-viewer"]
    assert told.subject == "Margin <b>call</b> Bcc: x"


def test_only_its_owner_reads_or_marks_a_message(told, visit):
    owner, rival = visit("alpha"), visit("beta")
    assert "Margin &lt;b&gt;call" in owner.get("/inbox/").text
    assert "Margin" not in rival.get("/inbox/").text + rival.get(MESSAGES).text
    assert rival.patch(f"{MESSAGES}{told.pk}/", {"read": True}).status_code == 404
    assert inbox.unread_count(told.user) == 1
    assert owner.post(f"/inbox/messages/{told.pk}/", {"action": "open"}, format="multipart").url == "/desk/"
    assert owner.get(MESSAGES + "?unread=true").json()["count"] == 0
    assert owner.patch(f"{MESSAGES}{told.pk}/", {"read": False}).json()["read_at"] is None


def test_marking_all_read_spares_what_arrived_meanwhile(told, visit):
    inbox.send([told.user], "Later", "", "", "later", NOW)
    visit("alpha").post(MESSAGES + "read/", {"up_to": told.pk})
    assert [each["subject"] for each in visit("alpha").get(MESSAGES + "?unread=true").json()["results"]] == ["Later"]


def test_the_socket_speaks_only_of_the_listeners_own_inbox(told):
    own, rivals = InboxConsumer.__new__(InboxConsumer), InboxConsumer.__new__(InboxConsumer)
    rival = User.objects.get(username="beta")
    own.user_id, rivals.user_id = told.user_id, rival.pk
    news = own.message_for(told.user, [told.user_id])
    assert (news["unread"], news["newest"]["body"]) == (1, "Pay today.")
    assert (own.concerns([told.user_id]), rivals.concerns([told.user_id])) == (True, False)
    assert rivals.message_for(rival, None) == {"unread": 0, "newest": None}
