"""The database, broker, cache and channel layer: in this process, or at `DATABASE_URL` and `REDIS_URL`."""

import os
from typing import Any

import dj_database_url

from nemweb.settings.folders import DATA_DIR

DATABASE_URL = os.environ.get("DATABASE_URL", "")
REDIS_URL = os.environ.get("REDIS_URL", "")


def _postgresql(url: str) -> dict[str, Any]:
    database = dict(dj_database_url.parse(url, conn_health_checks=True))
    pool = {"min_size": 1, "max_size": int(os.environ.get("NEMWEB_DATABASE_CONNECTIONS") or 12), "timeout": 20}
    return database | {"OPTIONS": {"connect_timeout": 5, "pool": pool} | dict(database.get("OPTIONS") or {})}


def _sqlite() -> dict[str, Any]:
    options = {
        # A deferred transaction that reads and then writes fails at once if another wrote meanwhile.
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
    return {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "market.sqlite3", "OPTIONS": options}


DATABASES = {"default": _postgresql(DATABASE_URL) if DATABASE_URL else _sqlite()}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

CHANNEL_LAYERS: dict[str, Any]
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if REDIS_URL:
    CACHES = {"default": {"BACKEND": "django.core.cache.backends.redis.RedisCache", "LOCATION": REDIS_URL}}
    CHANNEL_LAYERS = {
        "default": {"BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer", "CONFIG": {"hosts": [REDIS_URL]}}
    }
    CELERY_BROKER_URL = REDIS_URL
    CELERY_BROKER_TRANSPORT_OPTIONS = {}
else:
    CHANNEL_LAYERS = {"default": {"BACKEND": "nemweb.runtime.channel_layer.EmbeddedChannelLayer"}}
    CELERY_BROKER_URL = "memory://localhost/"
    CELERY_BROKER_TRANSPORT_OPTIONS = {"polling_interval": 0.02}  # the default adds up to a second to each task
