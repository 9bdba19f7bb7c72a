"""Works out constraints' right-hand sides from a case file's inputs alone (NER 3.8.10, 3.8.11)."""

from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.nemde.elements import (
    LARGEST_NUMBER,
    BadElement,
    Element,
    by_key,
    number,
    optional_number,
    text,
    whole_number,
)
from apps.dispatch.nemde.measurements import read_telemetry, starting_point, switched_off
from apps.dispatch.nemde.programs import (
    BRANCH,
    MAX_STEPS,
    BrokenProgram,
    Evaluator,
    Program,
    Source,
    Step,
    TooManySteps,
)

MAX_TERMS = 10_000
BRANCH_PARAMETERS = ("ParameterTerm1", "ParameterTerm2", "ParameterTerm3")


class RhsCalculator:
    """One file's programs and telemetry. It adds to `warnings` whenever a program is broken."""

    def __init__(self, inputs: Element, period: Element) -> None:
        equations = by_key(inputs.iterfind("GenericEquationCollection/GenericEquation"), "EquationID")
        programs = (_program(name, each) for name, each in equations.items())
        self._equations = {program.name: program for program in programs if program.steps}
        self._telemetry = read_telemetry(inputs, period)
        self._programs: dict[Element, Program] = {}
        self.warnings: list[str] = []
        self.defaulted: set[Source] = set()

    @property
    def programmed(self) -> frozenset[str]:
        """The constraints so far that had terms to evaluate."""
        return frozenset(program.name for program in self._programs.values() if program.steps)

    def values(self, market: DispatchInput, constraints: dict[str, Element], switch_off: bool) -> dict[str, float]:
        """Each constraint's right-hand side, given where one run starts from."""
        telemetry = switched_off(self._telemetry) if switch_off else self._telemetry
        evaluator = Evaluator(self._equations, telemetry | starting_point(market))
        values = {name: self._value(evaluator, name, each) for name, each in constraints.items()}
        self.defaulted |= evaluator.defaulted
        return values

    def _value(self, evaluator: Evaluator, name: str, constraint: Element) -> float:
        if constraint not in self._programs:
            self._programs[constraint] = _program(name, constraint)
        program = self._programs[constraint]
        if not program.steps:
            return number(constraint, "RHS")
        try:
            value = evaluator.value(program)
        except BrokenProgram as fault:
            return self._fall_back(name, constraint, str(fault))
        except TooManySteps:
            raise BadElement(constraint, f"the right-hand sides need more than {MAX_STEPS:,} steps") from None
        if abs(value) >= LARGEST_NUMBER:
            return self._fall_back(name, constraint, f"its value, {value:g}, is too large")
        return value

    def _fall_back(self, name: str, constraint: Element, cause: str) -> float:
        if constraint.get("RHS") is None:
            raise BadElement(constraint, f"{cause}, and there is no default RHS")
        default = number(constraint, "RHS")
        self.warnings.append(f"{name} uses its default right-hand side, {default:g}: {cause}")
        return default


def _program(name: str, owner: Element) -> Program:
    terms = by_key(owner.iter("RHSTerm"), "TermID")
    if len(terms) > MAX_TERMS:
        raise BadElement(owner, f"has {len(terms):,} terms; the limit is {MAX_TERMS:,}")
    program = Program(name, map(_step, terms.values()))
    if len(program.steps) < len(terms):
        raise BadElement(owner, "two terms have the same TermID")
    return program


def _step(term: Element) -> Step:
    kind = text(term, "SpdType").upper()
    branch = BRANCH_PARAMETERS if kind == BRANCH else ()
    return Step(
        id=whole_number(term, "TermID"),
        kind=kind,
        name=term.get("SpdID", "").strip(),
        operation=term.get("Operation", "").strip().upper(),
        multiplier=number(term, "Multiplier"),
        default=optional_number(term, "Default", 0.0),
        group=whole_number(term, "GroupTerm") if term.get("GroupTerm") else None,
        branch=tuple(whole_number(term, each) for each in branch if term.get(each)),
    )
