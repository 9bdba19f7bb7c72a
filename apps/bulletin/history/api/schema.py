"""The parameters and shapes of the API, for its description."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, inline_serializer
from rest_framework import serializers

from apps.bulletin.history.columns import Columns
from apps.bulletin.rules.history.windows import SPANS

AT = OpenApiParameter("at", str, description="The last interval, as 2025-01-02T10:05. The latest if left out.")
SPAN = OpenApiParameter("span", str, enum=list(SPANS), description="How far back. It also sets the period of a row.")
DAY = OpenApiParameter("day", str, description="A trading date, as 2025-01-02.")
SEARCH = OpenApiParameter("q", str, description="Words that the ids, name, region or fuel must hold.")
Fields = dict[str, Any]


def figures(columns: Columns) -> Fields:
    return {
        key: serializers.FloatField(allow_null=True, help_text=f"{column.label} {column.unit}".strip())
        for key, column in columns.items()
    }


def texts(*names: str) -> Fields:
    return {name: serializers.CharField(allow_null=True) for name in names}


def numbers(*names: str) -> Fields:
    return {name: serializers.FloatField(allow_null=True) for name in names}


def instants(*names: str) -> Fields:
    return {name: serializers.DateTimeField(allow_null=True) for name in names}


def results(route: str, row: Fields, **others: Any) -> Any:
    """An object whose `results` are rows. `route` gives the shapes their names."""
    name = route.title().replace("-", "")
    return inline_serializer(name, {**others, "results": inline_serializer(f"{name}Row", row, many=True)})


def window() -> Fields:
    return instants("start", "end") | numbers("period_minutes")
