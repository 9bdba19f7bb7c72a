"""Reads values out of XML elements, saying exactly where one is missing or wrong."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias, TypeVar

from lxml import etree

from apps.dispatch.nemde.names import FLAGS

Element: TypeAlias = etree._Element
T = TypeVar("T")

# Far beyond any MW or penalty price, and well short of what the solver takes for infinity.
LARGEST_NUMBER = 1e12
NAMING_ATTRIBUTES = ("TraderID", "ConstraintID", "InterconnectorID", "RegionID")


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


def numbers(element: Element, attributes: Iterable[str]) -> tuple[float, ...]:
    return tuple([number(element, attribute) for attribute in attributes])


def optional_number(element: Element, attribute: str, default: float) -> float:
    return default if element.get(attribute) is None else number(element, attribute)


def flag(element: Element, attribute: str) -> bool:
    """A yes or no that is no when absent."""
    return element.get(attribute) is not None and one_of(element, attribute, FLAGS)


def one_of(element: Element, attribute: str, meanings: Mapping[str, T]) -> T:
    """What the attribute's value stands for."""
    try:
        return meanings[text(element, attribute)]
    except KeyError:
        known = ", ".join(meanings)
        raise BadElement(element, f"{attribute} is {_quoted(element, attribute)}; expected one of {known}") from None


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
    """The measurements of a region, trader or interconnector at the start of the interval."""

    def __init__(self, owner: Element) -> None:
        self._owner = owner
        self._elements = by_key(owner.iter(f"{owner.tag}InitialCondition"), "InitialConditionID")

    def required(self, name: str) -> float:
        if name not in self._elements:
            raise BadElement(self._owner, f"the initial condition {name} is missing")
        return number(self._elements[name], "Value")

    def optional(self, name: str) -> float | None:
        return self.required(name) if name in self._elements else None


def _quoted(element: Element, attribute: str) -> str:
    return repr(text(element, attribute)[:40])
