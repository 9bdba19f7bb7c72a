"""Signing in and out, and the health check."""

from django.contrib.auth import views as auth
from django.db import connection
from django.http import HttpRequest, HttpResponse, JsonResponse

from apps.core.access import allow, anyone
from apps.core.forms import SignInForm

sign_in = allow(anyone)(auth.LoginView.as_view(form_class=SignInForm, template_name="core/sign_in.html"))
sign_out = allow(anyone)(auth.LogoutView.as_view())


@allow(anyone)
def health(request: HttpRequest) -> HttpResponse:
    connection.ensure_connection()
    return JsonResponse({"status": "ok"})
