"""Reads JSON that a user sent."""

import json
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

import msgspec

from apps.core.errors import Invalid, Problem, Refused

MAX_DEPTH = 20
LONGEST_PATH = 200
MOST_BRACKETS = 1_000_000  # an empty list takes twenty times its length in memory
STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
NOT_A_BRACKET = re.compile(r"[^\[\]{}]+")


def read_json(content: bytes, name: str, *, allow_nul: bool = False) -> Any:
    """JSON in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. PostgreSQL cannot store a null character."""
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        raise Refused(f"{name} is not Unicode text: see byte {error.start}. Save it as UTF-8.") from None
    if text.count("[") + text.count("{") > MOST_BRACKETS:
        raise Refused(f"{name} holds more than {MOST_BRACKETS:,} lists and objects.")
    if _too_deep(text):
        raise Refused(f"{name} is nested more than {MAX_DEPTH} levels deep.")
    try:
        data = json.loads(text, parse_constant=_refuse_constant)
        if SURROGATE.search(text):
            json.dumps(data, ensure_ascii=False).encode()
    except UnicodeEncodeError:
        raise Refused(f"{name} holds half of a character: a \\uD800 to \\uDFFF escape without its pair.") from None
    except json.JSONDecodeError as error:
        raise Refused(f"{name} is not valid JSON: line {error.lineno}, column {error.colno}: {error.msg}.") from None
    except ValueError as error:
        raise Refused(f"{name} is not valid JSON: {error}.") from None
    if not allow_nul:
        _refuse_nul(text, data, name)
    return data


def _refuse_nul(text: str, data: Any, name: str) -> None:
    if (place := text.replace("\\\\", "  ").find("\\u0000")) >= 0:
        line = text.count("\n", 0, place) + 1
        detail = f"{name} holds a null character, \\u0000, on line {line}. Remove it."
        raise Invalid([Problem(next(_paths_to_nul(data), "").strip(".")[:LONGEST_PATH], detail)])


def _paths_to_nul(data: Any, path: str = "") -> Iterator[str]:
    if isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from [path] if "\0" in str(key) else _paths_to_nul(value, f"{path}.{key}")
    elif isinstance(data, str) and "\0" in data:
        yield path


def _too_deep(text: str) -> bool:
    brackets = NOT_A_BRACKET.sub("", STRING.sub("", text))
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    return any(depth > MAX_DEPTH for depth in depths)


def _refuse_constant(name: str) -> None:
    raise ValueError(f"{name} is not a number")


def convert(data: object, wanted: Any, source: str) -> Any:
    """Plain data from a user as typed records, or a refusal that names the place within `source`."""
    try:
        return msgspec.convert(data, wanted, strict=False)
    except msgspec.ValidationError as error:
        detail, _, place = str(error).partition(" - at `$")
        path = place.rstrip("`").replace("[", ".").replace("]", "")
        raise Invalid([Problem(source + path, f"{detail}.")]) from error
