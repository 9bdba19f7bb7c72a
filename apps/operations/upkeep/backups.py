"""Makes a backup, while the market runs."""

import os
import shutil
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from apps.core import wall_clock
from apps.core.errors import Refused
from apps.operations.upkeep import backup_file, folder, postgresql, sqlite
from apps.operations.upkeep.backup_file import DATABASES, FORMAT, KEY, Manifest
from nemweb import __version__


def back_up(path: Path) -> Manifest:
    """The file appears whole or not at all, and only its owner can read it. The database is not migrated first."""
    if os.path.lexists(path):
        raise Refused(f"{path} exists. Give a new name, so that no backup is lost.")
    manifest = _manifest()
    try:
        with TemporaryDirectory(dir=path.parent, prefix=".nemweb-backup-") as scratch:
            members = _gather(Path(scratch))
            draft = Path(scratch, "draft")
            draft.touch(mode=0o600)
            backup_file.write(draft, manifest, members)
            with draft.open("rb") as written:
                os.fsync(written.fileno())
            draft.replace(path)
    except OSError as error:
        raise Refused(f"{path}: cannot be written: {error.strerror}.") from error
    return manifest


def check_key_is_known() -> None:
    if not (os.environ.get("NEMWEB_SECRET_KEY") or settings.SECRET_KEY_FILE.is_file()):
        raise Refused(f"The market's secret key is neither in NEMWEB_SECRET_KEY nor in {settings.DATA_DIR}.")


def _manifest() -> Manifest:
    is_sqlite = connection.vendor == "sqlite"
    if is_sqlite and not sqlite.own_file().is_file():
        raise Refused(f"There is no market in {settings.DATA_DIR}. Set NEMWEB_DATA_DIR or DATABASE_URL.")
    if not (migrations := sorted(MigrationRecorder(connection).applied_migrations())):
        raise Refused("The database holds no market.")
    check_key_is_known()
    return Manifest(FORMAT, __version__, wall_clock.now(), "sqlite" if is_sqlite else "postgresql", migrations)


def _gather(scratch: Path) -> dict[str, Path]:
    """Files go first: an import's are removed when it ends, and must not be missing for one that is shown waiting."""
    for name in folder.BACKED_UP:
        source = settings.DATA_DIR / name
        for file in filter(Path.is_file, [source, *source.glob("*/*")]):
            copy = scratch / file.relative_to(settings.DATA_DIR)
            copy.parent.mkdir(parents=True, exist_ok=True)
            with suppress(FileNotFoundError):
                shutil.copyfile(file, copy)
    (scratch / KEY).write_text(settings.SECRET_KEY)
    if connection.vendor == "sqlite":
        sqlite.snapshot(sqlite.own_file(), scratch / DATABASES["sqlite"])
    else:
        postgresql.dump(scratch / DATABASES["postgresql"])
    return {file.relative_to(scratch).as_posix(): file for file in sorted(scratch.rglob("*")) if file.is_file()}
