"""Websocket routes."""

from typing import Any

from channels.routing import URLRouter
from django.urls import path, re_path

from apps.bulletin.consumers import ClockConsumer, PricesConsumer
from apps.core.broadcast import TopicConsumer
from apps.dispatch.consumers import InstructionsConsumer

routes: list[Any] = [
    path("ws/prices/", PricesConsumer.as_asgi()),  # type: ignore[arg-type]
    path("ws/clock/", ClockConsumer.as_asgi()),  # type: ignore[arg-type]
    path("ws/instructions/", InstructionsConsumer.as_asgi()),  # type: ignore[arg-type]
    re_path("", TopicConsumer.as_asgi()),  # type: ignore[arg-type]
]
sockets = URLRouter(routes)
