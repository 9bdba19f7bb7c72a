"""Finds the files in folders, zips and zips of zips, without holding any of them in memory."""

import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from apps.core import files
from apps.core.files import MEGABYTE, FileRefused, Limits, UserFile

LIMITS = Limits(file_bytes=20_000 * MEGABYTE, total_bytes=50_000 * MEGABYTE, members=20_000)
WHOLE_FILE_LIMITS = Limits(file_bytes=20 * MEGABYTE, total_bytes=20 * MEGABYTE, members=1)
DEEPEST_ZIP = 3
MOST_COMPRESSION = 250  # a month of bids, the most repetitive of AEMO's tables, packs about 30 to 1


@dataclass(frozen=True)
class Source:
    """One file. It can be opened any number of times, until the next is asked for."""

    name: str
    size_bytes: int
    opener: Callable[[], IO[bytes]]
    is_workbook: bool = False

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with self.opener() as stream:
                yield stream
        except files.ZIP_ERRORS as error:
            raise FileRefused(f"{self.name}: damaged, cut short or unreadable: {error}") from error

    def whole(self) -> UserFile:
        """For a workbook or a small table."""
        with self.open() as stream:
            return next(files.read_stream(self.name, stream, WHOLE_FILE_LIMITS))


def sources_in(path: Path, name: str | None = None) -> Iterator[Source]:
    """Every file at or under a path, in order of name. Messages call the path `name`, if that is given."""
    name = name or str(path)
    if not path.exists():
        raise FileRefused(f"{name}: there is no such file or folder")
    found = sorted(path.rglob("*")) if path.is_dir() else [path]
    for file in found:
        inner = file.relative_to(path).parts
        if file.is_file() and not any(part.startswith(".") for part in inner):
            source = Source("/".join([name.rstrip("/"), *inner]), file.stat().st_size, partial(_open, file))
            yield from _Unpacking(source).files_in(source)


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


class _Unpacking:
    """What one file on disk may unpack to, through all its layers."""

    def __init__(self, outer: Source) -> None:
        self.bytes_left = min(LIMITS.total_bytes, max(MOST_COMPRESSION * outer.size_bytes, 20 * MEGABYTE))
        self.members_left = LIMITS.members

    def files_in(self, source: Source, depth: int = 0) -> Iterator[Source]:
        with source.open() as stream:
            is_zip = stream.read(4) in files.ZIP_SIGNATURES
        if not is_zip:
            yield source
        elif depth == DEEPEST_ZIP:
            raise FileRefused(f"{source.name}: zips are nested more than {DEEPEST_ZIP} deep")
        else:
            with _seekable(source, copy=depth > 0) as stream:
                if files.holds_workbook(source.name, stream, WHOLE_FILE_LIMITS):
                    yield Source(source.name, source.size_bytes, source.opener, is_workbook=True)
                else:
                    yield from self._members(source.name, files.open_zip(source.name, stream), depth)

    def _members(self, name: str, archive: zipfile.ZipFile, depth: int) -> Iterator[Source]:
        members = sorted(filter(files.is_data, archive.infolist()), key=lambda member: member.filename)
        files.check_members(name, members, LIMITS)
        self.bytes_left -= sum(member.file_size for member in members)
        self.members_left -= len(members)
        if self.bytes_left < 0:
            raise FileRefused(f"{name}: unpacks to over {MOST_COMPRESSION} times its size. If it is sound, unzip it")
        if self.members_left < 0:
            raise FileRefused(f"{name}: holds more than {LIMITS.members:,} files in all")
        for member in members:
            inner = Source(f"{name}/{member.filename}", member.file_size, partial(archive.open, member))
            yield from self.files_in(inner, depth + 1)


@contextmanager
def _seekable(source: Source, *, copy: bool) -> Iterator[IO[bytes]]:
    """A zip inside a zip is copied to disk, because seeking in a packed file means unpacking it again."""
    with source.open() as stream:
        if not copy:
            yield stream
            return
        with tempfile.TemporaryFile() as unpacked:
            shutil.copyfileobj(stream, unpacked)
            yield unpacked
