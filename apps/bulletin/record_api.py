"""API views whose query is a page's form and whose rows are frozen records, so that each is described once."""

from collections.abc import Sequence
from datetime import date, datetime
from functools import cache
from types import NoneType, UnionType
from typing import Any, cast, get_args, get_origin

import msgspec
from django import forms
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.exceptions import ValidationError
from rest_framework.response import Response

from apps.core.api.errors import ErrorsSerializer
from apps.core.frozen import Frozen

FIELDS: dict[type, Any] = {
    str: serializers.CharField,
    int: serializers.IntegerField,
    float: serializers.FloatField,
    bool: serializers.BooleanField,
    date: serializers.DateField,
    datetime: serializers.DateTimeField,
}


class RecordView(generics.GenericAPIView):
    filter_backends = []

    def checked(self, form: forms.Form) -> None:
        if not form.is_valid():
            raise ValidationError({field: [*map(str, faults)] for field, faults in form.errors.items()})

    def page_of(self, records: Sequence[Frozen], *, spread: Sequence[str] = ()) -> Response:
        """In CSV, each item of the lists named in `spread` has a numbered column of its own."""
        rows = msgspec.to_builtins(self.paginate_queryset(cast(Any, records)))
        for name in spread if self.request.accepted_renderer.format == "csv" else ():
            columns = [f"{name}_{number}" for number in range(1, len(rows[0][name]) + 1)] if rows else []
            for row in rows:
                row.update(zip(columns, row.pop(name), strict=True))
        return self.get_paginated_response(rows)


def described(form: type[forms.Form], record: type[Frozen], tag: str, *, many: bool = True, **more: Any) -> Any:
    """The OpenAPI annotation of a view that reads `form` and answers with one `record` or pages of them."""
    parameters = [
        OpenApiParameter(name, str, description=_description(field)) for name, field in form.base_fields.items()
    ]
    responses = {200: _serializer(record)(many=many), 400: ErrorsSerializer}
    return extend_schema(tags=[tag], parameters=parameters, responses=responses, **more)


def _description(field: forms.Field) -> str:
    choices = [str(value) for value, _ in getattr(field, "choices", ()) if value]
    return f"{field.label}: {', '.join(choices)}" if choices else str(field.label)


@cache
def _serializer(record: type[Frozen]) -> Any:
    fields = {field.name: _field(field.type) for field in msgspec.structs.fields(record)}
    return type(f"{record.__name__}Serializer", (serializers.Serializer,), {"__doc__": record.__doc__, **fields})


def _field(kind: Any, **options: Any) -> Any:
    if isinstance(kind, UnionType):
        return _field(next(part for part in get_args(kind) if part is not NoneType), allow_null=True)
    if get_origin(kind) in (list, tuple):
        return serializers.ListField(child=_field(get_args(kind)[0]), **options)
    return _serializer(kind)(**options) if issubclass(kind, Frozen) else FIELDS[kind](**options)
