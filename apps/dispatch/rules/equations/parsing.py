"""Gives an equation's text its meaning: the engine's terms on the left, and a checked formula on the right."""

from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from itertools import chain, repeat

from apps.core.frozen import Frozen
from apps.core.products import Service
from apps.dispatch.engine.inputs import Sense, Term
from apps.dispatch.rules.equations import syntax
from apps.dispatch.rules.equations.errors import Mistake, NoValue, suggestion
from apps.dispatch.rules.equations.evaluation import evaluate
from apps.dispatch.rules.equations.functions import LEFT, RIGHT, Function, Kind
from apps.dispatch.rules.equations.snapshot import Snapshot
from apps.dispatch.rules.equations.syntax import Call, Chain, Name, Node, Number

SMALLEST_FACTOR, LARGEST_FACTOR = 1e-6, 1e4
LINEAR = "The left-hand side is a sum of unit(), flow() and region() terms, each times a plain number."
Factors = dict[tuple[str, str, Service], float]


class Reference(Frozen, frozen=True):
    """A name that an equation uses. One that is `optional` has a default."""

    kind: Kind
    name: str
    offset: int
    optional: bool = False


class Equation(Frozen, frozen=True):
    unit_terms: tuple[Term, ...]
    interconnector_terms: tuple[Term, ...]
    region_terms: tuple[Term, ...]
    sense: Sense
    rhs: Node
    references: tuple[Reference, ...]

    def fixed_rhs(self) -> float | None:
        """The right-hand side, if it reads nothing from the market."""
        return _plain_number(self.rhs)


@lru_cache(maxsize=8192)
def parse(text: str) -> Equation:
    """Raises `Mistake`. Whether the names exist is a question for `check_names`."""
    left, sign, right = syntax.read(text)
    references = (*_references(left, LEFT), *_references(right, RIGHT))
    factors = {key: factor for key, factor in _factors(left).items() if factor}
    if not factors:
        raise Mistake(left.offset, "The left-hand side comes to nothing.")
    terms: dict[str, list[Term]] = {function: [] for function in LEFT}
    for (function, subject, service), factor in factors.items():
        if not SMALLEST_FACTOR <= abs(factor) <= LARGEST_FACTOR:
            offset = next(reference.offset for reference in references if reference.name == subject)
            raise Mistake(offset, f"A factor's size is {SMALLEST_FACTOR:f} to {LARGEST_FACTOR:,.0f}, not {factor:g}.")
        terms[function].append(Term(subject, factor, service))
    return Equation(tuple(terms["unit"]), tuple(terms["flow"]), tuple(terms["region"]), Sense(sign), right, references)


def check_names(equation: Equation, known: Mapping[Kind, Collection[str]]) -> None:
    """Raises `Mistake` at the first name that the market does not have."""
    for reference in equation.references:
        names = known[reference.kind]
        if reference.name not in names and not reference.optional:
            cause = f'There is no {reference.kind} "{reference.name[:60]}".{suggestion(reference.name, names)}'
            if reference.kind == Kind.POINT:
                cause += " A point that has never been reported needs a default."
            raise Mistake(reference.offset, cause)


def _references(node: Node, functions: Mapping[str, Function]) -> Iterator[Reference]:
    """Checks each call in a part that must be a number, and gives the names in it."""
    if isinstance(node, Name):
        hint = suggestion(node.text, functions) or " A name goes inside a function's brackets."
        raise Mistake(node.offset, f'"{node.text[:60]}" is not a number, or a function with its brackets.{hint}')
    if isinstance(node, Chain):
        for operand in (node.first, *(operand for _, operand in node.rest)):
            yield from _references(operand, functions)
    if isinstance(node, Call):
        takes = _function(node, functions).takes
        for argument, kind in zip(node.arguments, chain(takes, repeat(takes[-1])), strict=False):
            if kind == Kind.NUMBER:
                yield from _references(argument, functions)
            elif not isinstance(argument, Name):
                raise Mistake(argument.offset, f"Expected the {kind}'s name, in quotation marks.")
            elif kind != Kind.SERVICE:
                has_default = kind == Kind.POINT and len(node.arguments) > 1
                yield Reference(kind, argument.text, argument.offset, has_default)


def _function(call: Call, functions: Mapping[str, Function]) -> Function:
    name = call.function
    if name in functions:
        function = functions[name]
        given = len(call.arguments)
        if given < function.least or (given > len(function.takes) and not function.repeats):
            raise Mistake(call.offset, f"Write this as {function.usage}.")
        return function
    if name in LEFT:
        measured = "For measured values use initial_output() or initial_flow()."
        raise Mistake(call.offset, f"Dispatch decides {name}(), so it goes on the left-hand side. {measured}")
    if name in RIGHT:
        raise Mistake(call.offset, f"{name}() goes on the right-hand side. {LINEAR}")
    raise Mistake(call.offset, f'There is no function "{name[:60]}".{suggestion(name, functions)}')


def _factors(node: Node) -> Factors:
    """The left-hand side multiplied out: a factor for each function, subject and service."""
    if isinstance(node, Call):
        subject, *service = (argument for argument in node.arguments if isinstance(argument, Name))
        return {(node.function, subject.text, _service(*service)): 1.0}
    if not isinstance(node, Chain) or _plain_number(node) is not None:
        raise Mistake(node.offset, "Move this number to the right-hand side.")
    if node.rest[0][0] in ("*", "/"):
        return _product(node)
    if node.rest[0][0] not in ("+", "-"):
        raise Mistake(node.offset, LINEAR)
    total: Factors = {}
    for symbol, operand in (("+", node.first), *node.rest):
        for key, factor in _factors(operand).items():
            total[key] = total.get(key, 0.0) + (factor if symbol == "+" else -factor)
    return total


def _product(product: Chain) -> Factors:
    scale = 1.0
    factors: Factors = {}
    for symbol, operand in (("*", product.first), *product.rest):
        number = _plain_number(operand)
        if number is None and (factors or symbol == "/"):
            raise Mistake(operand.offset, LINEAR)
        if number is None:
            factors = _factors(operand)
        elif symbol == "*":
            scale *= number
        elif number:
            scale /= number
        else:
            raise Mistake(operand.offset, "This divides by zero.")
    return {key: scale * factor for key, factor in factors.items()}


def _plain_number(node: Node) -> float | None:
    """The value of a part that reads nothing from the market."""
    if _reads_market(node):
        return None
    try:
        return evaluate(node, Snapshot())[0]
    except NoValue as fault:
        raise Mistake(node.offset, f"This can never be worked out: {fault}.") from None


def _reads_market(node: Node) -> bool:
    if isinstance(node, Chain):
        return _reads_market(node.first) or any(_reads_market(operand) for _, operand in node.rest)
    if isinstance(node, Call):
        return not node.arguments or any(map(_reads_market, node.arguments))
    return not isinstance(node, Number)


def _service(name: Name | None = None) -> Service:
    if name is None:
        return Service.ENERGY
    try:
        return Service(name.text.upper())
    except ValueError:
        raise Mistake(name.offset, f'There is no service "{name.text[:60]}".{suggestion(name.text, Service)}') from None
