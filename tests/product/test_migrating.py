import sqlite3

from tests.product.server import Server


def contents(folder, *options):
    """Each table's columns, foreign keys and indexes, and the rows that a new market starts with."""
    server = Server(folder)
    (folder / "data").mkdir(parents=True)
    server.command("migrate", "--skip-checks", *options)
    rows = sqlite3.connect(folder / "data" / "market.sqlite3").execute
    found = {
        "settings": set(rows("SELECT key, value, valid_from_at, valid_to_at FROM core_setting")),
        "applied": set(rows("SELECT app, name FROM django_migrations")),
    }
    for (table,) in rows("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
        indexes = rows(f"PRAGMA index_list({table})").fetchall()
        found[table] = (
            {column[1:] for column in rows(f"PRAGMA table_info({table})")},
            {key[2:] for key in rows(f"PRAGMA foreign_key_list({table})")},
            {(unique, *(part[2] for part in rows(f"PRAGMA index_info('{name}')"))) for _, name, unique, *_ in indexes},
        )
    return found


def test_a_database_built_at_once_is_the_one_that_the_migrations_make(tmp_path):
    built = contents(tmp_path / "built")
    assert built == contents(tmp_path / "migrated", "--stepwise")
    assert ("price_floor", -1000, "2018-06-30 14:00:00", None) in built["settings"]
