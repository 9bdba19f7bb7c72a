"""A participant's tokens, and a user's own, through the API."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import accounts, clock, rates
from apps.core.access import allow, signed_in, user_of
from apps.core.api.authentication import token_of
from apps.core.api.fields import EnumField, ListField, validated
from apps.core.security.scopes import Scope, writes_need
from apps.registration.models import Role
from apps.registration.people import selectors, services
from apps.registration.people.api import PARTICIPANT, TAGS, participant_named
from apps.registration.policies import administrators


class NewOwnTokenSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=100)
    days = serializers.IntegerField(
        required=False, help_text=f"Until it expires: by default {accounts.USUAL_TOKEN_DAYS}, or when your token does"
    )
    scopes = ListField(
        child=EnumField(Scope), required=False, max_length=20, help_text="With none, all that you may do"
    )


class NewTokenSerializer(NewOwnTokenSerializer):
    role = EnumField(Role, default=Role.TRADER)


class IssuedTokenSerializer(serializers.Serializer):
    token = serializers.CharField(help_text="Shown only this once")


class OwnTokenSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    scopes = serializers.ListField(child=serializers.CharField(), help_text="Empty if it is unrestricted")
    issued_at = serializers.DateTimeField()
    expires_at = serializers.DateTimeField(source="expires_on_wall_at", allow_null=True)
    last_used_at = serializers.DateTimeField(source="used_on_wall_at", allow_null=True)


class CompanyTokenSerializer(OwnTokenSerializer):
    role = serializers.CharField()


def _terms(serializer_class: type[NewOwnTokenSerializer], request: Request) -> dict[str, Any]:
    rates.count(request, "edits", services.ACCOUNT_CHANGES_PER_MINUTE)
    asker = {"through": token_of(request), "at": clock.now(), "by": user_of(request)}
    return validated(serializer_class, request.data) | asker


@allow(administrators)
@writes_need(Scope.TOKENS)
@extend_schema(tags=TAGS, parameters=[PARTICIPANT])
class Tokens(generics.ListAPIView):
    serializer_class = CompanyTokenSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return selectors.tokens_of(participant_named(self.request))

    @extend_schema(request=NewTokenSerializer, responses={201: IssuedTokenSerializer})
    def post(self, request: Request) -> Response:
        token = services.issue_token(participant_named(request), **_terms(NewTokenSerializer, request))
        return Response({"token": token}, status=201)


@allow(administrators)
@writes_need(Scope.TOKENS)
class OneToken(APIView):
    @extend_schema(tags=TAGS, parameters=[PARTICIPANT], responses={204: None})
    def delete(self, request: Request, token_id: int) -> Response:
        """Revokes it."""
        token = get_object_or_404(selectors.tokens_of(participant_named(request)), pk=token_id)
        accounts.revoke_token(token, at=clock.now(), by=user_of(request))
        return Response(status=204)


@allow(signed_in)
@writes_need(Scope.TOKENS)
@extend_schema(tags=["accounts"])
class OwnTokens(generics.ListAPIView):
    """A person's own tokens, which act as them. A participant's tokens have none."""

    serializer_class = OwnTokenSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return selectors.personal_tokens_of(user_of(self.request))

    @extend_schema(request=NewOwnTokenSerializer, responses={201: IssuedTokenSerializer})
    def post(self, request: Request) -> Response:
        token = services.issue_personal_token(user_of(request), **_terms(NewOwnTokenSerializer, request))
        return Response({"token": token}, status=201)


@allow(signed_in)
@writes_need(Scope.TOKENS)
class OneOwnToken(APIView):
    @extend_schema(tags=["accounts"], responses={204: None})
    def delete(self, request: Request, token_id: int) -> Response:
        """Revokes it."""
        user = user_of(request)
        token = get_object_or_404(selectors.personal_tokens_of(user), pk=token_id)
        accounts.revoke_token(token, at=clock.now(), by=user)
        return Response(status=204)
