"""Each test leaves the module's market as it found it."""

import json
import sqlite3
import stat
import zipfile
from contextlib import closing, contextmanager

import msgspec
import pytest
from django.conf import settings
from django.core.management import CommandError
from django.db import connection

from apps.core import accounts, storage
from apps.core.models import User
from apps.operations import verification
from apps.operations.upkeep import backup_file, checksums
from tests import markets
from tests.upkeep.places import another_connection, command, elsewhere, needs_postgresql

KEY = "the key of the market that was backed up"


@pytest.fixture(scope="module")
def backup(database, django_db_setup, django_db_blocker, tmp_path_factory):
    """Made while the market is held as running, and while a user is half added."""
    top = tmp_path_factory.mktemp("backups")
    with django_db_blocker.unblock(), elsewhere(top / "data", KEY, migrated=True) as folder:
        markets.build()
        markets.advance(1)
        settings.SECRET_KEY_FILE.write_text(KEY)
        for name in ("demo-sign-ins.json", "imports/waiting/0", "mail/sent.log", "published/cached"):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(name)
        with storage.sole_runner(), uncommitted("UPDATE core_user SET username = 'half' WHERE username = 'beta'"):
            command("backup", top / "market.zip")
        yield top / "market.zip"


@contextmanager
def uncommitted(statement):
    is_sqlite = connection.vendor == "sqlite"
    with closing(sqlite3.connect(connection.settings_dict["NAME"]) if is_sqlite else another_connection()) as other:
        other.execute("BEGIN")
        other.execute(statement)
        yield
        other.execute("ROLLBACK")


def tallies():
    return {table: checksums.tally(model) for table, model in checksums.tables().items()}


def remade(backup, folder, change=lambda folder: None, **manifest):
    """A backup whose checksums hold, with changes to its members or its manifest."""
    folder.mkdir(exist_ok=True)
    held = backup_file.unpack(backup, folder)
    change(folder)
    members = {name: folder / name for name in held.sha256}
    backup_file.write(folder / "remade.zip", msgspec.structs.replace(held, **manifest), members)
    return folder / "remade.zip"


@contextmanager
def refused(cause):
    """A user added since the backup shows that the market was left alone."""
    User.objects.create(username="since")
    with pytest.raises(CommandError, match=cause):
        yield
    assert User.objects.filter(username="since").delete()[0] == 1
    assert settings.SECRET_KEY_FILE.read_text() == settings.SECRET_KEY == KEY
    assert not list(settings.DATA_DIR.glob(".restoring*"))


def test_a_backup_is_private_holds_no_cache_and_overwrites_nothing(backup, database):
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600
    kept = {"manifest.json", "secret-key", "demo-sign-ins.json", "imports/waiting/0", backup_file.DATABASES[database]}
    assert set(zipfile.ZipFile(backup).namelist()) == kept
    with pytest.raises(CommandError, match="exists"):
        command("backup", backup)
    with pytest.raises(CommandError, match="cannot be written: No such file"):
        command("backup", backup.parent / "nowhere" / "market.zip")


def test_a_new_place_gets_every_row_the_key_and_the_files(backup, tmp_path):
    before = tallies()
    with elsewhere(tmp_path / "new", "another key") as folder:
        with pytest.raises(CommandError, match="no market"):
            command("backup", tmp_path / "nothing.zip")
        command("restore", backup)
        assert tallies() == before
        assert verification.verify().problems == []
        assert ((folder / "secret-key").read_text(), (folder / "imports/waiting/0").exists()) == (KEY, True)
        assert stat.S_IMODE((folder / "secret-key").stat().st_mode) == 0o600
        assert accounts.create_user("newcomer", None, **markets.SET_UP).pk > 7


def test_a_market_is_replaced_only_when_told_and_stopped(backup):
    with refused("give --replace"):
        command("restore", backup)
    with refused("already running"), storage.sole_runner():
        command("restore", backup, "--replace")
    User.objects.create(username="since")
    command("restore", backup, "--replace")
    assert not User.objects.filter(username="since").exists()


@needs_postgresql
@pytest.mark.once("postgresql")
def test_a_connected_web_process_stops_a_restore(backup):
    with refused("other connections"), another_connection():
        command("restore", backup, "--replace")


@pytest.mark.parametrize(
    "damage",
    [lambda whole: b"", lambda whole: whole[:-100], lambda whole: whole[:9000] + bytes(8) + whole[9008:]],
    ids=["empty", "cut short", "overwritten"],
)
def test_a_damaged_file_changes_nothing(backup, tmp_path, damage):
    (tmp_path / "damaged.zip").write_bytes(damage(backup.read_bytes()))
    with refused("damaged, or is not a backup"):
        command("restore", tmp_path / "damaged.zip", "--replace")


def test_a_database_that_was_cut_short_before_it_was_packed_changes_nothing(backup, tmp_path, database):
    def cut(folder):
        file = folder / backup_file.DATABASES[database]
        file.write_bytes(file.read_bytes()[:-4096])

    with refused(r"malformed|could not be loaded"):
        command("restore", remade(backup, tmp_path, cut), "--replace")


@pytest.mark.once
@pytest.mark.parametrize("newer", [{"release": "999.0"}, {"format": 2}, {"migrations": [("core", "9999_future")]}])
def test_a_newer_releases_backup_is_refused(backup, tmp_path, newer):
    with refused("a newer release made it"):
        command("restore", remade(backup, tmp_path, **newer), "--replace")


@pytest.mark.once
def test_a_member_cannot_leave_the_data_folder(backup, tmp_path):
    manifest = json.loads(zipfile.ZipFile(backup).read("manifest.json"))
    manifest["sha256"]["imports/../../../escaped"] = ""
    with zipfile.ZipFile(backup) as whole, zipfile.ZipFile(tmp_path / "odd.zip", "w") as odd:
        for name in whole.namelist():
            odd.writestr(name, json.dumps(manifest) if name == "manifest.json" else whole.read(name))
        odd.writestr("imports/../../../escaped", "")
    with refused("has no place"):
        command("restore", tmp_path / "odd.zip", "--replace")


@pytest.mark.once
def test_another_key_in_the_environment_is_refused(backup, tmp_path, monkeypatch):
    monkeypatch.setenv("NEMWEB_SECRET_KEY", "another key")
    with elsewhere(tmp_path, "another key"), pytest.raises(CommandError, match="not the key that signed"):
        command("restore", backup)


def test_an_older_backup_is_migrated(backup, tmp_path):
    with elsewhere(tmp_path / "old", KEY, migrated=True), connection.cursor() as cursor:
        settings.SECRET_KEY_FILE.write_text(KEY)
        cursor.execute("DROP TABLE django_session")
        cursor.execute("DELETE FROM django_migrations WHERE app = 'sessions'")
        command("backup", tmp_path / "older.zip")
        command("restore", tmp_path / "older.zip", "--replace")
        assert "django_session" in connection.introspection.table_names()


@needs_postgresql
@pytest.mark.once("postgresql")
def test_a_migration_that_fails_brings_the_old_tables_back(backup, tmp_path, monkeypatch):
    monkeypatch.setattr("apps.operations.upkeep.postgresql.call_command", lambda *_, **__: 1 / 0)
    with refused("could not be migrated"):
        command("restore", remade(backup, tmp_path, migrations=[]), "--replace")
