"""Sends a message to every websocket that listens to a topic."""

import msgspec
from asgiref.sync import async_to_sync
from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from channels.layers import get_channel_layer
from django.db import transaction


def publish(topic: str, message: object) -> None:
    """Sends once the transaction commits. A failure to send is logged and undoes nothing."""
    event = {"type": "deliver", "text": msgspec.json.encode(message).decode()}
    layer = get_channel_layer()
    if layer is not None:
        transaction.on_commit(lambda: async_to_sync(layer.group_send)(topic, event), robust=True)


class TopicConsumer(AsyncWebsocketConsumer):
    """A one-way socket: the latest message on connecting, then each one published. Closed by default."""

    def topics(self) -> list[str]:
        """What this visitor may listen to."""
        return []

    def latest(self) -> object | None:
        return None

    async def connect(self) -> None:
        self.groups = await database_sync_to_async(self.topics)()
        if not self.groups:
            await self.close()
            return
        for topic in self.groups:
            await self.channel_layer.group_add(topic, self.channel_name)
        await self.accept()
        message = await database_sync_to_async(self.latest)()
        if message is not None:
            await self.send(msgspec.json.encode(message).decode())

    async def deliver(self, event: dict[str, str]) -> None:
        await self.send(event["text"])
