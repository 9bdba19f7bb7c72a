from typing import Any

from apps.bulletin.inbox.api import MessageSerializer
from apps.core import inbox
from apps.core.access import signed_in
from apps.core.broadcast import PrivateConsumer
from apps.core.models import User


class InboxConsumer(PrivateConsumer):
    """The user's unread count and newest message, on connecting and whenever their inbox changes."""

    topic = inbox.TOPIC
    policy = staticmethod(signed_in)

    def concerns(self, news: Any) -> bool:
        return self.user_id in news

    def message_for(self, user: User, news: Any) -> object | None:
        newest = inbox.messages_of(user).first()
        return {"unread": inbox.unread_count(user), "newest": dict(MessageSerializer(newest).data) if newest else None}
