from datetime import date
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers

from apps.core.api.errors import ErrorsSerializer

TAGS = ["wem"]
DAY = OpenApiParameter("trading_date", date, description="By default, the trading day under way")
tagged = extend_schema(tags=TAGS)
for_a_day = extend_schema(tags=TAGS, parameters=[DAY])


class Rows(generics.ListAPIView):
    """A list that is worked out, and so has no filters of Django's."""

    filter_backends = []


def takes(request: Any, answer: type[serializers.BaseSerializer], status: int = 201) -> Any:
    responses = {status: answer, 400: ErrorsSerializer, 422: ErrorsSerializer}
    return extend_schema(tags=TAGS, request=request, responses=responses)
