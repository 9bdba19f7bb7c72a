"""Describes the API without working out any of its answers."""

from typing import Any

from drf_spectacular.generators import SchemaGenerator
from rest_framework.generics import ListAPIView


class Generator(SchemaGenerator):
    """drf-spectacular asks each view for its rows to learn their model. A list with no filters has no need of one."""

    def create_view(self, callback: Any, method: str, request: Any = None) -> Any:
        view: Any = super().create_view(callback, method, request)
        if isinstance(view, ListAPIView) and not (view.filter_backends and getattr(view, "filterset_class", None)):
            vars(view)["get_queryset"] = list
        return view
