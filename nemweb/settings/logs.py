"""Logging, and who may read the metrics."""

import logging
import os

from nemweb.settings.backends import REDIS_URL


def _chosen(variable: str, default: str, *choices: str) -> str:
    choice = os.environ.get(variable, "").strip().lower() or default
    if choice not in choices:
        raise SystemExit(f"{variable} is {choice!r}. Choose from: {', '.join(choices)}.")
    return choice


_format = _chosen("NEMWEB_LOG_FORMAT", "json" if REDIS_URL else "plain", "json", "plain")
_level = _chosen("NEMWEB_LOG_LEVEL", "info" if REDIS_URL else "warning", "debug", "info", "warning", "error").upper()
_formats = "apps.operations.health.log_formats"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": f"{_formats}.Plain"}, "json": {"()": f"{_formats}.Json"}},
    "filters": {"paths": {"()": f"{_formats}.WithoutPaths"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": _format, "filters": ["paths"]}},
    # Below a warning, libraries would tell of every task and query.
    "root": {"handlers": ["stderr"], "level": logging.ERROR if _level == "ERROR" else logging.WARNING},
    "loggers": {
        "django.request": {"level": "ERROR"},
        "apps": {"level": _level},
        "nemweb": {"level": _level},
        "apps.core.trail": {"level": "INFO"},  # its heads are evidence, at any level
    },
}

METRICS_TOKEN = os.environ.get("NEMWEB_METRICS_TOKEN", "").strip()
