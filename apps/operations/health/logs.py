"""A log line for each request and each dispatch."""

import logging
from collections.abc import Callable
from time import perf_counter

from django.conf import settings
from django.core.exceptions import MiddlewareNotUsed
from django.http import HttpRequest, HttpResponse

from apps.core import market_time
from apps.dispatch.models import DispatchRun, RunStatus
from apps.operations.health import selectors
from apps.operations.health.log_formats import route_of

requests = logging.getLogger("nemweb.requests")
dispatches = logging.getLogger("nemweb.dispatch")


class RequestLogMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        if not requests.isEnabledFor(logging.INFO):
            raise MiddlewareNotUsed
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        started = perf_counter()
        response = self.get_response(request)
        fields = {
            "method": (request.method or "")[:10],
            "route": route_of(request),
            "status": response.status_code,
            "duration_ms": round(1000 * (perf_counter() - started), 1),
            "user": _username(request),
            "address": request.META.get("REMOTE_ADDR"),
        }
        is_routine = request.path in settings.PROBE_PATHS and response.status_code == 200
        requests.log(logging.DEBUG if is_routine else logging.INFO, "request", extra=fields)
        return response


def dispatched(run: DispatchRun, *, is_sandbox: bool) -> None:
    if dispatches.isEnabledFor(logging.INFO):
        fields = {
            "interval_end": market_time.in_market_time(run.interval_end_at).isoformat(),
            "status": str(run.status),
            "gather_ms": round(run.gather_ms, 1),
            "solve_ms": round(run.solve_ms, 1),
            "lateness_seconds": round(selectors.lateness_seconds(run, is_sandbox=is_sandbox), 3),
            "warnings": len(run.warnings),
            "error": run.error or None,
        }
        dispatches.log(logging.INFO if run.status == RunStatus.SOLVED else logging.WARNING, "dispatch", extra=fields)


def _username(request: HttpRequest) -> str | None:
    """Only if the request has already loaded its user, so that logging never waits for the database."""
    user = getattr(request, "user", None)
    return getattr(getattr(user, "_wrapped", user), "username", None) or None
