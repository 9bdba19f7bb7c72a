"""Refuses, before any view sees it, what no database can look up or store."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from apps.core.errors import Refused

LARGEST_ID = 10**18
NUL = "\0"


class ScreeningMiddleware(MiddlewareMixin):
    """An address with a null character or an impossible number names nothing. A query or form with one is refused."""

    def process_view(self, request: HttpRequest, view: Any, args: Any, kwargs: dict[str, Any]) -> HttpResponse | None:
        if NUL in request.path or any(isinstance(value, int) and value > LARGEST_ID for value in kwargs.values()):
            raise Http404
        is_api = hasattr(view, "cls")  # it reads its own body, which may be a bare file
        for name in _names_with_nul(request.GET, *([] if is_api else [request.POST])):
            detail = f'"{name}" holds a null character. Remove it.'
            if is_api:
                return _api_refusal(name, detail)
            return render(request, "core/refused.html", {"refusal": Refused(detail)}, status=400)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        """Django would answer with a page that gives no cause."""
        if isinstance(error, RequestDataTooBig) and request.content_type == "application/json":
            return _api_refusal("", f"The JSON is larger than {settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20} MB.")
        return None


def _names_with_nul(*sent: QueryDict) -> Iterator[str]:
    for fields in sent:
        yield from (name.replace(NUL, "")[:40] for name, values in fields.lists() if NUL in name + "".join(values))


def _api_refusal(source: str, detail: str) -> HttpResponse:
    return JsonResponse({"errors": [{"source": source, "detail": detail, "clause": ""}]}, status=400)
