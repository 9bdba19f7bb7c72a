"""Works out a right-hand side from a snapshot."""

import math
import operator
from collections.abc import Callable, Mapping
from typing import Any

from apps.dispatch.rules.equations.errors import NoValue
from apps.dispatch.rules.equations.snapshot import Snapshot
from apps.dispatch.rules.equations.syntax import LARGEST_NUMBER, Call, Chain, Name, Node, Number

OPERATORS: dict[str, Callable[[float, float], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "!=": operator.ne,
}


def evaluate(formula: Node, snapshot: Snapshot) -> tuple[float, list[str]]:
    """The value, and the stale points whose defaults stood in. Raises `NoValue`."""
    evaluation = _Evaluation(snapshot)
    try:
        value = evaluation.value(formula)
    except ZeroDivisionError:
        raise NoValue("it divides by zero") from None
    except ValueError:
        raise NoValue("it takes a root or a power that has no value") from None
    except OverflowError:
        raise NoValue("a number in it grows too large") from None
    if abs(value) > LARGEST_NUMBER:
        raise NoValue(f"its value is beyond ±{LARGEST_NUMBER:,.0f}")
    return value, list(dict.fromkeys(evaluation.defaulted))


class _Evaluation:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.defaulted: list[str] = []

    def value(self, node: Node) -> float:
        if isinstance(node, Number):
            return node.value
        if isinstance(node, Name):
            raise NoValue(f"{node.text} is not a number")
        value = self.chain(node) if isinstance(node, Chain) else self.call(node)
        if not math.isfinite(value):
            raise OverflowError
        return value

    def chain(self, chain: Chain) -> float:
        """A comparison is 1 or 0. "and" and "or" read no further than they must."""
        total = self.value(chain.first)
        for symbol, operand in chain.rest:
            if symbol == "and":
                total = float(bool(total and self.value(operand)))
            elif symbol == "or":
                total = float(bool(total or self.value(operand)))
            else:
                total = float(OPERATORS[symbol](total, self.value(operand)))
        return total

    def call(self, call: Call) -> float:
        match call.function, call.arguments:
            case "if", (condition, then, otherwise):
                return self.value(then if self.value(condition) else otherwise)
            case "point", (Name(text=name), *default):
                return self.point(name, *default)
            case "min", arguments:
                return min(map(self.value, arguments))
            case "max", arguments:
                return max(map(self.value, arguments))
            case "abs", (argument,):
                return abs(self.value(argument))
            case "sqrt", (argument,):
                return math.sqrt(self.value(argument))
        return self.quantity(call)

    def point(self, name: str, default: Node | None = None) -> float:
        if name in self.snapshot.points:
            return self.snapshot.points[name]
        stale = name in self.snapshot.stale_points
        if default is None:
            raise NoValue(f"the point {name} is {'stale' if stale else 'missing'}")
        if stale:
            self.defaulted.append(name)
        return self.value(default)

    def quantity(self, call: Call) -> float:
        """Each remaining function reads the snapshot's table of its own name."""
        table: Mapping[str, float] = getattr(self.snapshot, f"{call.function}_mw")
        names = [argument.text for argument in call.arguments if isinstance(argument, Name)] or list(table)
        missing = [name for name in names if name not in table]
        if missing or not names:
            raise NoValue(f"there is no value of {call.function}({', '.join(missing)})")
        values_mw = [table[name] for name in names]
        return sum(values_mw) if call.function == "demand" else max(values_mw)
