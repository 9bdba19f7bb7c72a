"""Files' bytes on disk. It is only a cache: whatever is dropped is made again when it is next asked for."""

import hashlib
import os
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO

from django.conf import settings
from filelock import FileLock, Timeout

from apps.bulletin.reports.contents import files
from apps.bulletin.reports.models import Publication
from apps.core import alerts
from apps.core.errors import TooOften

MOST_BYTES = 1_000_000_000
MOST_FILES = 5000
LONGEST_WAIT_SECONDS = 120


def opened(file: Publication) -> BinaryIO | None:
    """The file, if its bytes are on disk. It stays readable even if it is dropped meanwhile."""
    if file.sha256:
        with suppress(FileNotFoundError):
            path = _folder() / file.sha256
            os.utime(path)
            return path.open("rb")
    return None


def is_large(file: Publication) -> bool:
    """Whether it covers a day or more."""
    return file.is_archive or file.until_at is not None


def made(file: Publication, *, at: datetime) -> BinaryIO:
    """Makes the file and opens it. Large ones take turns, so that they leave the machine to dispatch."""
    _folder().mkdir(parents=True, exist_ok=True)
    if not is_large(file):
        return _make(file, at)
    try:
        with FileLock(settings.DATA_DIR / "published.lock", timeout=LONGEST_WAIT_SECONDS):
            file.refresh_from_db(fields=["sha256", "size_bytes"])
            return opened(file) or _make(file, at)
    except Timeout:
        raise TooOften("Other large files are being made. Wait a little and try again.") from None


def _folder() -> Path:
    return Path(settings.DATA_DIR) / "published"


def _make(file: Publication, at: datetime) -> BinaryIO:
    with TemporaryDirectory(dir=_folder()) as drafts:
        draft = Path(drafts) / "draft"
        with draft.open("w+b") as output:
            files.write(file, output)
            output.seek(0)
            sha256 = hashlib.file_digest(output, "sha256").hexdigest()
        _record(file, sha256, draft.stat().st_size, at)
        content = draft.open("rb")
        draft.replace(_folder() / sha256)
    _drop_least_used()
    return content


def _record(file: Publication, sha256: str, size_bytes: int, at: datetime) -> None:
    if file.sha256 == sha256:
        return
    if file.sha256:
        message = f"{file.name} was made again and differs from its first making: the software or its records changed."
        alerts.raise_alert("published-file-changed", message, at=at)
    file.sha256, file.size_bytes = sha256, size_bytes
    file.save(update_fields=["sha256", "size_bytes"])


def _drop_least_used() -> None:
    held = []
    for entry in os.scandir(_folder()):
        with suppress(FileNotFoundError):
            if entry.is_file():
                held.append((entry.stat().st_mtime_ns, entry.stat().st_size, entry.path))
    total_bytes = 0
    for count, (_, size_bytes, path) in enumerate(sorted(held, reverse=True), start=1):
        total_bytes += size_bytes
        if total_bytes > MOST_BYTES or count > MOST_FILES:
            Path(path).unlink(missing_ok=True)
