"""The language of equations, with values worked by hand."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.core.products import Direction, Service
from apps.dispatch.engine.inputs import Sense, Term
from apps.dispatch.rules.constraints import Definition, work_out
from apps.dispatch.rules.equations.errors import Mistake
from apps.dispatch.rules.equations.functions import Kind
from apps.dispatch.rules.equations.parsing import check_names, parse
from apps.dispatch.rules.equations.snapshot import Snapshot, machine_mw
from apps.registration.rules.units import Capability

SNAPSHOT = Snapshot(
    points={"RATING": 700, "ZERO": 0},
    stale_points=frozenset({"OLD"}),
    demand_mw={"SA1": 1500, "VIC1": 5000},
    initial_output_mw={"A": 120},
    initial_flow_mw={"V-SA": -300},
    availability_mw={"A": 200},
    largest_unit_mw={"SA1": 240, "VIC1": 560},
    largest_load_mw={"SA1": 100, "VIC1": 30},
)
NAMES = {Kind.UNIT: {"KESTREL1"}, Kind.INTERCONNECTOR: {"V-SA"}, Kind.REGION: {"SA1"}, Kind.POINT: {"RATING"}}


def worked_out(formula):
    (constraint,), warnings = work_out([Definition("C", "", f"unit(A) <= {formula}", 30, 55)], SNAPSHOT, 1000)
    return constraint.rhs, warnings


def test_the_left_hand_side_is_multiplied_out():
    equation = parse('0.8 * unit("A") - 2 * (flow("V-SA") - unit(A) / 4) + Region(SA1, raise6sec) ≥ 5')
    assert equation.unit_terms == (Term("A", 1.3),)
    assert equation.interconnector_terms == (Term("V-SA", -2),)
    assert equation.region_terms == (Term("SA1", 1, Service.RAISE6SEC),)
    assert (equation.sense, equation.fixed_rhs()) == (Sense.AT_LEAST, 5)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ('min(650, point("RATING")) - 0.1 * demand("SA1")', 500),
        ("10 - 3 - 2 + 12 / 3 / 2", 7),
        ("-2^2 + 2^3^2 + 2^-1", 508.5),
        ("demand() - demand(SA1, VIC1)", 0),
        ("largest_unit() + largest_unit(SA1) + largest_load()", 900),
        ('abs(initial_flow("V-SA")) + availability(A) - initial_output(A)', 380),
        ("sqrt(max(1, 9, 4))", 3),
        ("if(demand(SA1) > 1000 and initial_output(A) = 0, 1, 2)", 2),
        ("if(1 > 2 and 1 > 2 or 1 != 2, 1, 2)", 1),
        ("if(point(ZERO) != 0 and 1 / point(ZERO) > 0, 1 / point(ZERO), 8)", 8),
        ("point(ABSENT, 2 * point(RATING))", 1400),
        ("+".join(["1"] * 4000), 4000),
    ],
    ids=lambda given: str(given)[:40],
)
def test_a_formula_has_its_value(formula, value):
    assert worked_out(formula) == (value, [])


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("point(ABSENT)", "the point ABSENT is missing"),
        ("point(OLD)", "the point OLD is stale"),
        ("1 / point(ZERO)", "divides by zero"),
        ("sqrt(-point(RATING))", "a root or a power"),
        ("point(RATING) ^ 700", "too large"),
        ("point(RATING) ^ 4", "beyond"),
        ("initial_output(GONE)", "no value of initial_output(GONE)"),
    ],
)
def test_a_formula_with_no_value_falls_back_and_says_why(formula, cause):
    rhs, (warning,) = worked_out(formula)
    assert rhs == 55
    assert cause in warning


def test_a_stale_point_takes_its_default_and_warns():
    assert worked_out("point(OLD, 600)") == (600, ["C: The point OLD is stale; its default stands in."])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('unit("KESTRAL1") <= 1', 'Column 6: There is no unit "KESTRAL1". Did you mean "KESTREL1"?'),
        ('flow("V-SA")\n<= demnd(SA1)', 'Line 2, column 4: There is no function "demnd". Did you mean "demand"?'),
        ("region(SA1, RAISE6S) >= 1", 'Column 13: There is no service "RAISE6S". Did you mean "RAISE6SEC"?'),
        ('flow("V-SA") <= point(rating)', 'Column 23: There is no point "rating". Did you mean "RATING"?'),
        ("flow(V-SA) <= 1", "Column 6: Expected the interconnector's name, in quotation marks."),
        ('flow("V-SA) <= 1', "Column 6: This quotation mark is not closed."),
        ("unit(A) < 1", "Column 9: Expected an operator, or one of <=, >= and =, but found <."),
        ("unit(A) <= min(1, 2", "Column 20: Expected a comma or a closing bracket, but the equation ends."),
        ("unit(A) <= 1,000", "Column 13: Expected an operator, or the end"),
        ("unit(A) + 5 <= 1", "Column 11: Move this number to the right-hand side."),
        ("unit(A) * unit(B) <= 1", "Column 11: The left-hand side is a sum"),
        ("unit(A) / 0 <= 1", "Column 11: This divides by zero."),
        ("unit(A) - unit(A) <= 1", "Column 1: The left-hand side comes to nothing."),
        ("1e6 * unit(A) <= 1", "Column 12: A factor's size is"),
        ("demand() <= 1", "Column 1: demand() goes on the right-hand side."),
        ("unit(A) <= unit(B)", "Column 12: Dispatch decides unit()"),
        ("unit(A) <= sqrt(1, 2)", "Column 12: Write this as sqrt(a)."),
        ("unit(A) <= (1 < 2 < 3)", "Column 19: Join two comparisons"),
        ("unit(A) <= 1e999", "Column 12: A number is at most"),
        ("unit(A) <= open('file')", 'Column 12: There is no function "open".'),
        ("unit(A) <= " + "(" * 900, "Column 38: An equation nests at most 25 deep."),
        ("unit(A) <= " + "-" * 900, "Column 38: An equation nests at most 25 deep."),
        ("unit(A) <= 1" + " " * 10_000, "Column 10001: An equation has at most 10,000 characters."),
    ],
    ids=lambda given: given[:30],
)
def test_a_mistake_is_named_with_its_place(text, message):
    with pytest.raises(Mistake) as raised:
        check_names(parse(text), NAMES)
    assert raised.value.within(text).startswith(message)


PIECES = ["unit(A)", "point(ZERO)", "demand()", "min(", "if(", "sqrt(", "A", "0", "2", "1e9", "and", *"()+-*/^,<="]
SOUP = st.lists(st.sampled_from(PIECES), max_size=7).map(" ".join)


@settings(derandomize=True, max_examples=400, deadline=None)
@given(SOUP, SOUP)
def test_any_text_gives_a_constraint_or_a_warning(left, right):
    for text in (f"{left} <= 1", f"unit(A) <= {right}"):
        constraints, warnings = work_out([Definition("C", "", text, 30, 55)], SNAPSHOT, 1000)
        assert constraints or warnings
        with suppress(Mistake):
            parse(text).fixed_rhs()


@pytest.mark.parametrize(
    ("station_mw", "available_mw", "one_mw"), [(1600, 2000, 400), (1200, 1500, 400), (1503, 1500, 501), (900, 0, 450)]
)
def test_a_contingency_is_one_of_the_machines_in_service(station_mw, available_mw, one_mw):
    assert machine_mw(station_mw, available_mw, Capability(10, 2000, machines=4), Direction.GEN) == one_mw
