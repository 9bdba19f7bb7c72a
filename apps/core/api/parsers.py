from collections.abc import Mapping
from typing import IO, Any

from django.conf import settings
from rest_framework.exceptions import ParseError, ValidationError
from rest_framework.parsers import JSONParser

from apps.core.errors import Invalid, Refused
from apps.core.json_files import read_json


class BoundedJSONParser(JSONParser):
    """JSON within the limits of size and nesting."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        content = stream.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)
        if len(content) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            raise ParseError(f"The JSON is larger than {settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20} MB.")
        try:
            return read_json(content, "The request")
        except Invalid as invalid:
            raise ValidationError({each.source: each.detail for each in invalid.problems}) from invalid
        except Refused as refusal:
            raise ParseError(str(refusal)) from refusal
