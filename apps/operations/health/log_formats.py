"""The two forms of a log line. Logging is set up before the apps are, so this imports no model."""

import logging
import re
from datetime import UTC, datetime
from typing import Any

from pythonjsonlogger.core import RESERVED_ATTRS
from pythonjsonlogger.json import JsonFormatter

PASSWORD_IN_A_URL = re.compile(r"(://[^\s:/@\"]*:)[^\s@/\"]+@")
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")
NOT_FIELDS = [*RESERVED_ATTRS, "request", "data", "color_message"]  # Django, Celery and uvicorn attach these


def route_of(request: Any) -> str:
    """The pattern that a request matched. Its path and query may hold a secret, as a link to reset a password does."""
    match = getattr(request, "resolver_match", None)
    return f"/{match.route}" if match else "(no route)"


class WithoutPaths(logging.Filter):
    """Puts the route in place of the path, in Django's own lines about a request."""

    def filter(self, record: logging.LogRecord) -> bool:
        request = getattr(record, "request", None)
        if (path := getattr(request, "path", None)) and isinstance(record.args, tuple):
            spellings = (path, path.encode("unicode_escape").decode())
            record.args = tuple(route_of(request) if part in spellings else part for part in record.args)
        return True


class Json(JsonFormatter):
    def __init__(self) -> None:
        names = {"levelname": "level", "name": "logger"}
        super().__init__(["levelname", "name", "message", "process"], rename_fields=names, reserved_attrs=NOT_FIELDS)

    def add_fields(self, log_data: dict[str, Any], record: logging.LogRecord, message_dict: dict[str, Any]) -> None:
        log_data["time"] = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        super().add_fields(log_data, record, message_dict)

    def format(self, record: logging.LogRecord) -> str:
        return _without_passwords(super().format(record))


class Plain(logging.Formatter):
    """Only a record starts at the margin: a message is one line, and a traceback is indented."""

    def __init__(self) -> None:
        super().__init__("{asctime} {levelname} {name}: {message}", style="{")

    def formatMessage(self, record: logging.LogRecord) -> str:  # noqa: N802
        fields = [f"{name}={value}" for name, value in vars(record).items() if name not in NOT_FIELDS]
        return _escaped(" ".join([super().formatMessage(record), *fields]))

    def format(self, record: logging.LogRecord) -> str:
        return _without_passwords("\n    ".join(map(_escaped, super().format(record).split("\n"))))


def _escaped(text: str) -> str:
    return UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def _without_passwords(text: str) -> str:
    return PASSWORD_IN_A_URL.sub(r"\1***@", text)
