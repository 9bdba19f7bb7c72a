"""Reads values out of XML elements, saying exactly where one is missing or wrong."""

from collections.abc import Iterable, Mapping
from functools import cache
from math import hypot
from typing import TypeAlias, TypeVar

from lxml import etree

from apps.dispatch.nemde.names import FLAGS

Element: TypeAlias = etree._Element
T = TypeVar("T")

# Far beyond any MW or penalty price, and well short of what the solver takes for infinity.
LARGEST_NUMBER = 1e12
NAMING_ATTRIBUTES = ("TraderID", "ConstraintID", "EquationID", "InterconnectorID", "RegionID")


class BadElement(Exception):
    """A fault in a case file. The reader adds the file's name."""

    def __init__(self, element: Element, cause: str) -> None:
        lineage = (element, *element.iterancestors())
        owner = next((each.get(key) for each in lineage for key in NAMING_ATTRIBUTES if each.get(key)), None)
        place = f"<{element.tag}> of {owner}" if owner else f"<{element.tag}>"
        super().__init__(f"line {element.sourceline}, {place}: {cause}")


def child(parent: Element, path: str) -> Element:
    found = parent.find(path)
    if found is None:
        raise BadElement(parent, f"<{path.rpartition('/')[2]}> is missing")
    return found


def text(element: Element, attribute: str) -> str:
    value = element.get(attribute, "").strip()
    if not value:
        raise BadElement(element, f"{attribute} is missing")
    return value


def number(element: Element, attribute: str) -> float:
    try:
        value = float(element.get(attribute, ""))
    except ValueError:
        raise BadElement(element, f"{attribute} is {_quoted(element, attribute)}, not a number") from None
    if not -LARGEST_NUMBER < value < LARGEST_NUMBER:
        raise BadElement(element, f"{attribute} is {_quoted(element, attribute)}, not a usable number")
    return value


def numbers(element: Element, attributes: tuple[str, ...]) -> tuple[float, ...]:
    """Most of a case is read here, so the values are checked together, and singly only if something is amiss."""
    try:
        values = tuple(map(float, map(element.get, _encoded(attributes))))  # type: ignore[arg-type]
        if hypot(*values) < LARGEST_NUMBER:
            return values
    except (TypeError, ValueError):
        pass
    return tuple(number(element, attribute) for attribute in attributes)


def whole_number(element: Element, attribute: str) -> int:
    value = number(element, attribute)
    if not value.is_integer():
        raise BadElement(element, f"{attribute} is {_quoted(element, attribute)}, not a whole number")
    return int(value)


def optional_number(element: Element, attribute: str, default: float) -> float:
    return default if element.get(attribute) is None else number(element, attribute)


def flag(element: Element, attribute: str) -> bool:
    """A yes or no that is no when absent."""
    written = element.get(attribute, "0")
    return FLAGS[written] if written in FLAGS else one_of(element, attribute, FLAGS)


def one_of(element: Element, attribute: str, meanings: Mapping[str, T]) -> T:
    """What the attribute's value stands for, as written or in capitals."""
    written = text(element, attribute)
    key = written if written in meanings else written.upper()
    if key not in meanings:
        known = ", ".join(meanings)
        raise BadElement(element, f"{attribute} is {_quoted(element, attribute)}; expected one of {known}")
    return meanings[key]


def by_key(elements: Iterable[Element], attribute: str) -> dict[str, Element]:
    """Elements by the attribute that names them, which must not repeat."""
    found: dict[str, Element] = {}
    for element in elements:
        key = text(element, attribute)
        if key in found:
            raise BadElement(element, f"{attribute} {key} is already on line {found[key].sourceline}")
        found[key] = element
    return found


def matching(element: Element, attribute: str, others: Mapping[str, Element], tag: str) -> Element:
    """The element, elsewhere in the file, that this one refers to."""
    key = text(element, attribute)
    if key not in others:
        raise BadElement(element, f"there is no <{tag}> with {attribute} {key}")
    return others[key]


class InitialConditions:
    """The measurements of a region, trader or interconnector at the start of the interval.

    With `what_if`, each is as it would have been without an intervention, where the file says.
    """

    def __init__(self, owner: Element, what_if: bool = False) -> None:
        self._owner = owner
        self._elements = by_key(owner.iter(f"{owner.tag}InitialCondition"), "InitialConditionID")
        if what_if:
            found = self._elements.items()
            self._elements |= {name.removeprefix("WhatIf"): each for name, each in found if name.startswith("WhatIf")}

    def required(self, name: str) -> float:
        if name not in self._elements:
            raise BadElement(self._owner, f"the initial condition {name} is missing")
        return number(self._elements[name], "Value")

    def optional(self, name: str) -> float | None:
        return self.required(name) if name in self._elements else None


@cache
def _encoded(attributes: tuple[str, ...]) -> tuple[bytes, ...]:
    """lxml finds an attribute twice as fast by its name in bytes."""
    return tuple(attribute.encode() for attribute in attributes)


def _quoted(element: Element, attribute: str) -> str:
    return repr(text(element, attribute)[:40])
