import json
import re

import pytest
from django.core.management import CommandError
from msgspec.structs import replace

from apps.dispatch.engine.results import InterconnectorResult
from apps.dispatch.engine.solve import dispatch
from apps.dispatch.nemde.comparison import describe
from apps.dispatch.nemde.replay import Replay
from tests.nemde.cases import SMALL_CASE, TEXT, read, replay, rows, saved, zipped


def test_json_is_one_line_with_the_documented_fields():
    line = json.loads(replay(SMALL_CASE, "--json", "--rhs", "published"))
    assert list(line) == ["interval_end", "prices", "raw_prices", "targets", "flows", "losses", "rhs", "seconds"]
    assert line["interval_end"] == "2020-03-04T10:05:00+10:00"
    assert line["prices"]["SOUTH"]["ENERGY"] == line["raw_prices"]["SOUTH"]["ENERGY"] == 80.5
    assert line["targets"]["COAL"] == {"ENERGY": 325, "RAISE6SEC": 15}
    assert line["targets"]["PUMP"] == {"ENERGY": 25}
    assert (line["flows"], line["losses"]) == ({"LINE": 100, "CABLE": 20}, {"LINE": 10, "CABLE": 0})
    assert line["rhs"] == {"THERMAL": 120, "RESERVE": 15}


def test_every_case_in_every_file_gets_a_line(tmp_path):
    day = tmp_path / "day.zip"
    day.write_bytes(
        zipped({"2.loaded": TEXT.replace("T10:05", "T10:15"), "1.loaded": TEXT.replace("T10:05", "T10:10")})
    )
    lines = replay(SMALL_CASE, day, "--json").splitlines()
    assert [json.loads(line)["interval_end"][11:16] for line in lines] == ["10:05", "10:10", "10:15"]


def test_our_result_is_shown_beside_aemos_with_the_worst_target_first():
    shown = rows(replay(SMALL_CASE))
    assert "NORTH 20.000 20.250 -0.250" in shown
    assert "NORTH Raise 6 s 3.000 3.000 0.000" in shown
    assert "LINE 100.000 100.000 0.000" in shown
    assert shown.index("GAS 132.000 130.000 2.000") < shown.index("COAL 325.000 325.000 0.000")


def test_a_file_without_aemos_result_shows_ours_alone(tmp_path):
    path = tmp_path / "case.xml"
    path.write_text(re.sub(r"<(Region|Trader|Interconnector)Solution.*", "", TEXT))
    output = replay(path)
    assert "SOUTH 80.500" in rows(output)
    assert "AEMO" not in output


def test_a_bad_case_in_a_zip_is_a_command_error_that_names_it(tmp_path):
    path = tmp_path / "day.zip"
    path.write_bytes(zipped({"cut.loaded": TEXT[:2000]}))
    with pytest.raises(CommandError, match=r"day.zip/cut.loaded, line \d+: not XML, or cut short"):
        replay(path)


def test_interconnector_limits_are_shown_with_what_sets_them():
    case = read(TEXT)
    line = InterconnectorResult(100, 10, min_mw=-150, max_mw=100, max_set_by="THERMAL")
    shown = rows(describe(Replay(case, replace(dispatch(case.input), interconnectors={"LINE": line}), 0, case.input)))
    assert "LINE upper 100.000 THERMAL" in shown
    assert "LINE lower -150.000 its own rating" in shown


def test_an_over_constrained_case_shows_the_violation_and_the_rerun(tmp_path):
    # COAL has 50 MW of raise to meet 60. Relaxed to just under 50, the price is its band's $3 rather than the cap.
    path = saved(tmp_path, TEXT.replace('RHS="15"', 'RHS="60"'), "NEMSPDOutputs_2020030407300_OCD.loaded")
    shown = rows(replay(path))
    assert "RESERVE constraint 10.000" in shown
    assert "Over-constrained: a rerun set the prices, with RESERVE relaxed." in shown
    assert "The file's name shows that AEMO reran this interval as over-constrained." in shown
    assert "NORTH Raise 6 s 3.000 3.000 0.000" in shown
