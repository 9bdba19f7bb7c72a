"""Turns an equation's text into a tree. It knows the grammar, and nothing of what the names mean."""

import re
from collections.abc import Callable, Iterator

from apps.core.frozen import Frozen
from apps.dispatch.rules.equations.errors import Mistake

MAX_LENGTH = 10_000
MAX_DEPTH = 25
LARGEST_NUMBER = 1e9
COMPARISONS = ("<=", ">=", "=", "<", ">", "!=")
SPELLINGS = {"==": "=", "≤": "<=", "≥": ">=", "\N{MINUS SIGN}": "-", "\N{MULTIPLICATION SIGN}": "*"}
TOKEN = re.compile(
    r"""(?P<space>\s+)
      | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
      | (?P<word>[A-Za-z_][A-Za-z0-9_]*)
      | (?P<quoted>"[ !#-~]*"|'[ -&(-~]*'|“[ -~]*”)
      | (?P<symbol><=|>=|==|!=|[-+*/^(),<>=≤≥\u2212\u00d7])""",
    re.VERBOSE,
)


class Token(Frozen, frozen=True):
    offset: int
    kind: str
    text: str


class Number(Frozen, frozen=True):
    offset: int
    value: float


class Name(Frozen, frozen=True):
    """A unit, region, interconnector, point or service, with or without quotes."""

    offset: int
    text: str


class Call(Frozen, frozen=True):
    offset: int
    function: str
    arguments: tuple["Node", ...]


class Chain(Frozen, frozen=True):
    """Operators of equal rank, applied left to right. It is flat, so that a long sum is not a deep one."""

    offset: int
    first: "Node"
    rest: tuple[tuple[str, "Node"], ...]


Node = Number | Name | Call | Chain


def read(text: str) -> tuple[Node, str, Node]:
    """An equation's left-hand side, its sign and its right-hand side. Raises `Mistake`."""
    if len(text) > MAX_LENGTH:
        raise Mistake(MAX_LENGTH, f"An equation has at most {MAX_LENGTH:,} characters.")
    parser = _Parser(text)
    left = parser.sum()
    sign = parser.expect("<=", ">=", "=", wanted="an operator, or one of <=, >= and =")
    right = parser.sum()
    parser.expect("", wanted="an operator, or the end")
    return left, sign, right


def _tokens(text: str) -> Iterator[Token]:
    offset = 0
    while offset < len(text):
        match = TOKEN.match(text, offset)
        if match is None:
            if text[offset] in "\"'“":
                raise Mistake(offset, "This quotation mark is not closed.")
            raise Mistake(offset, f"The character {text[offset]!r} has no meaning here.")
        if match.lastgroup != "space":
            yield Token(offset, str(match.lastgroup), SPELLINGS.get(match[0], match[0]))
        offset = match.end()
    yield Token(offset, "end", "")


class _Parser:
    """Recursive descent. Each method reads one rank of operators, from the loosest to the tightest."""

    def __init__(self, text: str) -> None:
        self.tokens = _tokens(text)
        self.next = next(self.tokens)
        self.depth = 0

    def take(self) -> Token:
        taken, self.next = self.next, next(self.tokens, self.next)
        return taken

    def sees(self, *texts: str) -> bool:
        return self.next.text.lower() in texts

    def expect(self, *texts: str, wanted: str) -> str:
        if not self.sees(*texts):
            raise self.unexpected(wanted)
        return self.take().text

    def unexpected(self, wanted: str) -> Mistake:
        found = "the equation ends" if self.next.kind == "end" else f"found {self.next.text[:40]}"
        return Mistake(self.next.offset, f"Expected {wanted}, but {found}.")

    def chain(self, operand: Callable[[], Node], *operators: str) -> Node:
        first, rest = operand(), []
        while self.sees(*operators):
            rest.append((self.take().text.lower(), operand()))
        return Chain(first.offset, first, tuple(rest)) if rest else first

    def nested(self, part: Callable[[], Node]) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise Mistake(self.next.offset, f"An equation nests at most {MAX_DEPTH} deep.")
        node = part()
        self.depth -= 1
        return node

    def either(self) -> Node:
        return self.chain(self.both, "or")

    def both(self) -> Node:
        return self.chain(self.comparison, "and")

    def comparison(self) -> Node:
        left = self.sum()
        if not self.sees(*COMPARISONS):
            return left
        compared = Chain(left.offset, left, ((self.take().text, self.sum()),))
        if self.sees(*COMPARISONS):
            raise Mistake(self.next.offset, 'Join two comparisons with "and".')
        return compared

    def sum(self) -> Node:
        return self.chain(self.product, "+", "-")

    def product(self) -> Node:
        return self.chain(self.signed, "*", "/")

    def signed(self) -> Node:
        if not self.sees("-", "+"):
            return self.power()
        sign = self.take()
        factor = Number(sign.offset, -1.0 if sign.text == "-" else 1.0)
        return Chain(sign.offset, factor, (("*", self.nested(self.signed)),))

    def power(self) -> Node:
        base = self.atom()
        if not self.sees("^"):
            return base
        return Chain(base.offset, base, ((self.take().text, self.nested(self.signed)),))

    def atom(self) -> Node:
        if self.next.kind not in ("number", "quoted", "word") and not self.sees("("):
            raise self.unexpected("a number or a function")
        token = self.take()
        if token.kind == "number":
            if float(token.text) > LARGEST_NUMBER:
                raise Mistake(token.offset, f"A number is at most {LARGEST_NUMBER:,.0f}.")
            return Number(token.offset, float(token.text))
        if token.kind == "quoted":
            return Name(token.offset, token.text[1:-1])
        if token.kind == "word":
            return self.call(token) if self.sees("(") else Name(token.offset, token.text)
        inner = self.nested(self.either)
        self.expect(")", wanted="a closing bracket")
        return inner

    def call(self, function: Token) -> Call:
        self.take()
        arguments = [] if self.sees(")") else [self.nested(self.either)]
        while self.expect(",", ")", wanted="a comma or a closing bracket") == ",":
            arguments.append(self.nested(self.either))
        return Call(function.offset, function.text.lower(), tuple(arguments))
