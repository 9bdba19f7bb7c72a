"""Work on SQLite files, apart from Django's own connection."""

import os
import sqlite3
import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.conf import settings
from django.db import connection

from apps.core.errors import Refused


@contextmanager
def opened(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=rw", uri=True, timeout=30)) as database:
            yield database
    except sqlite3.Error as error:
        raise Refused(f"{path.name}: cannot be read as a market's SQLite database: {error}.") from error


def own_file() -> Path:
    return Path(connection.settings_dict["NAME"])


def snapshot(source: Path, target: Path) -> None:
    """The database at one moment, without its free pages. Writers carry on meanwhile."""
    with opened(source) as database:
        database.execute("VACUUM INTO ?", [str(target)])


def migrations_of(path: Path) -> list[tuple[str, str]]:
    with opened(path) as database:
        return database.execute("SELECT app, name FROM django_migrations ORDER BY id").fetchall()


def check_integrity(path: Path) -> None:
    with opened(path) as database:
        if (verdict := database.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise Refused(f"{path.name}: the database is damaged: {verdict}")


def migrate(scratch: Path) -> None:
    """Upgrades the database in a scratch data folder. That takes a process, as migrations use the default database."""
    environment = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
    environment |= {
        "DJANGO_SETTINGS_MODULE": "nemweb.settings",
        "NEMWEB_DATA_DIR": str(scratch),
        "NEMWEB_SECRET_KEY": settings.SECRET_KEY,
    }
    command = [sys.executable, "-m", "django", "migrate", "--skip-checks", "--no-input"]
    ended = subprocess.run(command, cwd=settings.PACKAGE_DIR.parent, env=environment, capture_output=True, text=True)
    if ended.returncode:
        cause = ended.stderr.strip().rpartition("\n")[2]
        raise Refused(f"The database could not be migrated, so nothing was changed: {cause}")


def install(path: Path) -> None:
    """Makes it the market's database, even if the old one is past reading."""
    with path.open("rb") as written:
        os.fsync(written.fileno())
    connection.close()
    for suffix in ("-wal", "-shm"):
        Path(f"{own_file()}{suffix}").unlink(missing_ok=True)
    path.replace(own_file())
