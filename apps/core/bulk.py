"""Shortcuts past the ORM's work on each row, for the hundreds that dispatch reads and writes every interval."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

from django.db import connection, models
from django.db.models.constants import OnConflict
from django.db.models.functions import Cast

STORED_AS_GIVEN = (models.FloatField, models.IntegerField, models.CharField, models.BooleanField, models.ForeignKey)


def insert(model: type[models.Model], rows: Sequence[Mapping[str, Any]], *, replacing_on: Sequence[str] = ()) -> None:
    """Each row maps field names to values, with ids for foreign keys; a field left out takes its default.

    A row that matches an existing one in the unique fields `replacing_on` replaces it.
    """
    fields = [field for field in model._meta.concrete_fields if field is not model._meta.auto_field]
    columns = [(field.name, field.get_default(), _preparer(field)) for field in fields]
    values = [[prepare(row.get(name, default)) for name, default, prepare in columns] for row in rows]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql" and values and not replacing_on:
            with connection.wrap_database_errors, cursor.copy(f"COPY {_table(model, fields)} FROM STDIN") as copy:
                for row_values in values:
                    copy.write_row(row_values)
        else:
            cursor.executemany(_statement(model, fields, replacing_on), values)


def _preparer(field: "models.Field[Any, Any]") -> Callable[[Any], Any]:
    if isinstance(field, STORED_AS_GIVEN):
        return lambda value: value
    prepare = partial(field.get_db_prep_save, connection=connection)
    return prepare if isinstance(field, models.JSONField) else lru_cache(prepare)


def _table(model: type[models.Model], fields: list[Any]) -> str:
    quote = connection.ops.quote_name
    return f"{quote(model._meta.db_table)} ({', '.join(quote(field.column) for field in fields)})"


def _statement(model: type[models.Model], fields: list[Any], replacing_on: Sequence[str]) -> str:
    statement = f"INSERT INTO {_table(model, fields)} VALUES ({', '.join(['%s'] * len(fields))})"
    if not replacing_on:
        return statement
    unique = [field.column for field in fields if field.name in replacing_on]
    others = [field.column for field in fields if field.name not in replacing_on]
    return f"{statement} {connection.ops.on_conflict_suffix_sql(fields, OnConflict.UPDATE, others, unique)}"


def as_text(field: str) -> Cast:
    """Reads a column without Django's conversion, so that a cache keyed on the text can convert it once."""
    return Cast(field, models.TextField())
