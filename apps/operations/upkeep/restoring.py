"""Puts another market in this one's place: from a backup, or from a SQLite file. All of it, or nothing."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.core.cache import cache
from django.core.management import call_command
from django.db import DatabaseError, connection

from apps.core import storage
from apps.core.errors import Refused
from apps.core.models import User
from apps.network.models import Region
from apps.operations.upkeep import backup_file, backups, folder, moving, postgresql, sqlite
from apps.operations.upkeep.backup_file import DATABASES, KEY, Manifest
from apps.operations.upkeep.checksums import Tally
from apps.registration.models import Participant

SCRATCH = ".restoring-"


def restore(path: Path, *, replace: bool, progress: moving.Progress) -> Manifest:
    """A backup of SQLite may go into either database. One of PostgreSQL needs PostgreSQL."""
    with _taking_over(replace) as scratch:
        manifest = backup_file.unpack(path, scratch)
        if manifest.engine == "postgresql" and connection.vendor != "postgresql":
            raise Refused(f"{path}: it is a backup of PostgreSQL. Set DATABASE_URL to the database that is to hold it.")
        with _under_key(path, (scratch / KEY).read_text()):
            _restore_database(path, manifest, scratch, progress)
        (scratch / KEY).replace(settings.SECRET_KEY_FILE)
        for name in folder.BACKED_UP:
            folder.remove(settings.DATA_DIR / name)
            if (scratch / name).exists():
                (scratch / name).replace(settings.DATA_DIR / name)
    return manifest


def move(source: Path, *, replace: bool, progress: moving.Progress) -> dict[str, Tally]:
    """The SQLite file is left as it was."""
    if connection.vendor != "postgresql":
        raise Refused("Set DATABASE_URL to the PostgreSQL database that is to hold the market.")
    if not source.is_file():
        raise Refused(f"There is no market at {source}. Set NEMWEB_DATA_DIR to its data folder.")
    backups.check_key_is_known()
    if settings.SECRET_KEY_FILE.is_file():
        _check_key(settings.SECRET_KEY_FILE.read_text(), str(settings.SECRET_KEY_FILE))
    with _taking_over(replace) as scratch:
        if backup_file.check_migrations(source, sqlite.migrations_of(source)):
            sqlite.snapshot(source, scratch / DATABASES["sqlite"])
            sqlite.migrate(scratch)
            source = scratch / DATABASES["sqlite"]
        return _copy_to_postgresql(source, progress)


def _restore_database(path: Path, manifest: Manifest, scratch: Path, progress: moving.Progress) -> None:
    database = scratch / DATABASES[manifest.engine]
    is_older = backup_file.check_migrations(path, manifest.migrations)
    if is_older:
        progress("An earlier release made this backup, so it will be migrated.")
    if manifest.engine == "postgresql":
        postgresql.load(database, needs_migrating=is_older)
        return
    sqlite.check_integrity(database)
    if is_older:
        sqlite.migrate(scratch)
    if connection.vendor == "postgresql":
        _copy_to_postgresql(database, progress)
    else:
        sqlite.install(database)


def _copy_to_postgresql(source: Path, progress: moving.Progress) -> dict[str, Tally]:
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    return moving.copy(source, progress)


@contextmanager
def _taking_over(replace: bool) -> Iterator[Path]:
    """Keeps everything else off the market, and gives a scratch folder."""
    try:
        settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
        if connection.vendor == "postgresql":
            postgresql.be_alone()
        with storage.sole_runner(), TemporaryDirectory(dir=settings.DATA_DIR, prefix=SCRATCH) as scratch:
            for left_by_a_crash in set(settings.DATA_DIR.glob(f"{SCRATCH}*")) - {Path(scratch)}:
                folder.remove(left_by_a_crash)
            if not replace and _holds_a_market():
                raise Refused("This database already holds a market. Back it up, then give --replace to discard it.")
            yield Path(scratch)
    except OSError as error:
        raise Refused(f"Cannot use the data folder {settings.DATA_DIR}: {error.strerror}.") from error
    ContentType.objects.clear_cache()
    cache.clear()


def _holds_a_market() -> bool:
    try:
        tables = connection.introspection.table_names()
        return any(model._meta.db_table in tables and model.objects.exists() for model in (User, Region, Participant))
    except DatabaseError:
        return True  # it is damaged, but may be all that there is


@contextmanager
def _under_key(path: Path, key: str) -> Iterator[None]:
    """A migration may sign what it writes."""
    _check_key(key, f"the backup (unzip -p {path} {KEY})")
    former, settings.SECRET_KEY = settings.SECRET_KEY, key
    try:
        yield
    except BaseException:
        settings.SECRET_KEY = former
        raise


def _check_key(key: str, place: str) -> None:
    if os.environ.get("NEMWEB_SECRET_KEY") and key not in (settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS):
        raise Refused(
            f"NEMWEB_SECRET_KEY is not the key that signed this market's audit trail. Use the one in {place}."
        )
