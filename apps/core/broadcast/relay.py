"""Carries messages between processes through Redis. It may lose some, which feeds make good from the database."""

import asyncio
import logging
from collections.abc import Callable
from functools import cache

import redis
import redis.asyncio
from redis.asyncio.retry import Retry as AsyncRetry
from redis.backoff import NoBackoff
from redis.connection import parse_url
from redis.retry import Retry

logger = logging.getLogger(__name__)

SEND_TIMEOUT_SECONDS = 0.5
QUIET_SECONDS = 5.0
RETRY_SECONDS = 0.25


def send(url: str, topic: str, text: str) -> None:
    try:
        _sender(url).publish(_prefix(url) + topic, text)
    except (redis.RedisError, OSError) as error:
        logger.warning("A message on %s was not relayed: %s", topic, error)


async def receive(url: str, hear: Callable[[str, str], None], subscribed: Callable[[], None]) -> None:
    """Runs for ever, on one subscription. It calls `subscribed` whenever that starts afresh."""
    while True:
        try:
            await _receive_until_lost(url, hear, subscribed)
        except (redis.RedisError, OSError):
            await asyncio.sleep(RETRY_SECONDS)


async def _receive_until_lost(url: str, hear: Callable[[str, str], None], subscribed: Callable[[], None]) -> None:
    client = redis.asyncio.Redis.from_url(
        url, decode_responses=True, socket_connect_timeout=QUIET_SECONDS, retry=AsyncRetry(NoBackoff(), 0)
    )
    prefix, is_pinged = _prefix(url), False
    async with client, client.pubsub() as subscription:
        await subscription.psubscribe(f"{prefix}*")
        while (event := await subscription.get_message(timeout=QUIET_SECONDS)) or not is_pinged:
            is_pinged = event is None
            if event is None:
                await subscription.ping()
            elif event["type"] == "psubscribe":
                subscribed()
            elif event["type"] == "pmessage":
                hear(event["channel"].removeprefix(prefix), event["data"])


@cache
def _sender(url: str) -> redis.Redis:
    timeouts = {"socket_timeout": SEND_TIMEOUT_SECONDS, "socket_connect_timeout": SEND_TIMEOUT_SECONDS}
    return redis.Redis.from_url(url, retry=Retry(NoBackoff(), 0), **timeouts)


def _prefix(url: str) -> str:
    """Redis shares its channels among its databases, and each of those may be another market's."""
    return f"nemweb:{parse_url(url).get('db', 0)}:"
