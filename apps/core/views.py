"""Signing out, and the health check."""

from django.contrib.auth import views as auth
from django.db import connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.defaults import page_not_found

from apps.core.access import allow, anyone

sign_out = allow(anyone)(auth.LogoutView.as_view())


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith(("/api/", "/NEMWholesale/")):
        return JsonResponse(
            {"errors": [{"source": "", "detail": "There is no such endpoint.", "clause": ""}]}, status=404
        )
    return page_not_found(request, exception)


@allow(anyone)
def health(request: HttpRequest) -> HttpResponse:
    connection.ensure_connection()
    return JsonResponse({"status": "ok"})
