import re
import runpy
from pathlib import Path

import pytest
from django.apps import apps
from django.db.models import PROTECT

from apps.core.retention import Span
from apps.operations.upkeep import folder, rows
from tests.markets import NOW


def test_every_model_states_its_retention():
    unstated = [model._meta.label for model in apps.get_models() if model not in rows.stated()]
    assert unstated == [], "Name each in RETENTION, in its app's module `retention`. See apps.core.retention."


def test_all_that_goes_in_the_data_folder_is_backed_up_or_cleared():
    source = "".join(path.read_text() for top in ("apps", "nemweb") for path in Path(top).rglob("*.py"))
    names = {name for name in re.findall(r'DATA_DIR\)? / "([^"]+)"', source) if not name.endswith(".lock")}
    assert names == {"market.sqlite3", "secret-key", *folder.BACKED_UP, *folder.FOLDERS}


def test_only_what_no_participant_provides_goes_before_six_years():
    sooner = {model._meta.label for model, keep in rows.stated().items() if keep.span in (Span.DAYS, Span.WALL_DAYS)}
    housekeeping = {"sessions.Session", "security.Attempt", "inbox.Email", "archives.ImportJob"}
    assert sooner == {*housekeeping, "predispatch.PredispatchRun"}


def test_a_run_takes_nothing_lasting_with_it():
    doomed = [apps.get_model("dispatch.DispatchRun")]
    for model in doomed:
        doomed += {relation.related_model for relation in rows.relations_to(model)} - set(doomed)
    assert {rows.stated()[model].span for model in doomed} == {Span.HISTORY}


def test_a_pruned_row_takes_nothing_lasting_with_it():
    pruned = [model for model, keep in rows.stated().items() if keep.dated_by]
    taken = [each.related_model for model in pruned for each in rows.relations_to(model) if each.on_delete != PROTECT]
    assert {rows.stated()[model].span for model in taken} == {Span.HISTORY}


def test_every_rule_is_a_query_that_the_database_answers(db):
    counts = [rows.expired(model, keep, NOW).count() for model, keep in rows.stated().items() if keep.dated_by]
    assert set(counts) == {0}


@pytest.mark.parametrize(
    ("variable", "value"), [("KEEP_YEARS", "5"), ("KEEP_YEARS", "5.9"), ("KEEP_YEARS", "-6"), ("SANDBOX_DAYS", "200")]
)
def test_no_setting_goes_below_the_least(monkeypatch, variable, value):
    monkeypatch.setenv(f"NEMWEB_{variable}", value)
    with pytest.raises(SystemExit, match=f"NEMWEB_{variable} is '{value}'. Give a whole number from (6|245) to"):
        runpy.run_path("nemweb/settings/retention.py")
