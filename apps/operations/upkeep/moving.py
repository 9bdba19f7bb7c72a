"""Copies a SQLite database into PostgreSQL, a row at a time, and proves the copy before it commits."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import psycopg
from django.db import DatabaseError, connection, connections, transaction
from django.db.backends.sqlite3.base import DatabaseWrapper
from django.db.models import AutoField, Model

from apps.core.errors import Refused
from apps.operations.upkeep import checksums, sqlite
from apps.operations.upkeep.checksums import Tally

SOURCE = "sqlite-source"
Progress = Callable[[str], None]


def copy(source: Path, progress: Progress) -> dict[str, Tally]:
    """Both databases must be of this release. What PostgreSQL held is replaced, or on any fault is left as it was."""
    tables, tallies = checksums.tables(), {}
    with sqlite.opened(source) as raw, _connected_to(source), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(f"TRUNCATE {', '.join(map(connection.ops.quote_name, tables))} CASCADE")
        for table, model in tables.items():
            _set_sequence(raw, model)
            _copy_rows(raw, model)
            tallies[table] = _proved(model)
            if tallies[table].rows:
                progress(f"{table:<48}{tallies[table].rows:>12,} rows  {tallies[table].checksum[:12]}")
        try:
            connection.check_constraints()
        except DatabaseError as error:
            raise Refused(f"A row refers to one that is missing, so nothing was moved: {error}") from error
        cursor.execute("ANALYZE")
    return tallies


def _copy_rows(raw: sqlite3.Connection, model: type[Model]) -> None:
    """SQLite's stored forms are all ones that PostgreSQL reads. Times have no zone, and the session's is UTC."""
    table = connection.ops.quote_name(model._meta.db_table)
    columns = ", ".join(connection.ops.quote_name(str(field.column)) for field in model._meta.concrete_fields)
    try:
        with connection.cursor() as cursor, cursor.cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as stream:
            for row in raw.execute(f"SELECT {columns} FROM {table}"):
                stream.write_row(row)
    except psycopg.Error as error:
        raise Refused(f"PostgreSQL refused a row of {table}, so nothing was moved: {error}") from error


def _set_sequence(raw: sqlite3.Connection, model: type[Model]) -> None:
    """It goes past the ids of deleted rows too, which bookmarks and seals may still name."""
    key, table = model._meta.pk, model._meta.db_table
    if isinstance(key, AutoField):
        (last,) = raw.execute("SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = ?", [table]).fetchone()
        with connection.cursor() as cursor:  # unlike setval, this is undone with the transaction
            cursor.execute(f'ALTER TABLE "{table}" ALTER "{key.column}" RESTART WITH {int(last) + 1}')


def _proved(model: type[Model]) -> Tally:
    before, after = checksums.tally(model, SOURCE), checksums.tally(model)
    if before != after:
        found = f"{before.rows:,} rows, checksum {before.checksum[:12]}, became {after.rows:,}, {after.checksum[:12]}"
        raise Refused(f"The copy of {model._meta.db_table} differs, so nothing was moved: {found}.")
    return after


@contextmanager
def _connected_to(source: Path) -> Iterator[None]:
    connections[SOURCE] = DatabaseWrapper(connection.settings_dict | {"NAME": source, "OPTIONS": {}}, SOURCE)
    try:
        yield
    finally:
        connections[SOURCE].close()
        del connections[SOURCE]
