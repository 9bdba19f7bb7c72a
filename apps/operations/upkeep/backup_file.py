"""A backup: a zip of the database, the secret key and the data folder's own files, with a manifest."""

import hashlib
import shutil
import zipfile
from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path, PurePosixPath
from typing import Literal

import msgspec
from django.db.migrations.loader import MigrationLoader
from packaging.version import InvalidVersion, Version

from apps.core.errors import Refused
from apps.core.files import ZIP_ERRORS
from apps.core.frozen import Frozen
from apps.operations.upkeep import folder
from nemweb import __version__

FORMAT = 1
MANIFEST, KEY = "manifest.json", "secret-key"
DATABASES = {"sqlite": "market.sqlite3", "postgresql": "market.pgdump"}
MOST_MANIFEST_BYTES = 2**22


class Manifest(Frozen, frozen=True):
    format: int
    release: str
    made_at: datetime
    engine: Literal["sqlite", "postgresql"]
    migrations: list[tuple[str, str]]
    sha256: dict[str, str] = {}


def write(path: Path, manifest: Manifest, members: Mapping[str, Path]) -> None:
    digests = {name: _digest(source) for name, source in members.items()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr(MANIFEST, msgspec.json.encode(msgspec.structs.replace(manifest, sha256=digests)))
        for name, source in members.items():
            archive.write(source, name)


def unpack(path: Path, into: Path) -> Manifest:
    """Refuses a file that is damaged, or that a newer release made."""
    if not path.is_file():
        raise Refused(f"{path}: there is no such file.")
    try:
        with zipfile.ZipFile(path) as archive:
            with archive.open(MANIFEST) as text:
                manifest = msgspec.json.decode(text.read(MOST_MANIFEST_BYTES), type=Manifest)
            _check_release(path, manifest)
            _check_room(path, archive, into)
            for name in {KEY, DATABASES[manifest.engine], *manifest.sha256}:
                _extract(archive, name, manifest, into)
    except PermissionError as error:
        raise Refused(f"{path}: cannot be read: {error.strerror}.") from error
    except (*ZIP_ERRORS, KeyError, RuntimeError, msgspec.DecodeError, InvalidVersion) as error:
        raise Refused(f"{path}: it is damaged, or is not a backup of nemweb: {error}") from error
    return manifest


def check_migrations(path: Path, applied: Iterable[tuple[str, str]]) -> bool:
    """Says whether the database needs migrating, and refuses one that is ahead of this release."""
    known, applied = set(MigrationLoader(None).graph.nodes), set(applied)
    if unknown := sorted(applied - known):
        raise Refused(f"{path}: a newer release made it (migration {'.'.join(unknown[0])}). Upgrade nemweb first.")
    return bool(known - applied)


def _check_release(path: Path, manifest: Manifest) -> None:
    if manifest.format > FORMAT or Version(manifest.release) > Version(__version__):
        raise Refused(f"{path}: a newer release made it ({manifest.release}). Upgrade nemweb first.")
    check_migrations(path, manifest.migrations)


def _check_room(path: Path, archive: zipfile.ZipFile, into: Path) -> None:
    needed, free = sum(member.file_size for member in archive.infolist()), shutil.disk_usage(into).free
    if needed > free:
        raise Refused(f"{path}: it unpacks to {needed:,} bytes, and the data folder's disk has {free:,} free.")


def _extract(archive: zipfile.ZipFile, name: str, manifest: Manifest, into: Path) -> None:
    parts = PurePosixPath(name).parts
    if not parts or ".." in parts or parts[0] not in (KEY, DATABASES[manifest.engine], *folder.BACKED_UP):
        raise ValueError(f"{name!r} has no place in one")
    target = into / name
    target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    target.touch(mode=0o600)
    with archive.open(name) as packed, target.open("wb") as unpacked:
        shutil.copyfileobj(packed, unpacked)
    if _digest(target) != manifest.sha256[name]:
        raise ValueError(f"{name} does not match its checksum")


def _digest(path: Path) -> str:
    with path.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()
