"""Opens the file that a command names."""

from pathlib import Path
from typing import IO

from apps.core.files import FileRefused


def opened(path: Path) -> IO[bytes]:
    try:
        return path.open("rb")
    except OSError as error:
        raise FileRefused(f"{path}: cannot be read: {error.strerror}") from error
