"""Reads a scenario's TOML, and says where and why it is wrong."""

import re
import tomllib
from collections.abc import Collection, Iterator
from datetime import date, time
from functools import lru_cache
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, structs

from apps.core.errors import Invalid, Problem
from apps.core.frozen import Frozen
from apps.core.products import Service
from apps.sandbox.rules import fleet, grid
from apps.sandbox.rules.scenarios import operator_steps, steps
from apps.sandbox.rules.scenarios.steps import Step

LONGEST_SCRIPT, MOST_STEPS = 20_000, 60
EARLIEST_DATE, LATEST_DATE = date(2022, 1, 1), date(2040, 12, 31)
LONGEST_QUOTED = 40
MOST_DOTS = 500  # tomllib takes memory by the square of the parts of a dotted key
NAME = re.compile(r"[a-z0-9][a-z0-9-]{0,39}")
TIME_OF_DAY = re.compile(r"([01]?[0-9]|2[0-3]):[0-5][05]")
TIME_FIELDS = ("opens", "at", "until", "time", "latest")
KINDS: dict[str, type[Step]] = {
    str(kind.__struct_config__.tag): kind
    for kind in (*vars(steps).values(), *vars(operator_steps).values())
    if isinstance(kind, type) and issubclass(kind, Step) and kind.__struct_config__.tag != kind.__name__
}
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


class Heading(Frozen, frozen=True, forbid_unknown_fields=True):
    """A new demo opens on `first_date`, if there is one. A running demo goes to the next `weekday`."""

    name: str
    description: Annotated[str, Meta(min_length=1, max_length=1000)]
    opens: str
    weekday: Weekday | None = None
    first_date: date | None = None


class Script(Frozen, frozen=True):
    heading: Heading
    steps: tuple[Step, ...]
    text: str


@lru_cache(maxsize=32)
def read(text: str) -> Script:
    """Raises `Invalid`, with a fault for each part that has one. Steps are numbered from 1."""
    table = _table(text)
    rows = table.pop("step", None)
    if not isinstance(rows, list) or not 1 <= len(rows) <= MOST_STEPS:
        raise Invalid([Problem("step", f"Write 1 to {MOST_STEPS} steps, each under [[step]].")])
    problems: list[Problem] = []
    heading = _converted(table, Heading, "scenario", problems)
    found = [_step(row, f"step {number}", problems) for number, row in enumerate(rows, start=1)]
    if problems:
        raise Invalid(problems)
    return Script(heading, tuple(found), text)


def stored_step(facts: dict[str, Any]) -> Step:
    return msgspec.convert(facts, KINDS[facts["do"]])


def fields_of(kind: type[Step]) -> list[tuple[str, bool]]:
    """Those that not every step has, and whether each is required. The required come first."""
    own = [field for field in structs.fields(kind) if field.name not in Step.__struct_fields__]
    return sorted(((field.name, field.required) for field in own), key=lambda field: not field[1])


def _table(text: str) -> dict[str, Any]:
    if len(text) > LONGEST_SCRIPT:
        raise Invalid([Problem("scenario", f"It has {len(text):,} characters. The limit is {LONGEST_SCRIPT:,}.")])
    if any(line.count(".") > MOST_DOTS for line in text.split("\n")):
        raise Invalid([Problem("scenario", f"It is nested too deeply: a line has more than {MOST_DOTS} dots.")])
    try:
        return tomllib.loads(text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n"))
    except ValueError as error:
        hint = " Use straight quotes, not curly ones." if "“" in text else ""
        raise Invalid([Problem("scenario", f"This is not TOML: {error}.{hint}")]) from None
    except RecursionError:
        raise Invalid([Problem("scenario", "It is nested too deeply. A step holds values and lists alone.")]) from None


def _step(row: object, place: str, problems: list[Problem]) -> Any:
    kind = str(row.get("do", "")).strip().lower() if isinstance(row, dict) else ""
    if not isinstance(row, dict) or kind not in KINDS:
        problems.append(_unknown(f"{place}, do", kind, KINDS))
        return None
    return _converted(row | {"do": kind}, KINDS[kind], place, problems)


def _converted(table: dict[str, Any], shape: type[Frozen], place: str, problems: list[Problem]) -> Any:
    for key in table.keys() & set(TIME_FIELDS):
        if isinstance(table[key], time):
            table[key] = table[key].isoformat().removesuffix(":00")
    if strays := sorted(table.keys() - {"do", *shape.__struct_fields__}):
        problems.append(_unknown(place, strays[0], shape.__struct_fields__))
        return None
    try:
        record = msgspec.convert(table, shape, strict=False)
    except msgspec.ValidationError as error:
        cause, _, field = str(error).partition(" - at `$.")
        cause = cause.replace("Object missing required field", "It needs")[:200]
        problems.append(Problem(f"{place}, {field.rstrip('`')}" if field else place, f"{cause}."))
        return None
    required = [field.name for field in structs.fields(shape) if field.required]
    for field, value in structs.asdict(record).items():
        problems.extend(_faults(f"{place}, {field}", field, value, required))
    problems.extend(Problem(place, cause) for cause in _conflicts(record))
    return record


def _faults(place: str, field: str, value: Any, required: Collection[str]) -> Iterator[Problem]:
    if isinstance(value, str) and "\0" in value:
        yield Problem(place, "It holds a null character.")
    elif field in TIME_FIELDS and (value or field in required) and not TIME_OF_DAY.fullmatch(value):
        yield Problem(place, 'Write a market time on a multiple of five minutes, such as "17:35".')
    elif field == "name" and not NAME.fullmatch(value):
        yield Problem(place, "Use up to 40 small letters, digits and hyphens.")
    elif field == "first_date" and value and not EARLIEST_DATE <= value <= LATEST_DATE:
        yield Problem(place, f"Choose a date from {EARLIEST_DATE} to {LATEST_DATE}.")
    elif known := _names().get(field):
        names = value if isinstance(value, tuple) else (value,)
        yield from [_unknown(place, name, known) for name in names if name not in known][:1]


def _conflicts(record: Frozen) -> Iterator[str]:
    if isinstance(record, steps.Jump) and bool(record.time) == (record.to == "statements"):
        yield "A jump to statements takes no time." if record.time else "Give the time at which the jump lands."
    if isinstance(record, steps.PriceUp):
        plants = [fleet.plants()[duid] for duid in record.units if duid in fleet.plants()]
        yield from (f"{each.duid} is not in {record.region}." for each in plants if each.region != record.region)
    if isinstance(record, Heading) and record.first_date and record.weekday:
        actual, wanted = f"{record.first_date:%A}", record.weekday.title()
        if actual != wanted:
            yield f"{record.first_date} is a {actual}, not a {wanted}."


def _names() -> dict[str, Collection[str]]:
    """What a field may name. A step acts on scheduled plant alone."""
    units = [duid for duid, plant in fleet.plants().items() if plant.is_scheduled_plant]
    return {
        "region": grid.regions(),
        "interconnector": grid.interconnectors(),
        "unit": units,
        "units": units,
        "participant": {plant.participant for plant in fleet.plants().values()},
        "retailer": fleet.RETAILERS,
        "services": [service for service in Service if service != Service.ENERGY],
    }


def _unknown(place: str, name: str, known: Collection[str]) -> Problem:
    return Problem(place, f'"{name[:LONGEST_QUOTED]}" is not one of {", ".join(sorted(known))}.')
