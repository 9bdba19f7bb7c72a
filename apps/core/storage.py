"""Prepares the data folder and the database, so that no command needs a set-up step."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock, Timeout

from apps.core import locks
from apps.core.errors import Refused


def prepare() -> None:
    """Creates the folder, keeps the secret key, and migrates. Commands that start together take turns."""
    try:
        settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
        with locks.hold("prepare"):
            _keep_secret_key()
            _migrate()
    except OSError as error:
        raise Refused(f"Cannot use the data folder {settings.DATA_DIR}: {error.strerror}.") from error


@contextmanager
def sole_runner() -> Iterator[None]:
    """Holds the data folder for the one process that runs its timetable."""
    try:
        held = FileLock(settings.DATA_DIR / "runner.lock").acquire(blocking=False)
    except Timeout:
        message = f"The market in {settings.DATA_DIR} is already running. Stop it, or set NEMWEB_DATA_DIR."
        raise Refused(message) from None
    with held:
        yield


def _keep_secret_key() -> None:
    if not settings.SECRET_KEY_FILE.exists():
        draft = settings.SECRET_KEY_FILE.with_suffix(".new")
        draft.touch(mode=0o600)
        draft.write_text(settings.SECRET_KEY)
        draft.replace(settings.SECRET_KEY_FILE)


def _migrate() -> None:
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
