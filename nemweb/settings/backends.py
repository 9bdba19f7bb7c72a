"""The database, broker and cache: in this process, or at `DATABASE_URL` and `REDIS_URL`."""

import os
from operator import methodcaller
from typing import Any

import dj_database_url

from nemweb.settings.folders import DATA_DIR

DATABASE_URL = os.environ.get("DATABASE_URL", "")
REDIS_URL = os.environ.get("REDIS_URL", "")


def _postgresql(url: str) -> dict[str, Any]:
    database: dict[str, Any] = dict(dj_database_url.parse(url))
    most = int(os.environ.get("NEMWEB_DATABASE_CONNECTIONS") or 12)
    # Left to itself, a pool waits ever longer between its tries to reconnect. So it gives up soon, and starts afresh.
    reconnecting = {"reconnect_timeout": 3, "reconnect_failed": methodcaller("check")}
    pool = {"min_size": 1, "max_size": most, "timeout": 20} | reconnecting
    silence = {"connect_timeout": 5, "keepalives_idle": 10, "keepalives_interval": 5, "tcp_user_timeout": 30_000}
    options = silence | {"pool": pool} | dict(database.get("OPTIONS") or {})
    return database | {"ENGINE": "nemweb.runtime.postgresql", "OPTIONS": options}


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

CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if REDIS_URL:
    CACHES = {"default": {"BACKEND": "nemweb.runtime.cache.RedisOrMemoryCache", "LOCATION": REDIS_URL}}
    CELERY_BROKER_URL = REDIS_URL
    CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2, "socket_timeout": 10}
else:
    CELERY_BROKER_URL = "memory://localhost/"
    CELERY_BROKER_TRANSPORT_OPTIONS = {"polling_interval": 0.02}  # the default adds up to a second to each task
