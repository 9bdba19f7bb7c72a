"""Websocket routes."""

from typing import Any

from channels.routing import URLRouter
from django.urls import path, re_path

from apps.bulletin import consumers as public
from apps.bulletin.inbox.consumers import InboxConsumer
from apps.core.broadcast import TopicConsumer
from apps.dispatch.consumers import InstructionsConsumer
from apps.wem.board import consumers as wem

CONSUMERS: dict[str, Any] = {
    "ws/prices/": public.PricesConsumer,
    "ws/price-revisions/": public.RevisionsConsumer,
    "ws/forecasts/": public.ForecastsConsumer,
    "ws/notices/": public.NoticesConsumer,
    "ws/clock/": public.ClockConsumer,
    "ws/inbox/": InboxConsumer,
    "ws/instructions/": InstructionsConsumer,
    "ws/wem/prices/": wem.PricesConsumer,
    "ws/wem/events/": wem.EventsConsumer,
}
routes: list[Any] = [path(route, consumer.as_asgi()) for route, consumer in CONSUMERS.items()]
routes.append(re_path("", TopicConsumer.as_asgi()))  # type: ignore[arg-type]
sockets = URLRouter(routes)
