import json
from collections.abc import Mapping
from typing import Any

from rest_framework.renderers import BaseRenderer
from rest_framework.utils.encoders import JSONEncoder

from apps.core import spreadsheets


class CSVRenderer(BaseRenderer):
    """`?format=csv`: a row for each result or error. A nested value is JSON in its cell."""

    media_type = "text/csv"
    format = "csv"

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Mapping[str, Any] | None = None
    ) -> str:
        if isinstance(data, dict):
            data = data.get("results", data.get("errors", [data]))
        if not data:
            return ""
        columns = list(data[0])
        return spreadsheets.write_csv([columns, *([_flat(row.get(column)) for column in columns] for row in data)])


def _flat(value: object) -> object:
    return json.dumps(value, cls=JSONEncoder) if isinstance(value, dict | list | tuple) else value
