"""One-way websockets, as ASGI applications. One that states no `policy` is closed to everyone."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from typing import Any

import msgspec
from channels.db import database_sync_to_async
from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import TooManyFieldsSent
from django.db import Error

from apps.core.access import Policy, nobody
from apps.core.broadcast.callers import Caller
from apps.core.broadcast.feeds import RESTART, TRY_LATER, UNKNOWN_NEWS, Feed, Listener
from apps.core.broadcast.hub import Hub
from apps.core.broadcast.topics import Topic
from apps.core.errors import Problem, Refused
from apps.core.models import User

logger = logging.getLogger(__name__)

Event = Mapping[str, Any]
Receive = Callable[[], Awaitable[Event]]
Send = Callable[[Event], Awaitable[None]]
NO_LONGER_ADMITTED, BROKEN, BAD_REQUEST = 1008, 1011, 4400
CLOSING_SECONDS = 5


class TopicConsumer(Topic):
    """The latest message on connecting, or with `?since=` those that were missed; then each one published."""

    policy: Policy = staticmethod(nobody)

    def __init__(self, caller: Caller, send: Send) -> None:
        self.caller, self.send = caller, send
        self.hub, self.listener = Hub.here(), Listener()

    @classmethod
    def as_asgi(cls) -> Callable[[Event, Receive, Send], Awaitable[None]]:
        async def application(scope: Event, receive: Receive, send: Send) -> None:
            consumer = cls(Caller(scope), send)
            await receive()
            await consumer.serve(receive)

        return application

    async def serve(self, receive: Receive) -> None:
        with (
            self.hub.place("process", settings.MOST_SOCKETS) as has_room,
            self.hub.place(f"address {self.caller.address}", settings.MOST_SOCKETS_PER_ADDRESS) as has_share,
        ):
            if has_room and has_share:
                await self.admit(receive)
            else:
                await self.turn_away_for_now()

    async def admit(self, receive: Receive) -> None:
        is_welcome = not self.caller.is_on_another_site() or self.caller.is_on_an_invited_site()
        if is_welcome and type(self).policy(AnonymousUser()):
            await self.converse(receive)
        else:
            await self.send({"type": "websocket.close"})

    async def turn_away_for_now(self) -> None:
        await self.send({"type": "websocket.accept"})
        await self.send({"type": "websocket.close", "code": TRY_LATER})

    async def converse(self, receive: Receive) -> None:
        with self.hub.listening(self, self.listener) as feed:
            await self.send({"type": "websocket.accept"})
            tasks = [asyncio.create_task(self._watch(receive)), asyncio.create_task(self._speak(feed))]
            try:
                code = await self.listener.closing
            finally:
                for task in tasks:
                    task.cancel()
        if code is not None:
            with suppress(OSError, RuntimeError):  # the client has stalled, or has gone already
                await asyncio.wait_for(self.send({"type": "websocket.close", "code": code}), CLOSING_SECONDS)

    async def begin(self, feed: Feed) -> int:
        """Sends the first messages, and gives the position that they reach."""
        items, position = await feed.opening(self.caller.since())
        for item in items:
            await self.send_text(item.text)
        return position

    async def deliver(self, text: str) -> None:
        if text != UNKNOWN_NEWS.text:
            await self.send_text(text)

    async def send_text(self, text: str) -> None:
        try:
            await self.send({"type": "websocket.send", "text": text})
        except RuntimeError as error:  # the server has closed the socket, after a ping that went unanswered
            raise ConnectionError from error

    async def _watch(self, receive: Receive) -> None:
        while (await receive())["type"] != "websocket.disconnect":
            pass
        self.listener.close(None)

    async def _speak(self, feed: Feed) -> None:
        try:
            await self._send_all(feed)
        except OSError:
            self.listener.close(None)
        except Error:
            self.listener.close(RESTART)
        except Exception:
            logger.exception("A websocket of %s failed", self.topic)
            self.listener.close(BROKEN)

    async def _send_all(self, feed: Feed) -> None:
        try:
            reached = await self.begin(feed)
        except (Refused, TooManyFieldsSent) as refusal:
            await self.send_text(msgspec.json.encode({"errors": [Problem("since", str(refusal))]}).decode())
            self.listener.close(BAD_REQUEST)
            return
        while True:
            item = await self.listener.waiting.get()
            if item.position is None or item.position > reached:
                await self.deliver(item.text)


class PrivateConsumer(TopicConsumer):
    """What is published only says that there is news. Each listener then reads what its own user may see.

    The user is checked again before every message.
    """

    user_id: int

    def concerns(self, news: Any) -> bool:
        """Spares the database news that is plainly for other users."""
        return True

    def message_for(self, user: User, news: Any) -> object | None:
        """`news` is None when only the present state is wanted."""
        raise NotImplementedError

    async def admit(self, receive: Receive) -> None:
        try:
            user = None if self.caller.is_on_another_site() else await self._in_turn(self._user)
        except Error:
            await self.turn_away_for_now()
            return
        if user is None:
            await self.send({"type": "websocket.close"})
            return
        self.user_id = user.pk
        with self.hub.place(f"user {user.pk}", settings.MOST_SOCKETS_PER_USER) as has_share:
            await (self.converse(receive) if has_share else self.turn_away_for_now())

    async def begin(self, feed: Feed) -> int:
        items, position = await feed.opening("")
        await self.deliver((items[-1] if items else UNKNOWN_NEWS).text)
        return position

    async def deliver(self, text: str) -> None:
        news = msgspec.json.decode(text)
        if news is not None and not self.concerns(news):
            return
        is_admitted, message = await self._in_turn(lambda: self._read(news))
        if not is_admitted:
            self.listener.close(NO_LONGER_ADMITTED)
        elif message is not None:
            await self.send_text(msgspec.json.encode(message).decode())

    async def _in_turn(self, read: Callable[[], Any]) -> Any:
        async with self.hub.private_turn:
            return await database_sync_to_async(read)()

    def _read(self, news: Any) -> tuple[bool, object | None]:
        user = self._user()
        return (True, self.message_for(user, news)) if user else (False, None)

    def _user(self) -> User | None:
        user = self.caller.user()
        return user if user and type(self).policy(user) else None
