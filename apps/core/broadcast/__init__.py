"""Sends a message to every websocket that listens to a topic.

`publish` tells each web process (`relay`). There one `Feed` for the topic hands the same text to every listener.
"""

import msgspec
from django.db import transaction

from apps.core.broadcast import hub
from apps.core.broadcast.consumers import PrivateConsumer, TopicConsumer
from apps.core.broadcast.topics import by_interval, by_number

__all__ = ["PrivateConsumer", "TopicConsumer", "by_interval", "by_number", "publish"]


def publish(topic: str, message: object) -> None:
    """Sends once the transaction commits. A failure to send is logged and undoes nothing."""
    text = msgspec.json.encode(message).decode()
    transaction.on_commit(lambda: hub.announce(topic, text), robust=True)
