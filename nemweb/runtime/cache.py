"""The cache of a distributed market."""

import logging
from collections.abc import Callable
from functools import cache
from time import monotonic
from typing import Any

import redis
from django.core.cache.backends.base import BaseCache
from django.core.cache.backends.locmem import LocMemCache
from django.core.cache.backends.redis import RedisCache

logger = logging.getLogger(__name__)

REST_SECONDS = 2
PATIENCE = {"socket_connect_timeout": 1, "socket_timeout": 2}


class Stores:
    """Redis, or this process's memory while Redis is away. So limits of rate still hold, though for each process."""

    def __init__(self, url: str) -> None:
        self.shared = RedisCache(url, {"OPTIONS": PATIENCE})
        self.own = LocMemCache(url, {"OPTIONS": {"MAX_ENTRIES": 10_000}})
        self.away_until = 0.0

    def call(self, method: str, *arguments: Any, **options: Any) -> Any:
        if monotonic() >= self.away_until:
            try:
                answer = getattr(self.shared, method)(*arguments, **options)
            except redis.RedisError as error:
                self._rest(error)
            else:
                self.away_until = 0.0
                return answer
        return getattr(self.own, method)(*arguments, **options)

    def _rest(self, error: Exception) -> None:
        if not self.away_until:
            logger.warning("Redis is not answering, so this process keeps its own cache: %s", error)
        self.away_until = monotonic() + REST_SECONDS


_stores_at = cache(Stores)  # Django makes a backend for every request; they share these connections


def _passed_on(method: str) -> Callable[..., Any]:
    return lambda self, *arguments, **options: self.stores.call(method, *arguments, **options)


class RedisOrMemoryCache(BaseCache):
    def __init__(self, url: str, params: dict[str, Any]) -> None:
        super().__init__(params)
        self.stores = _stores_at(url)

    add = _passed_on("add")
    get = _passed_on("get")
    set = _passed_on("set")
    touch = _passed_on("touch")
    incr = _passed_on("incr")
    delete = _passed_on("delete")
    clear = _passed_on("clear")
