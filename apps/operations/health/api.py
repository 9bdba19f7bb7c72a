"""The system's health, for programs."""

from typing import Any

import msgspec
from django.conf import settings
from django.http import HttpResponse
from django.utils.crypto import constant_time_compare
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core.access import allow, operators
from apps.operations.health import metrics, selectors
from apps.operations.upkeep import selectors as upkeep


@allow(operators)
@extend_schema(tags=["operations"])
class SystemHealth(APIView):
    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request) -> Response:
        """Readiness, dispatch, queues, storage and retention, as on the system health page."""
        return Response(
            msgspec.to_builtins(selectors.health()) | {"retention": msgspec.to_builtins(upkeep.retention())}
        )


@allow(operators)
@extend_schema(exclude=True)
class Metrics(APIView):
    """For operators, and for the bearer of the scrape token, which opens nothing else."""

    def dispatch(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        token, header = settings.METRICS_TOKEN, request.headers.get("Authorization", "")
        if token and constant_time_compare(header, f"Bearer {token}"):
            self.authentication_classes = self.permission_classes = self.throttle_classes = ()
        return super().dispatch(request, *args, **kwargs)

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """The answer is plain text, whatever was asked for."""
        return super().perform_content_negotiation(request, force=True)

    def get(self, request: Request) -> HttpResponse:
        text = metrics.exposition(selectors.health())
        return HttpResponse(text, content_type=CONTENT_TYPE_PLAIN_0_0_4, headers={"Cache-Control": "no-store"})
