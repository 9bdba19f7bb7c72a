"""Builds a market through the services once, and gives later tests a copy of its rows, which is far quicker."""

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction

FILLED_BY_MIGRATIONS = {"auth", "contenttypes"}
_rows_by_recipe = {}


def build_once(build, *arguments):
    """`build` must only add rows, to a database that has nothing but the starting settings."""
    if (recipe := (build, *arguments)) in _rows_by_recipe:
        _insert(_rows_by_recipe[recipe])
    else:
        build(*arguments)
        _rows_by_recipe[recipe] = _all_rows()


@transaction.atomic
def empty_tables():
    """Django's flush takes a second, to truncate every table and make its permissions again."""
    tables = set(connection.introspection.django_table_names()) - {"auth_permission", "django_content_type"}
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET LOCAL session_replication_role = replica")  # no triggers, so no checks of keys
        for table in tables:
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(table)}")


def _columns(model):
    return ", ".join(connection.ops.quote_name(field.column) for field in model._meta.concrete_fields)


def _all_rows():
    rows = {}
    with connection.cursor() as cursor:
        for model in apps.get_models():
            if model._meta.app_label not in FILLED_BY_MIGRATIONS and model._meta.label != "core.Setting":
                cursor.execute(f"SELECT {_columns(model)} FROM {model._meta.db_table}")
                rows[model] = cursor.fetchall()
    return {model: held for model, held in rows.items() if held}


@transaction.atomic
def _insert(rows):
    with connection.cursor() as cursor:
        for model, held in rows.items():
            places = ", ".join(["%s"] * len(held[0]))
            cursor.executemany(f"INSERT INTO {model._meta.db_table} ({_columns(model)}) VALUES ({places})", held)
        if statements := connection.ops.sequence_reset_sql(no_style(), rows):
            cursor.execute("".join(statements))
