"""Sends a message to every websocket that listens to a topic."""

from typing import Any
from urllib.parse import urlsplit

import msgspec
from asgiref.sync import async_to_sync
from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from channels.layers import get_channel_layer
from django.conf import settings
from django.db import transaction
from django.http import QueryDict, parse_cookie
from rest_framework.exceptions import AuthenticationFailed

from apps.core import accounts
from apps.core.access import Policy, nobody
from apps.core.api.authentication import token_in
from apps.core.errors import Problem, Refused
from apps.core.models import User

BAD_REQUEST = 4400
OVERLAP = 50


def publish(topic: str, message: object) -> None:
    """Sends once the transaction commits. A failure to send is logged and undoes nothing."""
    event = {"type": "deliver", "text": msgspec.json.encode(message).decode()}
    layer = get_channel_layer()
    if layer is not None:
        transaction.on_commit(lambda: async_to_sync(layer.group_send)(topic, event), robust=True)


class TopicConsumer(AsyncWebsocketConsumer):
    """A one-way socket: the latest message on connecting, then each one published. With no topic it is closed.

    A client that connects with `?since=` gets what it missed instead, oldest first.
    """

    topic = ""
    sent_on_connecting: frozenset[str] = frozenset()

    def admits(self) -> bool:
        return bool(self.topic)

    def latest(self) -> object | None:
        return None

    def opening(self) -> list[Any]:
        latest = self.latest()
        return [] if latest is None else [latest]

    def missed(self, since: str) -> list[Any]:
        """Raises `Refused` if `since` cannot be read, or is too long ago."""
        return self.opening()

    async def connect(self) -> None:
        if not await database_sync_to_async(self.admits)():
            await self.close()
            return
        self.groups = [self.topic]  # Channels leaves these on disconnecting
        await self.channel_layer.group_add(self.topic, self.channel_name)
        await self.accept()
        try:
            texts = await database_sync_to_async(self._first_texts)()
        except Refused as refusal:
            await self.send_message({"errors": [Problem("since", str(refusal))]})
            await self.close(BAD_REQUEST)
            return
        self.sent_on_connecting = frozenset(texts[-OVERLAP:]) if self._since() else frozenset()
        for text in texts:
            await self.send(text)

    async def deliver(self, event: dict[str, str]) -> None:
        if event["text"] not in self.sent_on_connecting:  # one published while catching up is not sent twice
            await self.send(event["text"])

    def _since(self) -> str:
        return QueryDict(self.scope.get("query_string")).get("since", "")

    def _first_texts(self) -> list[str]:
        messages = self.missed(self._since()) if self._since() else self.opening()
        return [msgspec.json.encode(message).decode() for message in messages]

    async def send_message(self, message: object | None) -> None:
        if message is not None:
            await self.send(msgspec.json.encode(message).decode())


class PrivateConsumer(TopicConsumer):
    """What is published only says that there is news. Each listener then reads what its own user may see.

    The user is known by a token or, from our own pages, by the session, and is checked again for every message.
    """

    policy: Policy = staticmethod(nobody)

    def message_for(self, user: User, news: Any) -> object | None:
        """`news` is None on connecting."""
        raise NotImplementedError

    def admits(self) -> bool:
        return self._user() is not None

    def latest(self) -> object | None:
        user = self._user()
        return self.message_for(user, None) if user else None

    async def deliver(self, event: dict[str, str]) -> None:
        user = await database_sync_to_async(self._user)()
        if user is None:
            await self.close()
            return
        news = msgspec.json.decode(event["text"])
        await self.send_message(await database_sync_to_async(self.message_for)(user, news))

    def _user(self) -> User | None:
        headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in self.scope["headers"]}
        if "authorization" in headers:
            user = _token_user(headers["authorization"])
        elif urlsplit(headers.get("origin", "")).netloc == headers.get("host"):
            user = accounts.user_with_session(parse_cookie(headers.get("cookie", "")).get(settings.SESSION_COOKIE_NAME))
        else:
            user = None
        return user if user and type(self).policy(user) else None


def _token_user(header: str) -> User | None:
    try:
        return accounts.user_with_token(token_in(header))
    except AuthenticationFailed:
        return None
