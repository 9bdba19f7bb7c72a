"""The OpenAPI description, and the page for browsing it."""

from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiYamlRenderer
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView
from rest_framework.request import Request

from apps.core.access import allow, anyone
from apps.core.api.schema import Generator


@allow(anyone)
class SchemaView(SpectacularAPIView):
    """The OpenAPI description of every endpoint."""

    @extend_schema(tags=["market data"], responses={200: dict})
    def get(self, request: Request, *args: Any, **kwargs: Any) -> HttpResponse:
        renderer = request.accepted_renderer
        return HttpResponse(_description(renderer.format), content_type=renderer.media_type)


@cache
def _description(form: str) -> bytes:
    """It takes seconds to work out, and changes only with the code."""
    renderer = OpenApiJsonRenderer() if form == "json" else OpenApiYamlRenderer()
    return renderer.render(Generator().get_schema(public=True), renderer_context={})


@allow(anyone)
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "core/api_docs.html")
