"""The one place that reads the system's time. Everything else asks `clock`, or is told the time."""

from datetime import UTC, datetime


def now() -> datetime:
    return datetime.now(UTC)
