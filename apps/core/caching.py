"""Tells browsers and proxies what they may keep, and compresses text for slow connections."""

from datetime import timedelta
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.middleware.gzip import GZipMiddleware
from django.utils.cache import patch_cache_control, patch_vary_headers
from django.utils.deprecation import MiddlewareMixin

from apps.core import clock, market_time
from apps.core.errors import Refused

SETTLED_AFTER = timedelta(days=2)  # by then a day's bids are public, and its prices are past review
SETTLED_MAX_AGE_SECONDS = 3600
TEXT_TYPES = ("text/", "application/json", "application/atom+xml", "application/vnd.oai.openapi")


class CachingMiddleware(MiddlewareMixin):
    """Only what the API gave an anonymous caller may be shared. What may still change is checked by its ETag."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if response.has_header("Cache-Control"):
            return response
        patch_vary_headers(response, ["Authorization", "Cookie"])
        if not _is_open_data(request, response):
            patch_cache_control(response, private=True, no_cache=True)
        elif _asks_for_the_settled_past(request):
            patch_cache_control(response, public=True, max_age=SETTLED_MAX_AGE_SECONDS)
        else:
            patch_cache_control(response, public=True, no_cache=True)
        return response


class CompressionMiddleware(GZipMiddleware):
    """Leaves zips and images as they are."""

    def process_response(self, request: HttpRequest, response: Any) -> Any:
        is_text = response.get("Content-Type", "").startswith(TEXT_TYPES)
        return super().process_response(request, response) if is_text and response.status_code == 200 else response


def _is_open_data(request: HttpRequest, response: HttpResponse) -> bool:
    is_read = request.method in ("GET", "HEAD") and response.status_code == 200
    is_anonymous = "Authorization" not in request.headers and not request.user.is_authenticated
    return is_read and is_anonymous and request.path.startswith("/api/")


def _asks_for_the_settled_past(request: HttpRequest) -> bool:
    try:
        return "until" in request.GET and market_time.parse(request.GET["until"]) < clock.now() - SETTLED_AFTER
    except Refused:
        return False
