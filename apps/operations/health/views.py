from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from apps.core.access import allow, anyone, operators
from apps.operations.health import readiness, selectors
from apps.operations.upkeep import selectors as upkeep


@allow(anyone)
@never_cache
@require_safe
def ready(request: HttpRequest) -> HttpResponse:
    checks = readiness.findings()
    if readiness.all_ok(checks):
        return JsonResponse({"status": "ready", "checks": checks})
    return JsonResponse({"status": "not ready", "checks": checks}, status=503)


@allow(operators)
def system_health(request: HttpRequest) -> HttpResponse:
    context = {"health": selectors.health(), "retention": upkeep.retention()}
    return render(request, "operations/health.html", context)
