import io
import json
import re

import pytest
from django.core.management import CommandError, call_command

from tests.nemde.cases import SMALL_CASE, TEXT, zipped


def replay(*arguments):
    output = io.StringIO()
    call_command("replay", *map(str, arguments), stdout=output)
    return output.getvalue()


def rows(output):
    return [" ".join(line.split()) for line in output.splitlines()]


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
