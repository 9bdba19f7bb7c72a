"""The API's shapes. Those of published rows follow from the records themselves."""

from datetime import datetime
from types import NoneType, UnionType
from typing import Any, get_args, get_origin

import msgspec
from rest_framework import serializers

from apps.core.frozen import Frozen
from apps.dispatch.predispatch.models import ForecastChange, PredispatchRun

PLAIN_FIELDS: dict[Any, Any] = {
    datetime: serializers.DateTimeField,
    float: serializers.FloatField,
    int: serializers.IntegerField,
    bool: serializers.BooleanField,
}
CONTAINER_FIELDS: dict[Any, Any] = {list: serializers.ListField, dict: serializers.DictField}


def serializer_of(record: type[Frozen]) -> type[serializers.Serializer]:
    """What identifies a row comes first, then its price."""
    leading = ("interval_end", "region", "price")
    fields = sorted(msgspec.structs.fields(record), key=lambda field: field.name not in leading)
    declared = {field.name: _field_of(field.type) for field in fields}
    return type(f"Predispatch{record.__name__}", (serializers.Serializer,), declared | {"__doc__": record.__doc__})


def _field_of(kind: Any, **options: Any) -> Any:
    if isinstance(kind, UnionType):
        return _field_of(next(each for each in get_args(kind) if each is not NoneType), allow_null=True)
    if container := CONTAINER_FIELDS.get(get_origin(kind)):
        return container(child=_field_of(get_args(kind)[-1]), **options)
    return PLAIN_FIELDS.get(kind, serializers.CharField)(**options)


class PublishedPredispatchSerializer(serializers.ModelSerializer[PredispatchRun]):
    resolution = serializers.IntegerField(help_text="Minutes: 5 or 30")
    trigger = serializers.CharField(help_text="timetable, price_change or operator")

    class Meta:
        model = PredispatchRun
        fields = ["id", "resolution", "trigger", "ran_at", "start_at", "end_at"]


class PredispatchRunSerializer(PublishedPredispatchSerializer):
    status = serializers.CharField(help_text="waiting, published or failed")

    class Meta:
        model = PredispatchRun
        fields = [
            *PublishedPredispatchSerializer.Meta.fields,
            *("due_at", "status", "error", "warnings", "gather_ms", "solve_ms", "software_version"),
        ]


class ForecastChangeSerializer(serializers.ModelSerializer[ForecastChange]):
    ran_at = serializers.DateTimeField(source="run.ran_at")
    resolution = serializers.IntegerField(source="run.resolution")
    first_interval_end = serializers.DateTimeField(source="first_interval_end_at")
    last_interval_end = serializers.DateTimeField(source="last_interval_end_at")
    interval_end = serializers.DateTimeField(source="interval_end_at", help_text="The period that moved most")

    class Meta:
        model = ForecastChange
        fields = [
            *("run", "ran_at", "resolution", "region", "service"),
            *("first_interval_end", "last_interval_end", "interval_end", "before", "after", "cause"),
        ]
