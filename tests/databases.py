"""The pytest plugin that chooses the database, and the tests that each database's run is left with."""

import os
import signal
from contextlib import ExitStack

import pytest

from benchmarks.stack.services import Postgres, postgres_program

DATABASES = ("sqlite", "postgresql")
SERVER_VARIABLE = "NEMWEB_TEST_POSTGRESQL"  # tells tests.settings, and xdist's workers, where the instance is
DATABASE_FIXTURES = {"db", "transactional_db", "django_db_setup", "database"}
# Where each folder's database tests run under --no-repeats. Those of any other folder run on SQLite.
ON_BOTH = {"concurrency", "core", "deployment", "health", "ledger", "operations", "releases", "trail", "upkeep"}
ON_POSTGRESQL = {"amounts", "approvals", "bidding", "billing", "dispatch", "guides", "payments", "security", "wem"}
SLOWEST_FIRST = ("deployment", "product", "sandbox", "scenarios", "guides", "site", "fuzz", "upkeep", "releases")


def pytest_addoption(parser):
    parser.addoption("--database", choices=DATABASES, default="sqlite", help="postgresql starts a throwaway instance")
    parser.addoption("--no-repeats", action="store_true", help="run only this database's share of the tests")


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config):
    """Comes before pytest-django reads the settings."""
    if "PYTEST_XDIST_WORKER" in os.environ:
        return
    os.environ.pop(SERVER_VARIABLE, None)
    if early_config.known_args_namespace.database == "postgresql" and postgres_program("initdb"):
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the instance is stopped then too
        running = ExitStack()
        early_config.add_cleanup(running.close)
        os.environ[SERVER_VARIABLE] = running.enter_context(Postgres(durable=False)).url()


def pytest_configure(config):
    config.addinivalue_line("markers", "once(database='sqlite'): with --no-repeats, runs on that database alone")
    config.addinivalue_line("markers", "extended: too long for CI, so --no-repeats leaves it out")


def pytest_sessionstart(session):
    if session.config.option.database == "postgresql" and SERVER_VARIABLE not in os.environ:
        status = pytest.ExitCode.TESTS_FAILED if os.environ.get("CI") == "true" else pytest.ExitCode.OK
        pytest.exit("nothing was run on PostgreSQL, because its server (initdb) is not installed", status)


def pytest_report_header(config):
    return f"database: {config.option.database}"


def pytest_sessionfinish(session, exitstatus):
    """The tests that were asked for by name may all belong to the other database's run."""
    option = session.config.option
    if (
        exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED
        and option.no_repeats
        and (option.file_or_dir or option.keyword)
    ):
        session.exitstatus = pytest.ExitCode.OK


def pytest_collection_modifyitems(config, items):
    if "PYTEST_XDIST_WORKER" in os.environ:
        items.sort(key=place_in_queue)  # so that the workers finish together, on short files
    if config.option.no_repeats and postgres_program("initdb"):  # or else this is the only run
        config.hook.pytest_deselected(items=[item for item in items if config.option.database not in needed_by(item)])
        items[:] = [item for item in items if config.option.database in needed_by(item)]


def place_in_queue(item):
    folder = item.path.parent.name
    return SLOWEST_FIRST.index(folder) if folder in SLOWEST_FIRST else len(SLOWEST_FIRST)


def needed_by(item):
    """The databases that a test must run on. pytest-django fails one that uses a database without asking for it."""
    if item.get_closest_marker("extended"):
        return []
    if once := item.get_closest_marker("once"):
        chosen = once.args[0] if once.args else once.kwargs.get("database", "sqlite")
        if chosen not in DATABASES:
            raise pytest.UsageError(f"{item.nodeid}: once() takes one of {DATABASES}")
        return [chosen]
    uses_one = DATABASE_FIXTURES & set(item.fixturenames) or item.get_closest_marker("django_db")
    folder = item.nodeid.split("/")[1]
    if uses_one and folder in ON_BOTH:
        return DATABASES
    return ["postgresql"] if uses_one and folder in ON_POSTGRESQL else ["sqlite"]
