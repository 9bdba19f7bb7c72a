"""Dumps and loads the market's PostgreSQL database, with PostgreSQL's own programs."""

import os
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile

from django.core.management import call_command
from django.db import connection, transaction
from psycopg.conninfo import make_conninfo

from apps.core.errors import Refused

ASIDE = "nemweb_before_restore"
# One statement for each table of a schema.
EACH_TABLE = """DO $$ DECLARE name text; BEGIN
    FOR name IN SELECT tablename FROM pg_tables WHERE schemaname = '{schema}' LOOP
        EXECUTE format('{statement}', name);
    END LOOP; END $$;"""
NOT_FOR_LIBPQ = ("cursor_factory", "context", "prepare_threshold", "password")


def dump(target: Path) -> None:
    """One snapshot, taken while the market runs."""
    command = [_program("pg_dump"), "--format=custom", f"--exclude-schema={ASIDE}", f"--file={target}", _address()]
    ended = subprocess.run(command, env=_environment(), capture_output=True, text=True)
    if ended.returncode:
        raise Refused(f"pg_dump failed: {ended.stderr.strip()}")


def load(source: Path, *, needs_migrating: bool) -> None:
    """The old tables are set aside in the transaction that loads the new, and come back if migration fails."""
    schema = _one("SELECT current_schema()")
    set_aside = EACH_TABLE.format(schema=schema, statement=f"ALTER TABLE %I SET SCHEMA {ASIDE}")
    _replay(source, first=f"DROP SCHEMA IF EXISTS {ASIDE} CASCADE; CREATE SCHEMA {ASIDE}; {set_aside}")
    try:
        if needs_migrating:
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    except Exception as error:
        _put_back(schema)
        raise Refused(f"The database could not be migrated, so nothing was changed: {error}") from error
    with connection.cursor() as cursor:
        cursor.execute(f"DROP SCHEMA {ASIDE} CASCADE; ANALYZE")


def be_alone() -> None:
    """Refuses if anyone else is connected: a web process would go on with the old key, and with what it had cached."""
    connection.settings_dict["OPTIONS"].pop("pool", None)  # or its spare connections would be counted
    others = """SELECT count(*) FROM pg_stat_activity
        WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()"""
    if count := _one(others):
        raise Refused(f"The database has other connections ({count}). Stop every web, worker and beat process first.")


def _replay(source: Path, *, first: str) -> None:
    """COMMIT is sent only once pg_restore has read the dump to its end."""
    reading = [_program("pg_restore"), "--no-owner", "--no-privileges", "--file=-", str(source)]
    writing = [_program("psql"), "--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1", _address()]
    with TemporaryFile("w+") as errors:
        psql = subprocess.Popen(
            writing, env=_environment(), stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=errors, bufsize=0
        )
        is_read = False
        with suppress(BrokenPipeError), psql:
            assert psql.stdin
            psql.stdin.write(f"SET client_min_messages = error; BEGIN; {first}\n".encode())
            if is_read := subprocess.run(reading, stdout=psql.stdin, stderr=errors).returncode == 0:
                psql.stdin.write(b"\nCOMMIT;\n")
        if psql.wait() or not is_read:
            errors.seek(0)
            raise Refused(f"The dump could not be loaded, so nothing was changed: {errors.read(500).strip()}")


@transaction.atomic
def _put_back(schema: object) -> None:
    with connection.cursor() as cursor:
        cursor.execute(EACH_TABLE.format(schema=schema, statement="DROP TABLE %I CASCADE"))
        cursor.execute(EACH_TABLE.format(schema=ASIDE, statement=f'ALTER TABLE {ASIDE}.%I SET SCHEMA "{schema}"'))
        cursor.execute(f"DROP SCHEMA {ASIDE}")


def _one(query: str) -> object:
    with connection.cursor() as cursor:
        cursor.execute(query)
        return cursor.fetchone()[0]


def _program(name: str) -> str:
    if found := shutil.which(name):
        return found
    raise Refused(f"{name} is not on the PATH. Install PostgreSQL's client programs, of the server's version.")


def _address() -> str:
    """Without the password, since any user of the machine can read a command line."""
    given = connection.get_connection_params()
    return "--dbname=" + make_conninfo(**{name: value for name, value in given.items() if name not in NOT_FOR_LIBPQ})


def _environment() -> dict[str, str]:
    password = connection.settings_dict["PASSWORD"]
    return {**os.environ, "PGPASSWORD": password} if password else dict(os.environ)
