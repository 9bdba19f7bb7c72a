"""Digests of rows as the program reads them, which are the same on either database."""

import hashlib
from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.apps import apps
from django.db.models import Model

from apps.core.frozen import Frozen

ROWS_AT_ONCE = 200


class Tally(Frozen, frozen=True):
    """The checksum is the sum of the rows' digests, so their order does not matter."""

    rows: int
    checksum: str


def tables() -> dict[str, type[Model]]:
    return {model._meta.db_table: model for model in apps.get_models(include_auto_created=True)}


def fields_of(model: type[Model]) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields]


def row_digests(model: type[Model], fields: Sequence[str], alias: str = "default") -> Iterator[bytes]:
    for row in model._base_manager.using(alias).order_by().values_list(*fields).iterator(ROWS_AT_ONCE):
        yield hashlib.sha256(repr([_plain(value) for value in row]).encode()).digest()


def tally(model: type[Model], alias: str = "default") -> Tally:
    rows = total = 0
    for digest in row_digests(model, fields_of(model), alias):
        rows, total = rows + 1, total + int.from_bytes(digest)
    return Tally(rows, f"{total % 2**256:064x}")


def _plain(value: Any) -> object:
    """PostgreSQL orders the keys of JSON its own way, writes 1e+22 in full, and has no negative zero in it."""
    match value:
        case str() | int() | None:
            return value
        case float():
            return int(Decimal(repr(value))) if value.is_integer() else value
        case Decimal():
            return f"{value.normalize() + 0:f}"
        case bytes() | memoryview():
            return hashlib.sha256(value).hexdigest()
        case dict():
            return {key: _plain(value[key]) for key in sorted(value)}
        case list():
            return [_plain(item) for item in value]
        case datetime():
            return value.isoformat()
    return str(value)
