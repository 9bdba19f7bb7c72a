"""The pages and endpoints for a forgotten password."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.bulletin.inbox import resets
from apps.core import clock
from apps.core.access import allow, anyone
from apps.core.api.fields import validated
from apps.core.forms import PasswordFields, posted
from apps.core.pages import refusal_as_message, refusal_on
from apps.core.security import signing_in


class ResetRequestForm(forms.Form):
    account = forms.CharField(label="Username or email address", max_length=254)


class ResetRequestSerializer(serializers.Serializer):
    account = serializers.CharField(max_length=254, help_text="A user name or an email address")


class ResetSerializer(serializers.Serializer):
    token = serializers.CharField(max_length=200, help_text="From the link in the email")
    password = serializers.CharField(trim_whitespace=False)


@allow(anyone)
def ask(request: HttpRequest) -> HttpResponse:
    form = ResetRequestForm(posted(request))
    if form.is_valid():
        with refusal_on(form):
            resets.ask(form.cleaned_data["account"], signing_in.address_of(request), at=clock.now())
            messages.success(request, "If that account has an address for resets, a link is on its way there.")
            return redirect("sign-in")
    return render(request, "security/forgotten.html", {"form": form})


@allow(anyone)
@never_cache
def new_password(request: HttpRequest) -> HttpResponse:
    token, form = request.GET.get("token", ""), PasswordFields(posted(request))
    with refusal_as_message(request):
        holder = resets.user_linked(token)
        if form.is_valid():
            with refusal_on(form):
                user = resets.reset(token, form.cleaned_data["password"], at=clock.now())
                messages.success(request, "Your password is changed. Sign in with it.")
                return signing_in.remembering_browser(redirect("sign-in"), user)
        return render(request, "security/new_password.html", {"form": form, "holder": holder})
    return redirect("password-reset")


@allow(anyone)
class ResetRequest(APIView):
    @extend_schema(tags=["accounts"], request=ResetRequestSerializer, responses={202: None})
    def post(self, request: Request) -> Response:
        """Has a link emailed. The answer is the same whether or not there is such an account."""
        account = validated(ResetRequestSerializer, request.data)["account"]
        resets.ask(account, signing_in.address_of(request._request), at=clock.now())
        return Response(status=202)


@allow(anyone)
class Reset(APIView):
    @extend_schema(tags=["accounts"], request=ResetSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        """Sets the password, ends the user's sessions and revokes their personal tokens."""
        resets.reset(**validated(ResetSerializer, request.data), at=clock.now())
        return Response(status=204)
