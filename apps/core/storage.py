"""Prepares the data folder and the database, so that no command needs a set-up step."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock, Timeout

from apps.core import locks
from apps.core.errors import Refused

WORKERS_SESSION = "nemweb worker"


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
    """Holds the market for the one process that runs its timetable. Workers that start meanwhile wait."""
    try:
        held = FileLock(settings.DATA_DIR / "runner.lock").acquire(blocking=False)
    except Timeout:
        message = f"The market in {settings.DATA_DIR} is already running. Stop it, or set NEMWEB_DATA_DIR."
        raise Refused(message) from None
    with held, locks.hold("sole-runner", wait=False) as is_ours:
        if not is_ours or _has_workers():
            raise Refused("The market at DATABASE_URL is already running. Stop its workers first.")
        yield


def wait_for_sole_runner(tell: Callable[[str], None]) -> None:
    with locks.hold("sole-runner", wait=False) as is_free:
        if is_free:
            return
    tell("Another command is running this market. Waiting for it to end.")
    with locks.hold("sole-runner"):
        pass


def _has_workers() -> bool:
    if connection.vendor != "postgresql":
        return False
    with connection.cursor() as cursor:
        sessions = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND application_name = %s"
        cursor.execute(sessions, [WORKERS_SESSION])
        return cursor.fetchone() is not None


def _keep_secret_key() -> None:
    """Of processes that each made up a key, the first keeps its own and the others take that."""
    if not settings.SECRET_KEY_FILE.exists():
        draft = settings.SECRET_KEY_FILE.with_suffix(".new")
        draft.touch(mode=0o600)
        draft.write_text(settings.SECRET_KEY)
        draft.replace(settings.SECRET_KEY_FILE)
    elif not os.environ.get("NEMWEB_SECRET_KEY"):
        settings.SECRET_KEY = settings.SECRET_KEY_FILE.read_text() or settings.SECRET_KEY


def _migrate() -> None:
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
