"""The move of three tables, with awkward values. tests/releases moves a whole market."""

from datetime import UTC, datetime

import pytest
from django.core.management import CommandError
from django.db import connections

from apps.core.errors import Refused
from apps.core.models import Alert, Notice
from apps.dispatch.models import DispatchRun
from apps.operations.upkeep import checksums, moving
from tests.upkeep.places import command, needs_postgresql

MODELS = (Alert, Notice, DispatchRun)
MOMENT = datetime(2025, 1, 2, 0, 0, 0, 123456, tzinfo=UTC)
TEXT = "tab\t, line\n, \\N, 'é' and ⚡"
WARNINGS = [{"long key": 1e22, "b": -0.0, "a": [0.1, None, TEXT]}]

pytestmark = [needs_postgresql, pytest.mark.once("postgresql"), pytest.mark.django_db]


@pytest.fixture
def move(tmp_path, monkeypatch):
    """`move(statement)` runs that on the SQLite file first."""
    monkeypatch.setattr(checksums, "tables", lambda: {model._meta.db_table: model for model in MODELS})

    def after(statement="SELECT 1"):
        with moving._connected_to(tmp_path / "market.sqlite3"):
            source = connections[moving.SOURCE]
            with source.schema_editor() as editor:
                for model in MODELS:
                    editor.create_model(model)
            rows = {model: model.objects.using(moving.SOURCE) for model in MODELS}
            for key in ("kept", "deleted"):
                rows[Alert].create(key=key, message=TEXT, first_raised_at=MOMENT, last_raised_at=MOMENT)
            rows[Alert].filter(key="deleted").delete()
            rows[Notice].create(kind="general", issued_at=MOMENT, cancels=True)
            times = {"interval_end_at": MOMENT, "ran_at": MOMENT, "gather_ms": 0.1 + 0.2, "solve_ms": 1e-300}
            rows[DispatchRun].create(warnings=WARNINGS, **times)
            source.connection.executescript(f"PRAGMA foreign_keys = OFF; {statement}")
        return moving.copy(tmp_path / "market.sqlite3", lambda line: None)

    return after


def add_alert(key):
    return Alert.objects.create(key=key, first_raised_at=MOMENT, last_raised_at=MOMENT)


def test_values_arrive_whole_and_ids_carry_on_past_deleted_ones(move):
    assert [tally.rows for tally in move().values()] == [1, 1, 1]
    assert Alert.objects.values_list("message", "first_raised_at").get() == (TEXT, MOMENT)
    assert Notice.objects.get().cancels is True
    run = DispatchRun.objects.get()
    assert (run.warnings, run.gather_ms, run.solve_ms) == (WARNINGS, 0.30000000000000004, 1e-300)
    assert add_alert("new").pk == 3


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        (f"UPDATE core_notice SET title = '{'x' * 201}'", 'refused a row of "core_notice"'),
        ("UPDATE core_notice SET refers_to_id = 99", "refers to one that is missing"),
        (f"UPDATE core_notice SET title = '{' ' * 201}'", "The copy of core_notice differs"),  # PostgreSQL trims it
    ],
    ids=["too long", "orphan", "changed on the way"],
)
def test_a_copy_that_cannot_be_proved_changes_nothing(move, statement, cause):
    held = add_alert("held")
    with pytest.raises(Refused, match=cause):
        move(statement)
    assert Alert.objects.get().key == "held"
    assert add_alert("next").pk == held.pk + 1


def test_a_folder_with_no_market_is_refused(settings, tmp_path):
    settings.DATA_DIR = tmp_path
    with pytest.raises(CommandError, match="There is no market at"):
        command("to_postgresql")
