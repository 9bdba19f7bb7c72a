"""Every API error has one shape: `{"errors": [{"source": …, "detail": …, "clause": …}]}`."""

import logging
from collections.abc import Iterable, Iterator
from typing import Any

import msgspec
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.response import Response
from rest_framework.views import exception_handler

from apps.core import outages
from apps.core.errors import Invalid, Problem, Refused

logger = logging.getLogger(__name__)


class ProblemSerializer(serializers.Serializer):
    source = serializers.CharField()  # type: ignore[assignment]
    detail = serializers.CharField()
    clause = serializers.CharField()


class ErrorsSerializer(serializers.Serializer):
    errors = ProblemSerializer(many=True)  # type: ignore[assignment]


def error_response(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Invalid):
        return Response(_body(error.problems), status=422)
    if isinstance(error, Refused):
        return Response(_body([Problem("", str(error))]), status=error.status)
    if outages.is_outage(error):
        logger.warning("A request lost the database: %s", error)
        return Response(_body([Problem("", outages.MESSAGE)]), status=503, headers=outages.RETRY_AFTER)
    response = exception_handler(error, context)
    if response is not None:
        details = response.data if isinstance(error, ValidationError) else response.data["detail"]
        response.data = _body(_flatten(details, ()))
    return response


def _body(problems: Iterable[Problem]) -> dict[str, Any]:
    return {"errors": [msgspec.structs.asdict(problem) for problem in problems]}


def _flatten(details: Any, path: tuple[str, ...]) -> Iterator[Problem]:
    """DRF's nested messages as a flat list, each with the dotted path of its field."""
    if isinstance(details, dict):
        for key, inner in details.items():
            yield from _flatten(inner, path if key == "non_field_errors" else (*path, str(key)))
    elif isinstance(details, list):
        for index, inner in enumerate(details):
            yield from _flatten(inner, path if isinstance(inner, str) else (*path, str(index)))
    else:
        yield Problem(".".join(path), str(details))
