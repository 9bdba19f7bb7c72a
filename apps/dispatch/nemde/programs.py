"""The stack machine that works out a constraint's right-hand side. docs/replay.md gives its rules."""

import math
import operator
from collections import deque
from collections.abc import Callable, Iterable, Mapping

from apps.core.frozen import Frozen

MAX_DEPTH = 50
MAX_STEPS = 2_000_000

CONSTANT, STACK, GROUP, BRANCH, EQUATION = "C", "U", "G", "B", "X"
MEASURED_KINDS = frozenset("AEIMNRSTW")

UNARY: dict[str, Callable[[float], float]] = {
    "": operator.pos,
    "STEP": lambda value: float(value > 0),
    "POW2": lambda value: value * value,
    "POW3": lambda value: value * value * value,
    "SQRT": math.sqrt,
    "ABS": abs,
    "NEG": operator.neg,
}
BINARY: dict[str, Callable[[float, float], float]] = {
    "ADD": operator.add,
    "SUB": operator.sub,
    "MUL": operator.mul,
    "DIV": operator.truediv,
    "MAX": max,
    "MIN": min,
}

# A kind of measurement and its name, such as ("T", "BW01") for a unit's initial MW.
Source = tuple[str, str]


class BrokenProgram(Exception):
    """A program has no value. The message gives the term and the cause."""


class TooManySteps(Exception):
    """The programs together have run more than `MAX_STEPS` terms."""


class Step(Frozen, frozen=True):
    """One term. `group` is the id of the term that owns it; `branch` is the test, then the two outcomes."""

    id: int
    kind: str
    name: str = ""
    operation: str = ""
    multiplier: float = 1.0
    default: float = 0.0
    group: int | None = None
    branch: tuple[int, ...] = ()


class Program:
    """A constraint's or a generic equation's terms, in order of id within each group."""

    def __init__(self, name: str, steps: Iterable[Step]) -> None:
        self.name = name
        self.steps = {step.id: step for step in steps}
        self.groups: dict[int | None, list[Step]] = {}
        for _, step in sorted(self.steps.items()):
            self.groups.setdefault(step.group, []).append(step)

    def fault(self, step: Step, cause: str) -> BrokenProgram:
        return BrokenProgram(f"term {step.id} of {self.name} {cause}")

    def check_groups(self) -> None:
        """A term that no chain of groups leads to would be left out unnoticed."""
        for first, *_ in self.groups.values():
            owner_id = first.group
            for _ in range(MAX_DEPTH):
                if owner_id is None:
                    break
                if owner_id not in self.steps or self.steps[owner_id].kind not in (GROUP, BRANCH):
                    raise self.fault(first, f"is inside term {owner_id}, which is not a group or a branch")
                owner_id = self.steps[owner_id].group
            else:
                raise self.fault(first, f"is in groups that form a cycle or nest more than {MAX_DEPTH} deep")


class Stack:
    """Starts as a single zero. Raises `IndexError` when an operation needs more than it holds."""

    def __init__(self) -> None:
        self.values = deque([0.0])
        self._popped_zero_or_less = False

    def apply(self, operation: str, value: float | None, multiplier: float) -> None:
        """`value` is None for a term that takes its operand from the stack."""
        values = self.values
        if operation in UNARY and value is not None:
            values[-1] += UNARY[operation](value) * multiplier
        elif operation == "POP":
            self._popped_zero_or_less = (values.pop() if value is None else value) <= 0
        else:
            self._operate(operation, value)
            values[-1] *= multiplier

    def _operate(self, operation: str, value: float | None) -> None:
        values = self.values
        if operation in UNARY:
            values[-1] = UNARY[operation](values[-1])
        elif operation in BINARY:
            operand = values.pop() if value is None else value
            values[-1] = BINARY[operation](values[-1], operand)
        elif operation == "PUSH" and value is not None:
            values.append(value)
        elif operation in ("PUSH", "DUP"):
            values.append(values[-1])
        elif operation in ("RSU", "RSD"):
            values.rotate(1 if operation == "RSU" else -1)
        elif operation == "EXCH" or self._popped_zero_or_less:
            values[-1], values[-2] = values[-2], values[-1]


