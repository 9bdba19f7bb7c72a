"""Points this process at another data folder and database, where commands commit as they really do."""

import io
import shutil
import uuid
from contextlib import contextmanager

import psycopg
import pytest
from django.contrib.contenttypes.models import ContentType
from django.core.cache import cache
from django.core.management import call_command
from django.db import connection
from django.test import override_settings

needs_postgresql = pytest.mark.skipif(connection.vendor != "postgresql", reason="run it with --database=postgresql")


def command(*arguments):
    output = io.StringIO()
    call_command(*map(str, arguments), stdout=output, stderr=io.StringIO())
    return output.getvalue()


@contextmanager
def elsewhere(folder, key, *, migrated=False):
    """The database is empty, or if `migrated` is a copy of the suite's."""
    folder.mkdir(exist_ok=True)
    own = connection.settings_dict["NAME"]
    places = {"DATA_DIR": folder, "SECRET_KEY_FILE": folder / "secret-key", "SECRET_KEY": key}
    connection.close()
    with _database(folder, own if migrated else None) as name, override_settings(**places):
        _turn_to(name)
        try:
            yield folder
        finally:
            _turn_to(own)


def another_connection(database=None):
    given = connection.settings_dict
    address = {"host": given["HOST"], "port": given["PORT"], "user": given["USER"]}
    return psycopg.connect(dbname=database or given["NAME"], autocommit=True, **address)


def _turn_to(name):
    connection.close()
    connection.settings_dict["NAME"] = name
    ContentType.objects.clear_cache()
    cache.clear()


@contextmanager
def _database(folder, template):
    if connection.vendor == "sqlite":
        if template:
            shutil.copy(template, folder / "market.sqlite3")
        yield folder / "market.sqlite3"
        return
    name = f"elsewhere_{uuid.uuid4().hex}"
    with another_connection("postgres") as server:
        server.execute(f'CREATE DATABASE {name} TEMPLATE "{template or "template1"}" STRATEGY file_copy')
        try:
            yield name
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")
