"""What the data folder holds besides the database and locks, and the clearing of what is stale."""

import os
import shutil
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from django.conf import settings

from apps.core import wall_clock
from apps.operations.archives.models import ImportJob, JobStatus

BACKED_UP = ("demo-sign-ins.json", "imports")  # and the secret key, wherever it comes from
FOLDERS = ("imports", "mail", "published")  # the last is a cache, which limits its own size

MAIL_KEPT, MOST_MAIL_FILES = timedelta(days=30), 5000
LEFTOVERS_KEPT = timedelta(days=1)


def clear_stale() -> int:
    """Old mail, and what a crash left of an import or of a file that was being published."""
    now = wall_clock.now()
    mail = _newest_first("mail")
    stale = [
        path for count, (at, path) in enumerate(mail) if count >= MOST_MAIL_FILES or at < (now - MAIL_KEPT).timestamp()
    ]
    waiting = ImportJob.objects.exclude(status__in=[JobStatus.DONE, JobStatus.FAILED]).values_list("folder", flat=True)
    for at, path in _newest_first("imports") + _newest_first("published"):
        if at < (now - LEFTOVERS_KEPT).timestamp() and path.is_dir() and path.name not in waiting:
            stale.append(path)
    for path in stale:
        remove(path)
    return len(stale)


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


def _newest_first(name: str) -> list[tuple[float, Path]]:
    found = []
    with suppress(FileNotFoundError), os.scandir(settings.DATA_DIR / name) as entries:
        for entry in entries:
            with suppress(FileNotFoundError):
                found.append((entry.stat().st_mtime, Path(entry.path)))
    return sorted(found, reverse=True)
