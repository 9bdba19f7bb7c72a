"""Serializers made from Frozen records, so that a record is its own body, answer and OpenAPI schema."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_origin

import msgspec
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.core.api import fields
from apps.core.frozen import Frozen, RecordT
from apps.wem.facilities.doors.times import WemInstantField

LARGEST = 10**9
MOST_PLACES = 6
MOST_ITEMS = 100
MOST_RANGES = 48
LONGEST_TEXT = 1000
MOST_UNKNOWN_NAMED = 5


class QuantityField(serializers.DecimalField):
    """An exact, finite number of a sane size."""

    def __init__(self, **options: Any) -> None:
        super().__init__(max_digits=None, decimal_places=None, **options)

    def to_internal_value(self, data: Any) -> Decimal:
        number = super().to_internal_value(data)
        if not -LARGEST <= number <= LARGEST:
            raise serializers.ValidationError(f"Must be within ±{LARGEST:,}.")
        rounded = round(number, MOST_PLACES)
        if number != rounded:
            raise serializers.ValidationError(f"Give at most {MOST_PLACES} decimal places.")
        return Decimal(f"{rounded.normalize() + 0:f}")


class StrictSerializer(serializers.Serializer):
    """Refuses a field that it does not know, as a misspelt one would otherwise take its default."""

    def to_internal_value(self, data: Any) -> Any:
        unknown = [name for name in data if name not in self.fields] if isinstance(data, Mapping) else []
        if unknown:
            detail = f"There is no such field. Choose from {', '.join(self.fields)}."
            raise serializers.ValidationError({name[:40]: [detail] for name in unknown[:MOST_UNKNOWN_NAMED]})
        return super().to_internal_value(data)


class RecordSerializer(StrictSerializer):
    record_type: type[Frozen]

    def to_internal_value(self, data: Any) -> Any:
        return self.record_type(**super().to_internal_value(data))

    def run_validators(self, value: Any) -> None:
        """It has none, and DRF's would expect a dictionary."""


class TupleField(fields.ListField):
    def to_internal_value(self, data: Any) -> Any:
        return tuple(super().to_internal_value(data))


@cache
def serializer_for(record_type: type[Frozen]) -> type[serializers.Serializer]:
    declared = {
        field.name: _field(field.type, field.name, required=field.required)
        for field in msgspec.structs.fields(record_type)
    }
    described = {"record_type": record_type, "__doc__": record_type.__doc__ or record_type.__name__}
    return type(f"Wem{record_type.__name__}Serializer", (RecordSerializer,), declared | described)


def read_record(data: Any, record_type: type[RecordT]) -> RecordT:
    """The record, or a 400 that gives the dotted path of each fault."""
    return serializer_for(record_type)().run_validation(data)


def write_record(record: Frozen) -> dict[str, Any]:
    """With every field, defaults included. `read_record` takes it back."""
    return serializer_for(type(record))().to_representation(record)


@cache
def _enum_field(members: type[Enum]) -> Any:
    """Named in the schema for its enumeration, as fields called "kind" would otherwise collide."""
    schema = {"type": "string", "enum": [member.value for member in members]}
    name = f"Wem{members.__name__}Choice"
    return extend_schema_field(schema, component_name=name)(type(name, (fields.EnumField,), {}))


def _field(kind: Any, name: str, **options: Any) -> Any:
    if isinstance(kind, UnionType):
        (inner,) = set(get_args(kind)) - {NoneType}
        return _field(inner, name, allow_null=True, **options)
    if get_origin(kind) in (tuple, list):
        most = MOST_RANGES if name == "ranges" else MOST_ITEMS
        return TupleField(child=_field(get_args(kind)[0], ""), max_length=most, **options)
    if get_origin(kind) is dict:
        return fields.DictField(child=_field(get_args(kind)[1], ""), **options)
    if issubclass(kind, Frozen):
        return serializer_for(kind)(**options)
    if issubclass(kind, Enum):
        return _enum_field(kind)(kind, **options)
    if kind is str:
        return serializers.CharField(max_length=LONGEST_TEXT, allow_blank=not options.get("required", True), **options)
    if kind is int:
        return serializers.IntegerField(min_value=-LARGEST, max_value=LARGEST, **options)
    plain = {Decimal: QuantityField, bool: serializers.BooleanField, date: fields.DayField, datetime: WemInstantField}
    return plain[kind](**options)
