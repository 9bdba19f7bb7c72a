"""How much of the disk the market takes, and the backstop that keeps a sandbox from filling it."""

import os
import shutil
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.template.defaultfilters import filesizeformat
from django.urls import reverse

from apps.bulletin import services as bulletin
from apps.core import alerts, clock
from apps.core.frozen import Frozen
from apps.operations.upkeep import folder

ALERT = "storage"
PAGES_IN_USE = """
    SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size
"""


class Usage(Frozen, frozen=True):
    """`free_bytes` is of the data folder's disk. Only a sandbox has a limit."""

    database_bytes: int
    files_bytes: int
    free_bytes: int
    limit_bytes: int | None

    @property
    def total_bytes(self) -> int:
        return self.database_bytes + self.files_bytes

    @property
    def shortage(self) -> str:
        if self.limit_bytes is not None and self.total_bytes > self.limit_bytes:
            taken, limit = filesizeformat(self.total_bytes), filesizeformat(self.limit_bytes)
            return f"The sandbox takes {taken}, and its limit is {limit}. Raise NEMWEB_SANDBOX_MB, or start a new one."
        if self.free_bytes < settings.LEAST_FREE_BYTES:
            return f"Only {filesizeformat(self.free_bytes)} is free on the data folder's disk. Make room."
        return ""


def usage() -> Usage:
    return Usage(
        database_bytes=database_bytes(),
        files_bytes=sum(_bytes_in(settings.DATA_DIR / name) for name in folder.FOLDERS),
        free_bytes=shutil.disk_usage(settings.DATA_DIR).free,
        limit_bytes=settings.SANDBOX_LIMIT_BYTES if clock.state().sandbox else None,
    )


def database_bytes() -> int:
    """SQLite's file does not shrink, but uses its free pages again, so those are not counted."""
    with connection.cursor() as cursor:
        cursor.execute(PAGES_IN_USE if connection.vendor == "sqlite" else "SELECT pg_database_size(current_database())")
        return int(cursor.fetchone()[0])


def guard(at: datetime) -> None:
    """When space is short, pauses a sandbox. A live market must go on, so its operator is only told."""
    shortage, state = usage().shortage, clock.state()
    is_told = alerts.open_alerts().filter(key=ALERT).exists()
    if shortage and state.sandbox and (not state.paused or state.skip_to):
        clock.pause(by=None)
        alerts.raise_alert(ALERT, f"The clock was paused. {shortage}", at=at, link=reverse("system-health"))
        bulletin.publish_clock()
    elif shortage and not is_told:
        alerts.raise_alert(ALERT, shortage, at=at, link=reverse("system-health"))
    elif is_told and not shortage:
        alerts.withdraw(ALERT, at=at)


def _bytes_in(top: Path) -> int:
    total = 0
    for parent, _, names in os.walk(top):
        for name in names:
            with suppress(FileNotFoundError):
                total += Path(parent, name).stat().st_size
    return total
