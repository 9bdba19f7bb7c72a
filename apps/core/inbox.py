"""Puts messages in users' inboxes. Any app may; the pages are in `apps.bulletin.inbox`."""

from collections.abc import Iterable
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils.text import Truncator

from apps.core import broadcast
from apps.core.models import Message, User
from apps.core.records import as_key

TOPIC = "inbox"
LONGEST_SUBJECT = LONGEST_KEY = 200


@transaction.atomic
def send(users: Iterable[User], subject: str, body: str, link: str, key: str, at: datetime) -> list[Message]:
    """Gives the messages that are new. A user who already has one with this key gets no other."""
    subject = Truncator(" ".join(subject.split())).chars(LONGEST_SUBJECT)
    key = as_key(key, LONGEST_KEY)
    content = {"subject": subject, "body": body, "link": link, "sent_at": at}
    outcomes = [Message.objects.get_or_create(user=user, key=key, defaults=content) for user in users]
    sent = [message for message, is_new in outcomes if is_new]
    if sent:
        broadcast.publish(TOPIC, [message.user_id for message in sent])
    return sent


def messages_of(user: User) -> QuerySet[Message]:
    """Newest first."""
    return Message.objects.filter(user=user).order_by("-id")


def unread_count(user: User) -> int:
    return messages_of(user).filter(read_at=None).count()


@transaction.atomic
def mark(user: User, message_id: int, *, read: bool, at: datetime) -> None:
    if messages_of(user).filter(pk=message_id, read_at__isnull=read).update(read_at=at if read else None):
        broadcast.publish(TOPIC, [user.pk])


@transaction.atomic
def mark_all_read(user: User, *, up_to: int | None = None, at: datetime) -> None:
    """`up_to` is the newest message that the user has seen, so that one arriving meanwhile stays unread."""
    unread = messages_of(user).filter(read_at=None)
    if up_to is not None:
        unread = unread.filter(pk__lte=up_to)
    if unread.update(read_at=at):
        broadcast.publish(TOPIC, [user.pk])