OPERATIONS = frozenset({*UNARY, *BINARY, "PUSH", "POP", "DUP", "EXCH", "EXLEZ", "RSU", "RSD"})


class Evaluator:
    """Runs programs against one set of measurements. Each equation, group and branch is worked out once."""

    def __init__(self, equations: Mapping[str, Program], measurements: Mapping[Source, float]) -> None:
        self.defaulted: set[Source] = set()
        self._equations = equations
        self._measurements = measurements
        self._known: dict[tuple[Program, int | None], float] = {}
        self._under_way: list[tuple[Program, int | None]] = []
        self._steps_run = 0

    def value(self, program: Program) -> float:
        """Raises `BrokenProgram` or `TooManySteps`."""
        self._under_way.clear()
        return self._part(program, None)

    def _part(self, program: Program, term_id: int | None) -> float:
        """The value of a whole program, or of one of its groups or branches."""
        key = (program, term_id)
        if key not in self._known:
            if key in self._under_way:
                raise BrokenProgram(f"{program.name} depends on itself")
            if len(self._under_way) > MAX_DEPTH:
                raise BrokenProgram(f"{program.name} is nested more than {MAX_DEPTH} deep")
            self._under_way.append(key)
            self._known[key] = self._work_out(program, term_id)
            self._under_way.pop()
        return self._known[key]

    def _work_out(self, program: Program, term_id: int | None) -> float:
        if term_id is None:
            self._count(len(program.steps))
            program.check_groups()
        elif program.steps[term_id].kind == BRANCH:
            return self._branch(program, program.steps[term_id])
        return self._run(program, program.groups.get(term_id, []))

    def _count(self, steps: int) -> None:
        self._steps_run += steps
        if self._steps_run > MAX_STEPS:
            raise TooManySteps

    def _branch(self, program: Program, step: Step) -> float:
        if len(step.branch) != 3 or not all(term_id in program.steps for term_id in step.branch):
            raise program.fault(step, "is a branch that does not name three of the program's terms")
        test, if_not_positive, if_positive = (program.steps[term_id] for term_id in step.branch)
        return self._run(program, [if_positive if self._run(program, [test]) > 0 else if_not_positive])

    def _run(self, program: Program, steps: list[Step]) -> float:
        stack = Stack()
        for step in steps:
            if step.operation not in OPERATIONS:
                raise program.fault(step, f"has the unknown operation {step.operation[:40]!r}")
            operand = self._operand(program, step)
            try:
                stack.apply(step.operation, operand, step.multiplier)
            except IndexError:
                raise program.fault(step, "needs more values than the stack holds") from None
            except ZeroDivisionError:
                raise program.fault(step, "divides by zero") from None
            except ValueError:
                raise program.fault(step, "takes the square root of a negative number") from None
            if stack.values and not math.isfinite(stack.values[-1]):
                raise program.fault(step, "overflows")
        if not stack.values:
            raise program.fault(steps[-1], "leaves the stack empty")
        return stack.values[-1]

    def _operand(self, program: Program, step: Step) -> float | None:
        source = (step.kind, step.name)
        if source in self._measurements:
            return self._measurements[source]
        if step.kind == STACK:
            return None
        if step.kind == CONSTANT:
            return 1.0
        if step.kind in (GROUP, BRANCH):
            return self._part(program, step.id)
        if step.kind == EQUATION and step.name in self._equations:
            return self._part(self._equations[step.name], None)
        if step.kind != EQUATION and step.kind not in MEASURED_KINDS:
            raise program.fault(step, f"has the unknown SpdType {step.kind[:40]!r}")
        self.defaulted.add(source)
        return step.default
