"""The stack machine, on programs small enough to work by hand."""

import pytest

from apps.dispatch.nemde import programs
from apps.dispatch.nemde.programs import BrokenProgram, Evaluator, Program, Step, TooManySteps

MEASURED = {("A", "nine"): 9.0, ("A", "minus"): -4.0, ("S", "on"): 1.0, ("S", "off"): 0.0}
# Leaves 1, 2, 3 on the stack, with 3 on top.
THREE = "C; C PUSH *2; C PUSH *3"
# Reads three stacked values as digits, the top one last.
DIGITS = "U EXCH *10; U ADD; U EXCH *100; U ADD"


def program(text, name="P"):
    """Terms are "kind[:name] [OPERATION] [*multiplier] [=default] [@group] [?test,else,then]", numbered from 1."""
    steps = []
    for number, term in enumerate(text.split(";"), 1):
        source, *words = term.split()
        marked = {word[0]: word[1:] for word in words}
        kind, _, source_name = source.partition(":")
        steps.append(
            Step(
                number,
                kind,
                source_name,
                operation=next((word for word in words if word[0].isalpha()), ""),
                multiplier=float(marked.get("*", 1)),
                default=float(marked.get("=", 0)),
                group=int(marked["@"]) if "@" in marked else None,
                branch=tuple(map(int, marked["?"].split(","))) if "?" in marked else (),
            )
        )
    return Program(name, reversed(steps))


def value(text, **equations):
    return Evaluator({name: program(each, name) for name, each in equations.items()}, MEASURED).value(program(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("C *100; A:nine *-2", 82),
        ("C *100; U *0.5", 50),
        ("C *100; A:nine STEP *5", 105),
        ("C *100; S:off STEP *5", 100),
        ("C *100; A:minus POW2 *2", 132),
        ("C *100; A:minus POW3 *2", -28),
        ("C *100; A:nine SQRT *2", 106),
        ("C *100; A:minus ABS *2", 108),
        ("C *100; A:nine NEG *2", 82),
        ("C *100; U STEP *5", 5),
        ("C *-3; U POW2 *2", 18),
        ("C *16; U SQRT; U NEG *2", -8),
        ("C *18; A:nine ADD *2", 54),
        ("C *20; A:nine SUB *2", 22),
        ("C *18; A:minus MUL *2", -144),
        ("C *18; A:nine DIV *3", 6),
        ("C *5; A:nine MAX *2", 18),
        ("C *5; A:nine MIN *2", 10),
        ("C *12; C PUSH *3; U SUB *2", 18),
        ("C *12; C PUSH *3; U DIV *2", 8),
        ("C *12; A:nine PUSH *2; C *1", 19),
        ("C *12; U PUSH *2; U ADD", 36),
        ("C *12; U DUP *3; U SUB", -24),
        (f"{THREE}; {DIGITS}", 123),
        (f"{THREE}; U EXCH *2; {DIGITS}", 134),
        (f"{THREE}; U RSD *4; {DIGITS}", 234),
        (f"{THREE}; U RSU *4; {DIGITS}", 318),
        (f"{THREE}; U POP", 2),
        (f"{THREE}; S:on POP; U EXLEZ; {DIGITS}", 123),
        (f"{THREE}; S:off POP; U EXLEZ; {DIGITS}", 132),
        (f"{THREE}; A:minus PUSH; U POP; U EXLEZ; {DIGITS}", 132),
        ("A:absent *2 =7", 14),
        ("X:absent *2 =7", 14),
    ],
)
def test_each_operation(text, expected):
    assert value(text) == expected


def test_a_group_has_a_stack_of_its_own_whether_its_terms_come_before_or_after():
    assert value("C *100; A:nine @4; U *2 @4; G *3") == 154
    assert value("C *100; G MIN *3; A:nine @2; U *2 @2") == 54


def test_groups_nest():
    assert value("G *2; G STEP *10 @1; A:minus @2; C *5 @2; A:nine @1") == 38


@pytest.mark.parametrize(("status", "expected"), [("off", 100 + 2 * 5), ("on", 100 + 2 * 27)])
def test_a_branch_takes_its_third_term_if_the_first_is_positive(status, expected):
    assert value(f"C *100; B *2 ?3,4,5; S:{status} @2; C *5 @2; G *3 @2; A:nine @5") == expected


def test_the_side_of_a_branch_not_taken_may_be_broken():
    assert value("B ?2,3,4; S:off @1; C *5 @1; S:off DIV @1") == 5


def test_an_equation_is_worked_out_once_however_often_it_is_used():
    doubling = {f"E{n}": f"X:E{n + 1}; X:E{n + 1}" for n in range(40)}
    assert value("X:E0", **doubling, E40="C *3") == 3 * 2**40


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("C; U ADD", "term 2 of P needs more values than the stack holds"),
        ("U EXCH", "term 1 of P needs more values"),
        ("U POP", "term 1 of P leaves the stack empty"),
        ("C; S:off DIV", "term 2 of P divides by zero"),
        ("A:minus SQRT", "square root of a negative number"),
        ("C *1e200; U POW2", "term 2 of P overflows"),
        ("C LOG", "unknown operation 'LOG'"),
        ("Z:thing", "unknown SpdType 'Z'"),
        ("X:LOOP", "LOOP depends on itself"),
        ("B ?1,2,2; C @1", "P depends on itself"),
        ("B ?2,2,9; C @1", "does not name three of the program's terms"),
        ("C; C @1", "term 2 of P is inside term 1, which is not a group"),
        ("G @2; G @1", "groups that form a cycle"),
        ("X:E0", "nested more than 50 deep"),
    ],
)
def test_a_broken_program_says_why(text, cause):
    chain = {f"E{n}": f"X:E{n + 1}" for n in range(60)}
    with pytest.raises(BrokenProgram, match=cause):
        value(text, LOOP="X:BACK", BACK="X:LOOP", **chain)


def test_work_is_limited(monkeypatch):
    monkeypatch.setattr(programs, "MAX_STEPS", 3)
    assert value("C; X:E", E="C") == 2
    with pytest.raises(TooManySteps):
        value("C; X:E", E="C; C")
