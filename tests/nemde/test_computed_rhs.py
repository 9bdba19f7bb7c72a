"""`--rhs computed` on the small case, with other programs for THERMAL: LINE + WIND / 2 <= RHS."""

import io
import json
import re

import pytest

from apps.core.errors import Refused
from apps.dispatch.nemde import programs, rhs
from tests.nemde.cases import NO_OUTPUTS, PLAIN, adding, element, read, replay, rows, saved


def term(kind, name="", number=1, **attributes):
    return element("RHSTerm", **{"TermID": number, "SpdType": kind, "SpdID": name, "Multiplier": 1} | attributes)


def point(name, value, key=None, usable=True):
    return element("ScadaValues", SpdID=name, Value=value, EMS_Key=key, Can_Use_Value=usable)


def scada(kind, *good, bad=""):
    collections = element("ScadaValuesCollection", *good), element("BadScadaValuesCollection", bad)
    return element("ConstraintScadaData", *collections, SpdType=kind)


def case_with(*terms, text=NO_OUTPUTS):
    analogs = [point("SPLIT", 3, "a"), point("SPLIT", 4, "b"), point("TWICE", 5, "c"), point("TWICE", 5, "c")]
    telemetry = element(
        "ConstraintScadaDataCollection",
        scada("A", *analogs, point("STALE", 1, usable=False), bad=point("BAD", 1, usable=False)),
        scada("S", point("SPLIT", 1)),
        scada("E", point("RATING", 70), point("UNENTERED", 60)),
        scada("W", point("CONTROLLER", 1)),
    )
    equation = element("GenericEquation", element("RHSTermCollection", term("T", "GAS")), EquationID="EQ")
    entered = element("EnteredValuePeriodCollection", element("EnteredValuePeriod", SpdID="RATING", Value=80))
    text = re.sub("<RHSTerm .*/>", "".join(terms), text)
    return adding(text, NemSpdInputs=telemetry + element("GenericEquationCollection", equation), Period=entered)


def thermal(*terms):
    return read(case_with(*terms), rhs="computed").input.constraints[0].rhs


@pytest.mark.parametrize(
    ("kind", "name", "expected"),
    [
        ("A", "SPLIT", 3 + 4),
        ("S", "SPLIT", 1),
        ("A", "TWICE", 5),
        ("A", "STALE", 77),
        ("A", "BAD", 77),
        ("E", "RATING", 80),
        ("E", "UNENTERED", 60),
        ("T", "COAL", 250),
        ("T", "UNBUILT", 77),
        ("I", "LINE", 50),
        ("R", "NORTH", 200 + 2 + 3 - 0.1 * 50),
        ("M", "CABLE", 0),
        ("N", "CABLE", 20),
        ("W", "CONTROLLER", 1),
        ("X", "EQ", 150),
    ],
)
def test_each_kind_of_term_reads_its_own_source_or_else_its_default(kind, name, expected):
    assert thermal(term(kind, name, Default=77)) == pytest.approx(expected)


def test_groups_and_branches_are_read():
    branch = term("B", ParameterTerm1=2, ParameterTerm2=3, ParameterTerm3=4)
    inside = term("S", "SPLIT", 2, GroupTerm=1), term("T", "GAS", 3, GroupTerm=1), term("T", "COAL", 4, GroupTerm=1)
    assert thermal(branch, *inside) == 250


def test_a_file_without_outputs_is_dispatched(tmp_path):
    line = json.loads(replay(saved(tmp_path, NO_OUTPUTS), "--rhs", "computed", "--json"))
    assert (line["rhs"], line["flows"]["LINE"]) == ({"THERMAL": 120, "RESERVE": 15}, 100)


def test_values_are_counted_against_aemos_and_the_rest_listed(tmp_path):
    shown = rows(replay(saved(tmp_path, PLAIN), "--rhs", "computed"))
    assert "Right-hand sides: 1 of 1 computed values match AEMO's to 0.01" in shown
    shown = rows(replay(saved(tmp_path, case_with(term("A", "BAD", Default=90), text=PLAIN)), "--rhs", "computed"))
    assert "Right-hand sides: 0 of 1 computed values match AEMO's to 0.01" in shown
    assert "THERMAL 90.000 120.000 -30.000" in shown
    assert "No usable value, so terms took their defaults: BAD." in shown


def test_a_broken_program_falls_back_to_the_constraints_default_with_one_warning(tmp_path):
    path, errors = saved(tmp_path, case_with(term("M", "CABLE", Operation="DIV"))), io.StringIO()
    assert json.loads(replay(path, "--rhs", "computed", "--json", stderr=errors))["rhs"]["THERMAL"] == 999
    cause = "THERMAL uses its default right-hand side, 999: term 1 of THERMAL divides by zero"
    assert errors.getvalue() == f"Warning: {path}: {cause}\n"


@pytest.mark.parametrize(("sign", "flow_mw", "kept"), [(1, 130, "as measured"), (-1, 100, "off")])
def test_the_switch_run_keeps_the_cheaper_dispatch(tmp_path, sign, flow_mw, kept):
    # More flow replaces GAS with COAL, so the higher of 120 and 120 +/- 30 wins. WIND takes 20 MW of it.
    path = saved(tmp_path, case_with(term("C", Multiplier=120), term("W", "CONTROLLER", 2, Multiplier=30 * sign)))
    output = replay(path, "--rhs", "computed")
    assert f"LINE {flow_mw}.000" in rows(output)
    assert f"frequency controller {kept}." in output


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ([term("C", Multiplier="big")], "<RHSTerm> of THERMAL: Multiplier is 'big', not a number"),
        ([term("C", number=1.5)], "TermID is '1.5', not a whole number"),
        ([term("C"), term("C")], "TermID 1 is already on line"),
        ([term("C", number=n) for n in range(4)], "has 4 terms; the limit is 3"),
        ([term("X", "EQ", n) for n in range(3)], "of THERMAL: the right-hand sides need more than"),
    ],
)
def test_terms_that_cannot_be_read_or_are_too_many_are_refused(monkeypatch, terms, cause):
    monkeypatch.setattr(rhs, "MAX_TERMS", 3)
    monkeypatch.setattr(programs, "MAX_STEPS", 3)
    with pytest.raises(Refused, match=rf"case.xml, line \d+, .*{cause}"):
        thermal(*terms)
