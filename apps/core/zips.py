"""Opens a zip without trusting its list of members, which Python reads whole before anything can count it."""

import zipfile
from typing import IO, Any, cast

LARGEST_DIRECTORY_BYTES = 4_000_000  # 20,000 members with long names


class TooManyMembers(Exception):
    pass


class _ShortReads:
    """A stream that will not give a long read. In opening a zip, the only one is of its directory."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.stream = stream

    def read(self, size: int = -1) -> bytes:
        if size > LARGEST_DIRECTORY_BYTES:
            raise TooManyMembers
        return self.stream.read(size)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


def lists_too_many(stream: IO[bytes]) -> bool:
    """Raises as `ZipFile` does, if the zip is damaged."""
    try:
        zipfile.ZipFile(cast(IO[bytes], _ShortReads(stream))).close()
    except TooManyMembers:
        return True
    return False
