from datetime import UTC, datetime

import pytest

from tests.product.server import Server

POSTGRESQL_SCHEMA = (
    """SELECT table_name, column_name, udt_name, character_maximum_length, numeric_precision, numeric_scale,
        is_nullable, column_default, is_identity FROM information_schema.columns WHERE table_schema = 'public'
        AND (table_name, column_name) != ('auth_group_permissions', 'id')""",  # Django's own migration makes it wider
    """SELECT conrelid::regclass::text, pg_get_constraintdef(oid) FROM pg_constraint
        WHERE connamespace = 'public'::regnamespace""",
    "SELECT regexp_replace(indexdef, 'INDEX \\S+', 'INDEX') FROM pg_indexes WHERE schemaname = 'public'",
)


def sqlite_schema(rows):
    """Each table's columns, foreign keys and indexes."""
    tables = "sqlite_master AS t"
    columns = f'SELECT t.name, c.name, c.type, "notnull", dflt_value, pk FROM {tables}, pragma_table_info(t.name) AS c'
    keys = f"""SELECT t.name, "table", "from", "to", on_update, on_delete, "match"
        FROM {tables}, pragma_foreign_key_list(t.name)"""
    indexes = f"""SELECT t.name, "unique", (SELECT group_concat(name) FROM pragma_index_info(i.name))
        FROM {tables}, pragma_index_list(t.name) AS i"""
    return [set(rows(query)) for query in (columns, keys, indexes)]


def contents(folder, database, *options):
    """The schema, and the rows that a new market starts with."""
    server = Server(folder)
    (folder / "data").mkdir(parents=True)
    server.command("migrate", "--skip-checks", *options)
    rows = server.store.rows
    schema = sqlite_schema(rows) if database == "sqlite" else [set(rows(query)) for query in POSTGRESQL_SCHEMA]
    return {
        "settings": set(rows("SELECT key, CAST(value AS TEXT), valid_from_at, valid_to_at FROM core_setting")),
        "applied": set(rows("SELECT app, name FROM django_migrations")),
        **dict(zip(("columns", "keys", "indexes"), schema, strict=True)),
    }


@pytest.mark.extended
def test_a_database_built_at_once_is_the_one_that_the_migrations_make(tmp_path, database):
    built, migrated = contents(tmp_path / "built", database), contents(tmp_path / "migrated", database, "--stepwise")
    for part, found in built.items():
        assert found
        assert found == migrated[part], part
    since = "2018-06-30 14:00:00" if database == "sqlite" else datetime(2018, 6, 30, 14, tzinfo=UTC)
    floors = {(float(value), *dates) for key, value, *dates in built["settings"] if key == "price_floor"}
    assert (-1000, since, None) in floors
